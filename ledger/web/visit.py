"""One request, as a page or an API route sees it."""

import hmac
from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any, TypeVar
from urllib.parse import quote, urlencode

from fastapi import Depends, HTTPException, Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response

from domain.errors import Problem, Refused
from ledger.application import Ledger
from ledger.files import parse_date
from ledger.store.access import User
from ledger.web.jobs import Job
from ledger.web.language import LANGUAGES, preferred
from ledger.web.rendering import link, templates

if TYPE_CHECKING:
    from ledger.web.site import Site

T = TypeVar("T")
SESSION_COOKIE, LANGUAGE_COOKIE = "gasledger_session", "gasledger_language"
LAST_POSITION = 2**62
_A_YEAR = 365 * 24 * 3600


def is_api(request: Request) -> bool:
    return str(request.scope["path"]).startswith("/api/")


class Visit:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.site: Site = request.app.state.site
        self.user: User | None = getattr(request.state, "user", None)
        self.session: str | None = getattr(request.state, "session", None)
        chosen = request.query_params.get("lang") or request.cookies.get(LANGUAGE_COOKIE) or ""
        accepted = request.headers.get("accept-language", "")
        self.language = LANGUAGES.get(chosen) or preferred(accepted)

    @property
    def ledger(self) -> Ledger:
        """Recording in the visitor's name."""
        if self.user is None:
            raise HTTPException(401)
        return self.site.ledger.acting_as(self.user.name)

    @property
    def form_token(self) -> str:
        return hmac.digest((self.session or "").encode(), b"form", "sha256").hex()

    def here(self, **changes: object) -> str:
        """This page's address with some parameters changed. None removes one."""
        given = {**self.request.query_params, "lang": None, **changes}
        query = urlencode({name: value for name, value in given.items() if value not in (None, "")})
        path = "/" + quote(self.request.scope["path"].lstrip("/"))
        return f"{path}?{query}" if query else path

    def page(self, template: str, status: int = 200, **values: Any) -> Response:
        page = templates(self.language.code).get_template(f"{template}.html")
        response = HTMLResponse(page.render(visit=self, user=self.user, **values), status)
        if self.request.query_params.get("lang") in LANGUAGES:
            self.set_cookie(response, LANGUAGE_COOKIE, self.language.code, _A_YEAR)
        return response

    def set_cookie(self, response: Response, name: str, value: str, age: int | None = None) -> None:
        secure = self.request.scope["scheme"] == "https"
        response.set_cookie(name, value, age, secure=secure, httponly=True, samesite="lax")

    def start(self, kind: str, work: Callable[[Job], Any], **asked: Any) -> Response:
        job = self.site.jobs.start(Job(kind, self.ledger.actor, asked), work)
        return go_to("/jobs", job.id)


Visiting = Annotated[Visit, Depends()]


def go_to(path: str, name: str | None = None, **query: object) -> Response:
    return RedirectResponse(link(path, name, **query), 303)


async def check_form_token(visit: Visiting) -> None:
    """A bearer token needs none: no browser sends one by itself."""
    if visit.request.method == "POST" and visit.session:
        given = str((await visit.request.form()).get("form_token", ""))
        if not hmac.compare_digest(given.encode(), visit.form_token.encode()):
            raise HTTPException(
                403, "This form is out of date. Open the page again, and resend it."
            )


def day(field: str, text: str) -> date:
    return parsed(field, parse_date, text)


def parsed(field: str, parse: Callable[[str], T], text: str) -> T:
    try:
        return parse(text)
    except ValueError as error:
        raise Refused([Problem(str(error), column=field, value=text[:40])]) from None
