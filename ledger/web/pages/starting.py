"""The first run: the steps of setting a ledger up, and its first user."""

from fastapi import APIRouter, Response

from domain.errors import LedgerError
from domain.messages import Message
from ledger.application.access import OPERATOR
from ledger.web.checklists import STATE_NAMES, Checklists
from ledger.web.context import SESSION_COOKIE, Context, RequestContext
from ledger.web.forms import Text
from ledger.web.rights import needs

router = APIRouter()


def _has_user(ctx: RequestContext) -> bool:
    return any(not each.revoked_at for each in ctx.ledger.tokens())


@router.get("/start")
@needs("audit")
def start(ctx: Context) -> Response:
    """The steps of setting up, each with its state."""
    return _page(ctx)


@router.post("/start")
@needs("people")
def first_user(ctx: Context, name: Text = "") -> Response:
    """Makes the first operator, and moves this browser from the server's login to them."""
    try:
        if _has_user(ctx):
            raise LedgerError(
                Message(
                    "first_user_exists", "The first user is there already. Add others under People."
                )
            )
        token = ctx.ledger.create_token(name.strip(), role=OPERATOR)
    except LedgerError as error:
        return _page(ctx, error)
    sessions = ctx.site.sessions
    if ctx.session:
        sessions.close(ctx.session)
    ctx.session, ctx.user = sessions.open_by_token(token) or "", sessions.bearer(token)
    response = ctx.page("first_user", token=token, section="/start")
    ctx.set_cookie(response, SESSION_COOKIE, ctx.session)
    return response


def _page(ctx: RequestContext, error: LedgerError | None = None) -> Response:
    lists = Checklists(ctx.ledger, ctx.site.jobs)
    return ctx.page(
        "start", lists=lists, has_user=_has_user(ctx), error=error, STATE_NAMES=STATE_NAMES
    )
