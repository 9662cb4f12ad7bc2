"""Which of our periods is the one that a past bill was for."""

from bisect import bisect_left
from collections.abc import Iterable
from datetime import date

from domain.account.aggregate import Account
from domain.events.inputs import PastBillRecorded
from domain.rating.periods import Rated

# Two past bills that end this near each other have no other bill between them.
NEXT_BILL_DAYS = 45


def past_periods(account: Account, rated: Iterable[Rated]) -> dict[date, Rated]:
    """The periods that have exactly the days of a past bill, by their ends.

    Where a reading is missing, or stands between two of the old system's, a period has other days.
    """
    ends = sorted(each.period_end for each in account.history.standing(PastBillRecorded))
    found = {}
    for each in rated:
        period = each.period
        at = bisect_left(ends, period.end)
        if at == len(ends) or ends[at] != period.end:
            continue
        before = ends[at - 1] if at else date.min
        after_a_gap = period.opening or (period.end - before).days > NEXT_BILL_DAYS
        if period.since == before or (period.since > before and after_a_gap):
            found[period.end] = each
    return found
