"""Printing a month or a day's issue, reprints, corrected copies and receipts."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated
from unicodedata import normalize

from fastapi import APIRouter, Query, Response

from domain.errors import LedgerError
from domain.messages import term
from ledger.application.base import today
from ledger.application.inputs import parse_account, parse_month
from ledger.application.invoicing import Printed
from ledger.web.context import Context, RequestContext
from ledger.web.downloads import download
from ledger.web.forms import Text, day, parsed
from ledger.web.jobs import Job, JobKind

router = APIRouter()
PRINTING = JobKind("printing", term("job", "Printing"), "/printing", lasting=True)
Typed = Annotated[str, Query(max_length=200)]


@router.get("/printing")
def printing_page(ctx: Context) -> Response:
    """The forms for a print run and for one document."""
    return _page(ctx)


def _page(ctx: RequestContext, document: str = "", error: LedgerError | None = None) -> Response:
    ledger = ctx.ledger
    return ctx.page(
        "printing",
        month=ledger.latest_month("bills"),
        today=today(),
        issuer=ledger.issuer(),
        settings=ledger.settings(),
        last=ctx.site.jobs.latest(PRINTING.name),
        document=document,
        error=error,
    )


@router.post("/printing/month")
def print_month(ctx: Context, month: Text) -> Response:
    """Writes the bills of a reading month."""
    return _start(ctx, parsed("month", parse_month, month), None)


@router.post("/printing/day")
def print_day(ctx: Context, issued_on: Text) -> Response:
    """Writes all that was issued on a day."""
    return _start(ctx, None, day("issued_on", issued_on))


def _start(ctx: RequestContext, month: str | None, issued_on: date | None) -> Response:
    ledger = ctx.ledger

    def work(job: Job) -> Printed:
        file = job.folder / f"invoices-{month or issued_on}.pdf"
        return by_name(
            ledger.write_invoices(file, month=month, issued_on=issued_on, progress=job.advance)
        )

    return ctx.start(PRINTING, work, month=month, issued_on=issued_on)


def by_name(printed: Printed) -> Printed:
    """The same with its files' bare names, as a job offers them."""
    return replace(printed, files=tuple(Path(each).name for each in printed.files))


@router.get("/printing/document")
def reprint(ctx: Context, document: Typed, corrected: bool = False) -> Response:
    """One document as it was issued, or a corrected copy of it."""
    # Japanese keyboards give full-width digits, and a long vowel mark for a hyphen.
    number = normalize("NFKC", document).strip().replace("ー", "-").replace("−", "-")
    try:
        return download(f"{number}.pdf", ctx.ledger.invoice(number, corrected=corrected))
    except LedgerError as error:
        return _page(ctx, document, error)


@router.get("/receipts")
def receipts_page(ctx: Context, account: Typed = "") -> Response:
    """An account's payments, each with its receipt."""
    if not account:
        return _page(ctx)
    account_id = parsed("account", parse_account, account)
    whose, payments = ctx.ledger.profile(account_id), ctx.ledger.payments_of(account_id)
    return ctx.page("receipts", whose=whose, payments=payments)


@router.get("/receipts/file")
def receipt(ctx: Context, account: Typed, reference: Typed, corrected: bool = False) -> Response:
    """The receipt for one payment."""
    account_id = parsed("account", parse_account, account)
    pdf = ctx.ledger.receipt(account_id, reference, corrected=corrected)
    return download(f"receipt-{account_id}-{reference}.pdf", pdf)
