"""How a report's columns are arranged so that its table fits a page."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ledger.application.report_list import Column, Report
from ledger.output.table import filled_columns

# A column that shares the cell of another, on a line below it, if the page shows that other.
_BELOW = {
    "name": "account",
    "class": "tariff",
    "version": "tariff",
    "discount": "tariff",
    "period_start": "period_end",
    "due_on": "issued_on",
    "estimated": "usage",
    "tax_rate": "tax",
    "rerated": "billed",
    "time_barred": "kind",
    "title": "ledger_account",
    "price_change": "average_price",
    "flow_basic": "basic",
    "payer_code": "payer",
    "actor": "recorded_on",
    "action": "kind",
    "days_after": "concerns",
}
# Sentences, which get a line of their own under the row.
_PROSE = ("detail", "working", "missing", "reason")


class Layout(NamedTuple):
    """Each cell's columns from the top down, and the columns that stand as `notes` under a row."""

    cells: list[list[Column]]
    notes: list[Column]


def layout_of(report: Report, items: Sequence[Mapping[str, Any]], japanese: bool) -> Layout:
    """The layout of these rows. A column that is empty in all of them is left out."""
    shown = filled_columns(_in_order(report.columns), items)
    if report.name == "journal":
        # The date says the month, and each amount links to its line. In Japanese, the ledger
        # account already stands under the retailer's title.
        left_out = ("month", "line", "title") if japanese else ("month", "line")
        shown = [each for each in shown if each.name not in left_out]
    notes = [each for each in shown if each.footnote or each.name in _PROSE]
    cells = {each.name: [each] for each in shown if each not in notes}
    for name, above in _BELOW.items():
        if name in cells and above in cells:
            cells[above] += cells.pop(name)
    return Layout(list(cells.values()), notes)


def _in_order(columns: Sequence[Column]) -> list[Column]:
    def with_followers(column: Column) -> list[Column]:
        followers = (each for each in columns if each.beside == column.name)
        return [column, *(found for each in followers for found in with_followers(each))]

    names = {each.name for each in columns}
    return [found for each in columns if each.beside not in names for found in with_followers(each)]
