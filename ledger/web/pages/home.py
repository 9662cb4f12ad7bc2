"""The home page and the month's checklist."""

from fastapi import APIRouter, Response

from ledger.web.checklists import STATE_NAMES, Checklists
from ledger.web.context import Context
from ledger.web.rights import needs

router = APIRouter()


@router.get("/")
def home(ctx: Context) -> Response:
    """What needs attention. Someone who only answers enquiries gets the search instead."""
    if not ctx.may("audit"):
        return ctx.page("home_for_enquiries")
    lists, jobs = Checklists(ctx.ledger, ctx.site.jobs), ctx.site.jobs
    latest = {job.kind.name: job for job in reversed(jobs.all()) if ctx.may(job.kind.right)}
    unfinished = [job for job in latest.values() if job.cut_short or not job.ended]
    return ctx.page(
        "home", lists=lists, o=lists.overview, unfinished=unfinished, STATE_NAMES=STATE_NAMES
    )


@router.get("/month")
@needs("audit")
def month(ctx: Context) -> Response:
    """The steps of the month, each with its state."""
    return ctx.page("month", lists=Checklists(ctx.ledger, ctx.site.jobs), STATE_NAMES=STATE_NAMES)
