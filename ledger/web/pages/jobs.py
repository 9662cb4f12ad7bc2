"""The page of any long work, and the files that it wrote."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Response

from ledger.web.context import Context, RequestContext
from ledger.web.downloads import open_download
from ledger.web.jobs import Job

router = APIRouter()


def _job(ctx: RequestContext, job_id: str) -> Job:
    job = ctx.site.jobs.get(job_id)
    ctx.require(job.kind.right)
    return job


@router.get("/jobs")
def recent_jobs(ctx: Context) -> Response:
    """The running and recent jobs that the user may see."""
    return ctx.page("jobs", jobs=[job for job in ctx.site.jobs.all() if ctx.may(job.kind.right)])


@router.get("/jobs/{job_id}")
def job_page(ctx: Context, job_id: str, start: Annotated[int, Query(ge=0)] = 0) -> Response:
    """A job's progress, its failure or its result."""
    job = _job(ctx, job_id)
    shared = {"job": job, "section": job.kind.page}
    if not job.succeeded:
        return ctx.page("job", **shared)
    shared |= {"run": job.result, "start": start}
    return ctx.page(f"{job.kind.name}_result", **shared | job.asked)


@router.get("/jobs/{job_id}/files/{name}")
def job_file(ctx: Context, job_id: str, name: str) -> Response:
    """A file that a job wrote into its folder."""
    for path in _job(ctx, job_id).folder.glob("*"):
        if path.name == name and path.is_file():
            return open_download(name, path.open("rb"))
    raise HTTPException(404)
