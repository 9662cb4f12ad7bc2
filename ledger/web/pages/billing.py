"""Billing, from its preview to the bills."""

from datetime import date
from typing import Any

from fastapi import APIRouter, Response

from domain.errors import Changed
from domain.messages import term
from ledger.application import Ledger
from ledger.application.base import today
from ledger.application.inputs import parse_account
from ledger.application.results import BillingRun
from ledger.web.context import Context
from ledger.web.forms import Flag, Text, day, parsed
from ledger.web.jobs import Job, JobKind
from ledger.web.rights import needs

router = APIRouter()
BILLING = JobKind("billing", term("job", "Billing run"), "/billing", "audit")


@router.get("/billing")
@needs("audit")
def billing_page(ctx: Context, account: str = "") -> Response:
    """The form for a run over all accounts, or over one."""
    whose = ctx.ledger.profile(parsed("account", parse_account, account)) if account else None
    overview, last = None if whose else ctx.ledger.overview(), ctx.site.jobs.latest(BILLING.name)
    return ctx.page("billing", o=overview, whose=whose, today=today(), last=last)


@router.post("/billing")
def preview_bills(
    ctx: Context, through: Text, on: Text, account: Text = "", allow_implausible: Flag = False
) -> Response:
    """Works the bills out, and issues nothing. Implausible usage is held unless it is allowed."""
    ledger, last = ctx.ledger, day("through", through)
    order = {
        "on": day("on", on),
        "accounts": parsed("account", parse_account, account) if account else None,
        "hold_implausible": not allow_implausible,
        "check_first_bills": True,
    }
    return ctx.start(
        BILLING, lambda job: _bill(ledger, job, last, dry_run=True), order=order, changed=False
    )


@router.post("/billing/confirm")
def issue_bills(ctx: Context, preview: Text) -> Response:
    """Issues the bills of a preview. If the ledger has changed since, it previews them anew."""
    ledger = ctx.ledger

    def work(job: Job, seen: Job) -> BillingRun:
        try:
            return _bill(ledger, job, seen.result.through, previewed_at=seen.result.position)
        except Changed:
            job.asked["changed"] = True
            return _bill(ledger, job, seen.result.through, dry_run=True)

    return ctx.confirm(BILLING, preview, work, changed=False)


def _bill(ledger: Ledger, job: Job, through: date, **how: Any) -> BillingRun:
    return ledger.bill(through, **job.asked["order"], **how, progress=job.advance)
