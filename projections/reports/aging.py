"""What is owed, by how long it is overdue."""

from bisect import bisect_left
from datetime import date

from domain.account.aggregate import Account
from domain.messages import phrase, term
from projections.read_models.source import Source
from projections.read_models.tables import accounts
from projections.reports import walk
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen

# The most days overdue in each column but the last.
LIMITS = (0, 30, 60, 90)


def _aged(account: Account, on: date) -> walk.Findings:
    if items := account.state.receivables.open_items():
        amounts = [0] * (len(LIMITS) + 1)
        for item in items:
            amounts[bisect_left(LIMITS, (on - item.debt.due).days)] += item.open
        yield *amounts, sum(amounts), min(item.debt.due for item in items)


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    return walk.walk(
        source,
        filters,
        after,
        likely=accounts.c.oldest_due.is_not(None),
        findings=lambda account: _aged(account, filters.day),
    )


AGING = Report(
    "aging",
    term("report", "Aging"),
    phrase("Who owes money, and for how long has it been overdue?"),
    (
        *walk.WHO,
        yen("not_due", term("column", "Not due")),
        yen("days_1_30", term("column", "Days 1 30")),
        yen("days_31_60", term("column", "Days 31 60")),
        yen("days_61_90", term("column", "Days 61 90")),
        yen("days_over_90", term("column", "Days over 90")),
        yen("total", term("column", "Total")),
        Column("oldest_due", term("column", "Oldest due"), "date"),
    ),
    walk.FILTERS,
    _rows,
    key=walk.KEY,
)
