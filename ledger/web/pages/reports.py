"""Reports, with filters, totals and downloads."""

from functools import partial
from typing import Any

from fastapi import APIRouter, Response

from domain.dates import add_months
from domain.errors import LedgerError
from domain.messages import Name, term
from ledger.application import Ledger
from ledger.application.report_list import REPORTS, YAYOI, Report, report_named
from ledger.application.reporting import Page, Selection
from ledger.output.wording import in_words
from ledger.web.context import Context
from ledger.web.downloads import written_download
from ledger.web.report_layout import layout_of
from ledger.web.rights import needs
from ledger.web.selection import Selected

router = APIRouter()
ROWS_A_PAGE = 50
# Some reports must look into each account. A page stops after this many, found or not.
ACCOUNTS_SCANNED = 100
ACCOUNTS_ACCRUED = 2000
# The list of reports, under headings. Any that is named nowhere stands under the last.
GROUPS = {
    term("report group", "Billing"): (
        "unbilled",
        "bills",
        "settlements",
        "waivers",
        "eligibility",
        "unit-prices",
    ),
    term("report group", "Collecting"): (
        "balances",
        "aging",
        "unmatched",
        "reminders",
        "late-charges",
    ),
    term("report group", "Accounts and audit"): (
        "journal",
        "postings",
        "receivables",
        "revenue",
        "tax",
    ),
}
LABELS = {
    "entry": term("filter", "Entry or line of the journal"),
    "date_from": term("filter", "From day"),
    "date_to": term("filter", "To day"),
    "amount_from": term("filter", "Amount, at least"),
    "amount_to": term("filter", "Amount, at most"),
    "by": term("filter", "By"),
}
BASES = {
    "issue": term("basis", "Month booked"),
    "use": term("basis", "Month of use"),
    "recorded": term("basis", "Day recorded"),
    "concerned": term("basis", "Day concerned"),
    "band": term("basis", "Band"),
    "usage": term("basis", "Usage"),
}
_NARROWING = ("month_from", "month_to", "account", "entry", "as_known_at", "cursor")


@router.get("/reports")
@needs("audit")
def reports(ctx: Context) -> Response:
    """The list of reports."""
    groups = {title: [REPORTS[name] for name in names] for title, names in GROUPS.items()}
    listed = {name for names in GROUPS.values() for name in names}
    [*groups.values()][-1].extend(each for each in REPORTS.values() if each.name not in listed)
    return ctx.page("reports", groups=groups)


@router.get("/reports/{name}")
@needs("audit")
def report(
    ctx: Context, name: str, selection: Selected, cursor: str = "", format: str = ""
) -> Response:
    """One page of a report, or with a `format` the whole of it as a file."""
    ledger, found = ctx.ledger, report_named(name)
    if format:
        write = partial(ledger.write_report, name, format=format, japanese=ctx.language.japanese)
        return written_download(
            _file_name(name, format, selection), lambda file: write(file, **selection)
        )
    if not any(each in ctx.request.query_params for each in _NARROWING):
        selection["month_from"] = selection["month_to"] = ledger.latest_month(name)
    months = {"month_from": selection["month_from"], "month_to": selection["month_to"]}
    shown: dict[str, Any] = {"page": None}
    try:
        if not _waits_for_a_day(ledger, name, selection):
            page = ledger.report_page(
                name,
                cursor=cursor or None,
                limit=ROWS_A_PAGE,
                scan_limit=ACCOUNTS_SCANNED,
                **selection,
            )
            shown = {
                "page": page,
                "layout": layout_of(found, page.items, ctx.language.japanese),
                "totals": _totals(ledger, found, page, bool(cursor), selection),
            }
    except LedgerError as refusal:
        shown["error"] = refusal
    return ctx.page(
        "report",
        report=found,
        asked=selection,
        here=lambda **changes: ctx.here(**{**months, "cursor": None, **changes}),
        month=selection["month_to"] if selection["month_from"] == selection["month_to"] else None,
        add_months=add_months,
        closed_through=ledger.closed_through(),
        tariffs={each.id: Name("tariff", each.id) for each in ledger.tariffs()},
        labels=LABELS,
        bases={each: BASES[each] for each in found.by},
        in_words=lambda column, value: in_words(column, value, ctx.language),
        **shown,
    )


def _waits_for_a_day(ledger: Ledger, name: str, selection: Selection) -> bool:
    """The accrual loads every account, so on a large ledger opening its page does not start it."""
    unasked = name == "accrual" and not (selection["on"] or selection["account"])
    return unasked and ledger.overview().accounts > ACCOUNTS_ACCRUED


def _totals(
    ledger: Ledger, found: Report, page: Page, onward: bool, selection: Selection
) -> dict[str, Any]:
    """The totals of all pages."""
    if onward or page.next_cursor:
        return ledger.report_totals(found.name, **selection)
    summed = [each.name for each in found.columns if each.summed and page.items]
    return {name: sum(row[name] or 0 for row in page.items) for name in summed}


def _file_name(name: str, form: str, selection: Selection) -> str:
    """Such as journal-2026-03.xlsx, or revenue-2025-04-to-2026-03.csv."""
    first, last = selection["month_from"], selection["month_to"]
    span = [first] if first == last else [first and not last and "from", first, last and "to", last]
    layout, suffix = (YAYOI, "csv") if form == YAYOI else (None, form)
    narrowed = (selection["on"], selection["entry"], selection["account"], selection["tariff"])
    return "-".join(str(each) for each in (name, layout, *span, *narrowed) if each) + f".{suffix}"
