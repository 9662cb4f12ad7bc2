"""The home page, and the page of any long work."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from ledger.web.visit import Visiting, go_to

router = APIRouter()


@router.get("/")
def home(visit: Visiting) -> Response:
    ledger = visit.ledger
    names = {tariff.id: tariff.name for tariff in ledger.tariffs()}
    return visit.page("home", o=ledger.overview(), names=names, running=visit.site.jobs.running())


@router.get("/jobs/{job_id}")
def job_page(visit: Visiting, job_id: str, start: Annotated[int, Query(ge=0)] = 0) -> Response:
    job = visit.site.jobs.get(job_id)
    if job.kind == "verify":
        return go_to("/audit")
    if not job.ended.is_set() or job.error:
        return visit.page("job", job=job)
    return visit.page(f"{job.kind}_result", job=job, run=job.result, start=start, **job.asked)
