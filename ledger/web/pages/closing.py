"""Closing a month, with a preview of what is still open."""

from fastapi import APIRouter, Response

from domain.dates import add_months, month_of
from domain.errors import LedgerError
from domain.messages import term
from ledger.application.base import today
from ledger.application.inputs import parse_month
from ledger.application.report_list import REPORTS
from ledger.web.context import Context
from ledger.web.downloads import download
from ledger.web.forms import Text, parsed
from ledger.web.jobs import JobKind
from ledger.web.rights import needs

router = APIRouter()
CLOSING = JobKind("closing", term("job", "Closing a month"), "/close")
# The titles of a month's totals, by their names.
FIGURES = {each.name: each.title for each in REPORTS["receivables"].columns if each.type == "yen"}


@router.get("/close")
@needs("audit")
def closings(ctx: Context, month: str = "") -> Response:
    """The form for closing a month, and the records of those that are closed."""
    return _page(ctx, month)


@router.post("/close")
def preview_closing(ctx: Context, month: Text) -> Response:
    """Shows a month's totals and what is still open, and records nothing."""
    ledger = ctx.ledger
    try:
        asked = parsed("month", parse_month, month)
    except LedgerError as error:
        return _page(ctx, month, error)
    return ctx.start(CLOSING, lambda _: ledger.close_month(asked, dry_run=True), figures=FIGURES)


@router.post("/close/confirm")
@needs("close")
def confirm_closing(ctx: Context, preview: Text) -> Response:
    """Closes the month of a preview, if its totals are still as they were shown."""
    ledger = ctx.ledger
    return ctx.confirm(
        CLOSING,
        preview,
        lambda _, seen: ledger.close_month(seen.result.month, previewed=seen.result),
    )


@router.get("/close/record")
@needs("audit")
def closing_record(ctx: Context, month: str) -> Response:
    """A closed month's record, as a PDF."""
    month = parsed("month", parse_month, month)
    return download(f"closing-{month}.pdf", ctx.ledger.closing_record(month))


def _page(ctx: Context, month: str, error: LedgerError | None = None) -> Response:
    closed, last_over = ctx.ledger.closed_months(), add_months(month_of(today()), -1)
    booked = min(ctx.ledger.latest_month("bills") or last_over, last_over)
    following = min(add_months(closed[0], 1), last_over) if closed else booked
    return ctx.page("closing", month=month or following, closed=closed, error=error)
