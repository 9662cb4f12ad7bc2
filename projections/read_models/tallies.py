"""Accounts counted by how far they have got, so that an overview need not read each one."""

from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any

from projections.read_models.rows import SUMMARY_COLUMNS, Row, Totals

TALLIED = ("last_read", "billed_through", "to_bill", "oldest_due", "closed", "balance")
tallied_of = itemgetter(*map([column.name for column in SUMMARY_COLUMNS].index, TALLIED))


def tally(added: Iterable[Sequence[Any]], removed: Iterable[Sequence[Any]] = ()) -> list[Row]:
    """What to add to `tallies` for these accounts, each given by its TALLIED columns."""
    sums: Totals = {}
    for sign, rows in ((1, added), (-1, removed)):
        for read, billed, to_bill, due, closed, balance in rows:
            key = (read or "", billed or "", to_bill or "", (balance > 0 and due) or "", closed)
            figures = sums.setdefault(key, [0, 0])
            figures[0] += sign
            figures[1] += sign * balance
    return [(*key, *figures) for key, figures in sums.items() if any(figures)]
