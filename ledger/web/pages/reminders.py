"""Reminders and notices of a supply stop, from their preview to the PDF."""

from datetime import date

from fastapi import APIRouter, Response

from domain.errors import Changed
from domain.messages import term
from ledger.application import Ledger
from ledger.application.base import today
from ledger.application.reminding import STAGE_NAMES, ReminderRun
from ledger.web.context import Context
from ledger.web.forms import Text, day
from ledger.web.jobs import Job, JobKind
from ledger.web.pages.printing import by_name
from ledger.web.rights import needs

router = APIRouter()
REMINDING = JobKind("reminding", term("job", "Reminders"), "/reminders", "audit")


@router.get("/reminders")
@needs("audit")
def reminders_page(ctx: Context) -> Response:
    """The form for a run, and the days on which each document goes out."""
    last = ctx.site.jobs.latest(REMINDING.name)
    settings = ctx.ledger.settings()
    return ctx.page("reminders", today=today(), settings=settings, stages=STAGE_NAMES, last=last)


@router.post("/reminders")
def preview_reminders(ctx: Context, on: Text) -> Response:
    """Finds what is due, and issues nothing."""
    ledger, issued_on = ctx.ledger, day("on", on)
    return ctx.start(
        REMINDING,
        lambda job: _preview(ledger, job, issued_on),
        stages=STAGE_NAMES,
        changed=False,
        printed=None,
    )


@router.post("/reminders/confirm")
def issue_reminders(ctx: Context, preview: Text) -> Response:
    """Issues and prints those of a preview. If the ledger has changed since, it previews anew."""
    ledger = ctx.ledger

    def work(job: Job, seen: Job) -> ReminderRun:
        on, position = seen.result.issued_on, seen.result.position
        try:
            run = ledger.remind(on=on, previewed_at=position, progress=job.advance)
        except Changed:
            job.asked["changed"] = True
            return _preview(ledger, job, on)
        if run.reminders:
            file = job.folder / f"reminders-{on}.pdf"
            job.asked["printed"] = by_name(ledger.write_reminders(file, on, progress=job.advance))
        return run

    return ctx.confirm(REMINDING, preview, work, changed=False)


def _preview(ledger: Ledger, job: Job, on: date) -> ReminderRun:
    return ledger.remind(on=on, dry_run=True, progress=job.advance)
