"""Accounts counted by how far they have got, so that an overview need not read each one."""

from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any

from projections.read_models.rows import SUMMARY_COLUMNS, Row, Totals

TALLIED = (
    "last_read",
    "billed_through",
    "to_bill",
    "oldest_due",
    "coming_due",
    "closed",
    "balance",
)
tallied_of = itemgetter(*map([column.name for column in SUMMARY_COLUMNS].index, TALLIED))


def tally(added: Iterable[Sequence[Any]], removed: Iterable[Sequence[Any]] = ()) -> list[Row]:
    """What to add to `tallies` for these accounts, each given by its TALLIED columns."""
    sums: Totals = {}

    def count(key: Row, accounts: int, balance: int) -> None:
        figures = sums.setdefault(key, [0, 0])
        figures[0] += accounts
        figures[1] += balance

    for sign, rows in ((1, added), (-1, removed)):
        for read, billed, to_bill, oldest_due, coming_due, closed, balance in rows:
            oldest = (balance > 0 and oldest_due) or ""
            count(
                (read or "", billed or "", to_bill or "", oldest, "", closed), sign, sign * balance
            )
            for each in coming_due.split() if coming_due else ():
                due, _, yen = each.partition(":")
                count(("", "", "", oldest, due, 0), sign, sign * int(yen))
    return [(*key, *figures) for key, figures in sums.items() if any(figures)]
