"""Billing runs, and settlements from preview to approval."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from domain.errors import Changed
from domain.messages import term
from ledger.application.base import today
from ledger.application.results import SettlementRun
from ledger.web.context import Context
from ledger.web.forms import LAST_POSITION, Flag, Text, day, reason_in
from ledger.web.jobs import Job, JobKind

router = APIRouter()
ACCOUNTS_A_PAGE = 50
BILLING = JobKind("billing", term("job", "Billing run"), "/billing", "audit")
SETTLING = JobKind("settling", term("job", "Settlement"), "/settlements", "audit")


@router.get("/billing")
def billing_page(ctx: Context) -> Response:
    last = ctx.site.jobs.latest("billing")
    return ctx.page("billing", o=ctx.ledger.overview(), today=today(), last=last)


@router.post("/billing")
def bill(
    ctx: Context, through: Text, on: Text, hold_implausible: Flag = False, dry_run: Flag = False
) -> Response:
    ledger, last, issued_on = ctx.ledger, day("through", through), day("on", on)
    return ctx.start(
        BILLING,
        lambda job: ledger.bill(
            last,
            on=issued_on,
            hold_implausible=hold_implausible,
            dry_run=dry_run,
            progress=job.advance,
        ),
        hold_implausible=hold_implausible,
    )


@router.get("/settlements")
def settlements_page(ctx: Context, after: str = "") -> Response:
    found = ctx.ledger.find_accounts(only="unsettled", after=after, limit=ACCOUNTS_A_PAGE + 1)
    more = len(found) > ACCOUNTS_A_PAGE
    return ctx.page("settlements", found=found[:ACCOUNTS_A_PAGE], more=more, today=today())


@router.get("/settlements/preview")
def preview_one(ctx: Context, account: str, on: str = "") -> Response:
    run = ctx.ledger.settle(account, on=day("on", on) if on else None, dry_run=True)
    return ctx.page("settling_result", run=run, account=account, changed=False, start=0)


@router.post("/settlements/preview")
def preview_all(ctx: Context, on: Text) -> Response:
    ledger, issued_on = ctx.ledger, day("on", on)
    return ctx.start(
        SETTLING,
        lambda job: ledger.settle(on=issued_on, dry_run=True, progress=job.advance),
        account=None,
        changed=False,
    )


@router.post("/settlements")
def approve(
    ctx: Context,
    on: Text,
    previewed_at: Annotated[int, Form(ge=0, le=LAST_POSITION)],
    account: Text = "",
    waive: Flag = False,
    reason: Text = "",
) -> Response:
    ledger, issued_on, only = ctx.ledger, day("on", on), account or None
    why = reason_in(reason, waive)
    if waive:
        ctx.require("waive")

    def work(job: Job) -> SettlementRun:
        try:
            return ledger.settle(
                only,
                on=issued_on,
                waive_undercharges=waive,
                reason=why,
                previewed_at=previewed_at,
                progress=job.advance,
            )
        except Changed:
            job.asked["changed"] = True
            return ledger.settle(only, on=issued_on, dry_run=True, progress=job.advance)

    return ctx.start(SETTLING, work, account=only, changed=False)
