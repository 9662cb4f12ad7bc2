"""The log, and the result of `verify`."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from domain.messages import term
from ledger.web.context import Context
from ledger.web.forms import LAST_POSITION, Text
from ledger.web.jobs import JobKind
from ledger.web.links import go_to
from ledger.web.rights import needs

router = APIRouter()
EVENTS_A_PAGE = 50
VERIFY = JobKind("verify", term("job", "Verification"), "/audit", "audit", lasting=True)


@router.get("/audit")
@needs("audit")
def audit(
    ctx: Context, until: Annotated[int, Query(ge=1, le=LAST_POSITION)] = LAST_POSITION
) -> Response:
    position = ctx.ledger.position()
    last = min(until, position)
    after = max(0, last - EVENTS_A_PAGE)
    return ctx.page(
        "audit",
        events=ctx.ledger.events(after=after, limit=last - after)[::-1],
        position=position,
        older=after,
        newer=last + EVENTS_A_PAGE if last < position else None,
        job=ctx.site.jobs.latest("verify"),
    )


@router.post("/audit/verify")
@needs("audit")
def verify(ctx: Context, head: Text = "") -> Response:
    """Starts a verification, unless one is running."""
    ledger = ctx.ledger
    if not any(job.kind == VERIFY for job in ctx.site.jobs.running()):
        ctx.start(VERIFY, lambda job: ledger.verify(head=head or None, progress=job.advance))
    return go_to("/audit")
