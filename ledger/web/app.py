"""The console and the API, put together behind the gate."""

from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from pkgutil import walk_packages
from types import ModuleType

from fastapi import APIRouter, Depends, FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from domain.errors import LedgerError
from ledger.web import api, pages
from ledger.web.api.orders import check_no_query
from ledger.web.context import check_form_token, check_right
from ledger.web.errors import Failure, explain_error
from ledger.web.gate import Gate
from ledger.web.rights import right_for
from ledger.web.site import Site


def _routers_in(package: ModuleType) -> list[APIRouter]:
    """The `router` of every module in a package, so that a new page is one new module."""
    found = walk_packages(package.__path__, f"{package.__name__}.")
    modules = [import_module(each.name) for each in found]
    return [module.router for module in modules if hasattr(module, "router")]


PAGES, API = _routers_in(pages), _routers_in(api)


def build_app(site: Site) -> FastAPI:
    """The ASGI application that serves one site."""
    app = FastAPI(
        title="gasledger",
        version=version("gasledger"),
        summary="Whole yen are integers, other decimals are strings, and dates are ISO.",
        openapi_url="/api/openapi.json",
        docs_url=None,  # the stock pages load their scripts from another host
        redoc_url=None,
        redirect_slashes=False,
    )
    app.state.site = site
    for router in PAGES:
        guards = [Depends(check_right), Depends(check_form_token)]
        app.include_router(router, dependencies=guards, include_in_schema=False)
        for route in router.routes:
            if isinstance(route, APIRoute) and "GET" in (route.methods or ()):
                site.pages[route.path] = right_for(route.endpoint, "GET")
    for router in API:
        # HTTPBearer only tells OpenAPI of the token. The gate checks it.
        guards = [
            Depends(HTTPBearer(auto_error=False)),
            Depends(check_right),
            Depends(check_no_query),
        ]
        app.include_router(
            router,
            dependencies=guards,
            responses={"4XX": {"model": Failure, "description": "Refused, with the cause."}},
        )
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for kind in (LedgerError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, explain_error)
    app.add_middleware(Gate, site=site)
    return app
