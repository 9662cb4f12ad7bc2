"""Signing in with a token or a one-time link, and out again."""

import re
from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Query, Response
from starlette.concurrency import run_in_threadpool

from ledger.web.context import SESSION_COOKIE, Context, RequestContext
from ledger.web.forms import Text
from ledger.web.links import go_to
from ledger.web.log import client_of, log
from ledger.web.rights import needs

router = APIRouter()
_OWN_PATH = re.compile(r"/(?!/)[\w%/.~?=&+-]*", re.ASCII)


async def _enter(
    ctx: RequestContext, means: str, open_session: Callable[[], str | None], back: str
) -> Response:
    client = client_of(ctx.request)
    session = await run_in_threadpool(open_session)
    user = await run_in_threadpool(ctx.site.sessions.user, session) if session else None
    if not (session and user):
        await ctx.site.throttle.failed(client, means)
        return ctx.page("sign_in", 401, back=back, failed=means)
    log.info("signed in: means=%s client=%s user=%s role=%s", means, client, user.name, user.role)
    if back == "/" and not await run_in_threadpool(ctx.site.ledger.position):
        back = "/start"
    response = go_to(back if _OWN_PATH.fullmatch(back) else "/")
    ctx.set_cookie(response, SESSION_COOKIE, session)
    return response


@router.get("/sign-in")
async def sign_in_page(
    ctx: Context, link: str = "", back: Annotated[str, Query(alias="next")] = "/"
) -> Response:
    """The form for a token. With a link's secret, it signs in at once."""
    if link:
        return await _enter(ctx, "link", lambda: ctx.site.sessions.open_by_link(link), back)
    return ctx.page("sign_in", back=back, failed=None)


@router.post("/sign-in")
async def sign_in(ctx: Context, token: Text = "", back: Text = "/") -> Response:
    """Signs in with a token."""
    return await _enter(ctx, "token", lambda: ctx.site.sessions.open_by_token(token.strip()), back)


@router.post("/sign-out")
@needs("read")
def sign_out(ctx: Context) -> Response:
    """Ends the browser's session."""
    if ctx.session:
        ctx.site.sessions.close(ctx.session)
    log.info("signed out: user=%s", ctx.ledger.actor)
    response = go_to("/sign-in")
    response.delete_cookie(SESSION_COOKIE)
    return response
