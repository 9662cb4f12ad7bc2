"""The home page."""

from fastapi import APIRouter, Response

from ledger.web.context import Context

router = APIRouter()


@router.get("/")
def home(ctx: Context) -> Response:
    ledger = ctx.ledger
    return ctx.page("home", o=ledger.overview(), running=ctx.site.jobs.running())
