"""Signing in with a token or a one-time link, and out again."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, Query, Response

from ledger.web.visit import SESSION_COOKIE, Visit, Visiting, go_to

router = APIRouter()
_OWN_PATH = re.compile(r"/(?!/)[\w%/.~?=&+-]*", re.ASCII)


def _enter(visit: Visit, session: str | None, back: str, tried: str) -> Response:
    if session is None:
        return visit.page("sign_in", 401, back=back, failed=tried)
    response = go_to(back if _OWN_PATH.fullmatch(back) else "/")
    visit.set_cookie(response, SESSION_COOKIE, session)
    return response


@router.get("/sign-in")
def sign_in_page(
    visit: Visiting, link: str = "", back: Annotated[str, Query(alias="next")] = "/"
) -> Response:
    if link:
        return _enter(visit, visit.site.sessions.open_by_link(link), back, "link")
    return visit.page("sign_in", back=back, failed=None)


@router.post("/sign-in")
def sign_in(
    visit: Visiting, token: Annotated[str, Form()] = "", back: Annotated[str, Form()] = "/"
) -> Response:
    return _enter(visit, visit.site.sessions.open_by_token(token.strip()), back, "token")


@router.post("/sign-out")
def sign_out(visit: Visiting) -> Response:
    if visit.session:
        visit.site.sessions.close(visit.session)
    response = go_to("/sign-in")
    response.delete_cookie(SESSION_COOKIE)
    return response
