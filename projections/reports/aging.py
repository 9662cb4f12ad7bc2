"""What is owed, by how long it is overdue."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from sqlalchemy import func, select

from domain.account.aggregate import Account
from domain.messages import phrase, term
from projections.read_models.source import Source
from projections.read_models.tables import accounts, tallies
from projections.reports import walk
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen

# The most days overdue in each column but the last.
LIMITS = (0, 30, 60, 90)
# Each debtor must be loaded to add up the columns.
MOST_ADDED_UP = 3000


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


def _totals(source: Source, filters: Filters) -> Mapping[str, int] | None:
    """With very many debtors, only the sum of all that they owe."""
    if filters.account or filters.tariff or not source.current:
        return None
    t = tallies.c
    owing = select(func.sum(t.accounts), func.sum(t.balance)).where(t.oldest_due != "", t.due == "")
    count, total = (int(each or 0) for each in source.connection.execute(owing).one())
    if count > MOST_ADDED_UP:
        return {"total": total}
    sums = Counter[str]()
    for _, values in _rows(source, replace(filters, scan_limit=None), None):
        sums.update(
            {x.name: value for x, value in zip(AGING.columns, values, strict=True) if x.summed}
        )
    return sums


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
    totals=_totals,
)
