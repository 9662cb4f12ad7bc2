"""Billing runs, and settlements from preview to approval."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from domain.errors import Changed
from ledger.application.base import today
from ledger.importing.intake import checked_reason
from ledger.runs.settling import SettlementRun
from ledger.web.jobs import Job
from ledger.web.visit import LAST_POSITION, Visiting, day

router = APIRouter()
ACCOUNTS_A_PAGE = 50
Text = Annotated[str, Form()]
Flag = Annotated[bool, Form()]


@router.get("/billing")
def billing_page(visit: Visiting) -> Response:
    last = visit.site.jobs.latest("billing")
    return visit.page("billing", o=visit.ledger.overview(), today=today(), last=last)


@router.post("/billing")
def bill(
    visit: Visiting, through: Text, on: Text, hold_implausible: Flag = False, dry_run: Flag = False
) -> Response:
    ledger, last, issued_on = visit.ledger, day("through", through), day("on", on)
    return visit.start(
        "billing",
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
def settlements_page(visit: Visiting, after: str = "") -> Response:
    found = visit.ledger.find_accounts(only="unsettled", after=after, limit=ACCOUNTS_A_PAGE + 1)
    more = len(found) > ACCOUNTS_A_PAGE
    return visit.page("settlements", found=found[:ACCOUNTS_A_PAGE], more=more, today=today())


@router.get("/settlements/preview")
def preview_one(visit: Visiting, account: str, on: str = "") -> Response:
    run = visit.ledger.settle(account, on=day("on", on) if on else None, dry_run=True)
    return visit.page("settling_result", run=run, account=account, changed=False, start=0)


@router.post("/settlements/preview")
def preview_all(visit: Visiting, on: Text) -> Response:
    ledger, issued_on = visit.ledger, day("on", on)
    return visit.start(
        "settling",
        lambda job: ledger.settle(on=issued_on, dry_run=True, progress=job.advance),
        account=None,
        changed=False,
    )


@router.post("/settlements")
def approve(
    visit: Visiting,
    on: Text,
    previewed_at: Annotated[int, Form(ge=0, le=LAST_POSITION)],
    account: Text = "",
    waive: Flag = False,
    reason: Text = "",
) -> Response:
    ledger, issued_on, only = visit.ledger, day("on", on), account or None
    why = checked_reason(reason) if waive or reason else None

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

    return visit.start("settling", work, account=only, changed=False)
