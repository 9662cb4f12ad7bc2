"""Settlements, from their preview to their approval."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Form, Response

from domain.errors import Changed
from domain.messages import term
from ledger.application.base import today
from ledger.application.results import SettlementRun
from ledger.web.context import Context
from ledger.web.forms import LAST_POSITION, Flag, Text, day, reason_in
from ledger.web.jobs import Job, JobKind
from ledger.web.rights import needs

router = APIRouter()
ACCOUNTS_A_PAGE = 50
SETTLING = JobKind("settling", term("job", "Settlement"), "/settlements", "audit")


@router.get("/settlements")
@needs("audit")
def settlements_page(ctx: Context, after: str = "") -> Response:
    """The accounts that await settlement."""
    found = ctx.ledger.find_accounts(only="unsettled", after=after, limit=ACCOUNTS_A_PAGE + 1)
    more = len(found) > ACCOUNTS_A_PAGE
    return ctx.page("settlements", found=found[:ACCOUNTS_A_PAGE], more=more, today=today())


@router.get("/settlements/preview")
def preview_one(ctx: Context, account: str, on: str = "") -> Response:
    """What settling one account would issue."""
    run = ctx.ledger.settle(account, on=day("on", on) if on else None, dry_run=True)
    return ctx.page(
        "settling_result", run=run, account=account, everyone=False, changed=False, start=0
    )


@router.post("/settlements/preview")
def preview_all(ctx: Context, on: Text, everyone: Flag = False) -> Response:
    """What settling would issue: for the accounts that await it, or for `everyone`."""
    ledger, issued_on = ctx.ledger, day("on", on)
    return ctx.start(
        SETTLING,
        lambda job: ledger.settle(
            on=issued_on, all_accounts=everyone, dry_run=True, progress=job.advance
        ),
        account=None,
        everyone=everyone,
        changed=False,
    )


@router.post("/settlements")
def approve(
    ctx: Context,
    on: Text,
    previewed_at: Annotated[int, Form(ge=0, le=LAST_POSITION)],
    account: Text = "",
    everyone: Flag = False,
    waive: Flag = False,
    reason: Text = "",
) -> Response:
    """Issues what was previewed. If the ledger has changed since, it previews it anew."""
    if waive:
        ctx.require("waive")
    why = reason_in(reason, waive)
    settle = partial(ctx.ledger.settle, account or None, all_accounts=everyone, on=day("on", on))

    def work(job: Job) -> SettlementRun:
        try:
            return settle(
                waive_undercharges=waive,
                reason=why,
                previewed_at=previewed_at,
                progress=job.advance,
            )
        except Changed:
            job.asked["changed"] = True
            return settle(dry_run=True, progress=job.advance)

    return ctx.start(SETTLING, work, account=account or None, everyone=everyone, changed=False)
