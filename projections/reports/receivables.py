"""The receivables of the whole ledger, rolled forward month by month."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from domain.dates import Month, add_months, months_between
from domain.messages import phrase, term
from projections.read_models.source import Source
from projections.reports import definition as d
from projections.reports.balances import IN_BALANCE, SIGNS, TAKEN_OVER, balance_columns
from projections.reports.definition import Column, Filters, Key, Report, Rows, counted_off, yen
from projections.reports.sums import summed


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    by_month: dict[Month, dict[str, int]] = defaultdict(dict)
    all_months = replace(filters, month_from=None, month_to=None)
    for (month, kind), measures in summed(source, all_months, IN_BALANCE, "kind").items():
        by_month[month][kind] = measures["amount"]
    if not by_month:
        return counted_off([], after)
    # A closed month has its row even if nothing moved, or a later posting would add one.
    closed = source.catalog.closed_through or ""
    asked = filters.month_to if filters.month_from == filters.month_to else None
    first, last = min(by_month), max(*by_month, closed, asked or "")
    rows: list[tuple[Any, ...]] = []
    opening = 0
    for month in (add_months(first, n) for n in range(months_between(first, last) + 1)):
        moved = balance_columns(by_month[month])
        closing = opening + moved["balance"]
        if filters.covers(month):
            rows.append(
                (month, opening, *(moved[name] for name in SIGNS), closing, month <= closed)
            )
        opening = closing
    return counted_off(rows, after)


RECEIVABLES = Report(
    "receivables",
    term("report", "Receivables"),
    phrase("How did the receivables get from one month's end to the next?"),
    (
        d.MONTH,
        Column("opening", term("column", "Opening balance"), "yen"),
        TAKEN_OVER,
        yen("charged", term("monthly column", "Charged")),
        yen("paid", term("monthly column", "Paid")),
        yen("refunded", term("monthly column", "Refunded")),
        yen("written_off", term("monthly column", "Written off")),
        Column("closing", term("column", "Closing balance"), "yen"),
        Column("closed", term("column", "Closed"), "yes_no"),
    ),
    (*d.MONTHS, "account"),
    _rows,
)
