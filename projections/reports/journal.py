"""The journal (仕訳帳) for the accounts department: each line of each entry."""

from dataclasses import replace
from typing import Any

from domain.dates import last_day
from domain.events.ledger_accounts import USUAL_TITLES
from domain.messages import joined, phrase, term
from projections.read_models.source import Source
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, counted_off, yen
from projections.reports.entries import ENTRY_KINDS, TAX_CATEGORY, journal_entries
from projections.reports.queries import rate_in
from projections.reports.sums import latest_booked_month

KIND = Column(
    "kind",
    term("column", "Description"),
    words={kind: each.title for kind, each in ENTRY_KINDS.items()},
)


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    rows: list[tuple[Any, ...]] = []
    for entry in journal_entries(source, filters):
        titles = source.catalog.titles_in(entry.month)
        head = (entry.id, entry.month, last_day(entry.month), entry.kind)
        for line_id, line in entry.lines().items():
            title = titles.get(line.account)
            # Programs read the id, and Japanese shows the retailer's own title in its place.
            account = joined([title]).as_issued(line.account) if title else line.account
            sides = max(line.debit, 0), max(-line.debit, 0)
            more = (line.method or None, line.category, title, line_id)
            rows.append((*head, account, rate_in(entry.tax_class), *sides, *more))
    return counted_off(rows, after)


JOURNAL = Report(
    "journal",
    term("report", "Journal"),
    phrase("What does the accounts department enter for each month?"),
    (
        Column("entry", term("column", "Entry")),
        d.MONTH,
        Column("date", term("column", "Date"), "date"),
        KIND,
        Column("ledger_account", term("column", "Ledger account"), words=USUAL_TITLES),
        d.TAX_RATE,
        yen("debit", term("column", "Debit")),
        yen("credit", term("column", "Credit")),
        Column(
            "sub_account", term("column", "Sub-account"), names="value", beside="ledger_account"
        ),
        replace(TAX_CATEGORY, beside="sub_account"),
        Column("title", term("column", "Own title"), beside="ledger_account"),
        Column("line", term("column", "Line")),
    ),
    (*d.MONTHS, "account", "by"),
    _rows,
    by=(d.BY_ISSUE, d.BY_USE),
    latest=latest_booked_month,
)
