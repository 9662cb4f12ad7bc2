"""The log, the result of `verify`, and the API's reference."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, Response

from ledger.web.jobs import Job
from ledger.web.visit import LAST_POSITION, Visiting, go_to

router = APIRouter()
EVENTS_A_PAGE = 50


@router.get("/audit")
def audit(
    visit: Visiting, until: Annotated[int, Query(ge=1, le=LAST_POSITION)] = LAST_POSITION
) -> Response:
    position = visit.ledger.position()
    last = min(until, position)
    after = max(0, last - EVENTS_A_PAGE)
    return visit.page(
        "audit",
        events=visit.ledger.events(after=after, limit=last - after)[::-1],
        position=position,
        older=after,
        newer=last + EVENTS_A_PAGE if last < position else None,
        job=visit.site.jobs.latest("verify"),
    )


@router.post("/audit/verify")
def verify(visit: Visiting, head: Annotated[str, Form()] = "") -> Response:
    ledger, jobs = visit.ledger, visit.site.jobs
    if not any(job.kind == "verify" for job in jobs.running()):
        jobs.start(
            Job("verify", ledger.actor, {}),
            lambda job: ledger.verify(head=head or None, progress=job.advance),
        )
    return go_to("/audit")


@router.get("/api-reference")
def api_reference(visit: Visiting) -> Response:
    return visit.page("api_reference", spec=visit.request.app.openapi())
