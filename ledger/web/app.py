"""The console and the API, put together behind the gate."""

from importlib.metadata import version
from pathlib import Path

from fastapi import Depends, FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from domain.errors import LedgerError
from ledger.web.api import reading, writing
from ledger.web.errors import Failure, explain_error
from ledger.web.gate import Gate
from ledger.web.pages import accounts, audit, billing, home, recording, reports, signing_in, tariffs
from ledger.web.site import Site
from ledger.web.visit import check_form_token

PAGES = [
    each.router
    for each in (signing_in, home, accounts, recording, billing, reports, tariffs, audit)
]
API = [writing.router, reading.router]


def build_app(site: Site) -> FastAPI:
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
        guard = [Depends(check_form_token)]
        app.include_router(router, dependencies=guard, include_in_schema=False)
    for router in API:
        app.include_router(
            router,
            # This only tells OpenAPI of the token. The gate checks it.
            dependencies=[Depends(HTTPBearer(auto_error=False))],
            responses={"4XX": {"model": Failure, "description": "Refused, with the cause."}},
        )
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for kind in (LedgerError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, explain_error)
    app.add_middleware(Gate, site=site)
    return app
