"""What is owed, by how long it is overdue."""

from bisect import bisect_left
from datetime import date

from domain.account import Account
from projections.reports import walk
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen
from projections.source import Source
from projections.tables import accounts

# The most days overdue in each column but the last.
LIMITS = (0, 30, 60, 90)


def _aged(account: Account, on: date) -> walk.Findings:
    if items := account.state.receivables.open_items():
        amounts = [0] * (len(LIMITS) + 1)
        for item in items:
            amounts[bisect_left(LIMITS, (on - item.charge.due_on).days)] += item.open
        yield *amounts, sum(amounts), min(item.charge.due_on for item in items)


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    return walk.walk(
        source,
        filters,
        after,
        likely=accounts.c.oldest_due.is_not(None),
        needing_history=lambda some: [each for each in some if each.state.receivables.abridged],
        findings=lambda account: _aged(account, filters.day),
    )


AGING = Report(
    "aging",
    "Aging",
    "売掛金年齢表",
    "What each account owes, by days overdue.",
    (
        *walk.WHO,
        yen("not_due", "期限内"),
        yen("days_1_30", "1～30日超過"),
        yen("days_31_60", "31～60日超過"),
        yen("days_61_90", "61～90日超過"),
        yen("days_over_90", "91日以上超過"),
        yen("total", "未収額"),
        Column("oldest_due", "最も古い支払期限", "date"),
    ),
    walk.FILTERS,
    _rows,
    key=walk.KEY,
)
