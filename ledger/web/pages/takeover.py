"""Taking over from another system, and reconciling a month that both systems billed."""

from typing import Any

from fastapi import APIRouter, Response

from domain.messages import term
from ledger.application.results import TakeoverRun
from ledger.output import differences, takeover
from ledger.web.context import Context
from ledger.web.forms import Files, Flag, Text, reason_in, uploads_in
from ledger.web.jobs import Job, JobKind
from ledger.web.rights import needs

router = APIRouter()
CHECK = JobKind(
    "takeover_check", term("job", "Check of the takeover"), "/takeover", "audit", lasting=True
)
CONFIRM = JobKind("takeover", term("job", "Confirming the takeover"), "/takeover", "tariffs")
RECONCILE = JobKind("reconcile", term("job", "Reconciliation"), "/reconcile", "audit")
# Functions pickle by name, so a result's page still finds them after a restart.
_WORDING: dict[str, Any] = {
    "causes_of": differences.causes_of,
    "counted_causes": differences.counted_causes,
}


@router.get("/takeover")
@needs("audit")
def takeover_page(ctx: Context) -> Response:
    """The steps of a takeover, with the last check."""
    return ctx.page("takeover", last=ctx.site.jobs.latest(CHECK.name))


@router.post("/takeover/check")
@needs("audit")
def check(ctx: Context, account: Text = "") -> Response:
    """Prices the past bills of everyone, or of one account."""
    ledger, only = ctx.ledger, account.strip() or None
    return ctx.start(
        CHECK,
        lambda job: ledger.check_takeover(only, progress=job.advance),
        account=only,
        control_totals=takeover.control_totals,
        findings=takeover.findings,
        **_WORDING,
    )


@router.post("/takeover/preview")
@needs("tariffs")
def preview(
    ctx: Context, reason: Text = "", account: Text = "", settle_differences: Flag = False
) -> Response:
    """Shows what confirming would record."""
    ledger = ctx.ledger
    how = {
        "accounts": account or None,
        "reason": reason_in(reason, True),
        "settle_differences": settle_differences,
    }

    def work(job: Job) -> TakeoverRun:
        return ledger.confirm_takeover(**job.asked["how"], dry_run=True, progress=job.advance)

    return ctx.start(CONFIRM, work, how=how, confirmed=takeover.confirmed)


@router.post("/takeover/confirm")
@needs("tariffs")
def confirm(ctx: Context, preview: Text) -> Response:
    """Confirms the past bills of a preview, unless the ledger has changed since."""
    ledger = ctx.ledger

    def work(job: Job, seen: Job) -> TakeoverRun:
        at = seen.result.position
        return ledger.confirm_takeover(**job.asked["how"], previewed_at=at, progress=job.advance)

    return ctx.confirm(CONFIRM, preview, work)


@router.get("/reconcile")
@needs("audit")
def reconcile_page(ctx: Context) -> Response:
    """Asks for the other system's bills."""
    return ctx.page("reconcile")


@router.post("/reconcile")
@needs("audit")
def reconcile(ctx: Context, files: Files) -> Response:
    """Compares one file of the other system's bills with ours."""
    ledger = ctx.ledger
    return ctx.start(
        RECONCILE,
        lambda job: ledger.reconcile(uploads_in(job.folder)[0], progress=job.advance),
        uploads=files[:1],
        outcome=differences.outcome,
        **_WORDING,
    )
