"""How a document tells the customer to pay."""

from datetime import date
from functools import lru_cache
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.debits import holder_since, mandate_on
from domain.dates import DAY, add_months, last_day, month_of, next_bank_day
from domain.events.base import Details

# A bank wants its file some days ahead, so a debit day nearer than this is missed.
DAYS_BEFORE_A_DEBIT = 5


class ByDebit(NamedTuple):
    """The amount will be debited. The day is known if the retailer has set its debit day."""

    debit_on: date | None


def by_debit(
    account: Account,
    details: Details,
    debit_day: int | None,
    *,
    held_on: date,
    issued_on: date,
    due_on: date,
) -> ByDebit | None:
    """The debit that will collect a document for the holder of `held_on`, if any will."""
    state = account.state
    if not state.mandates:
        return None
    requested = (each.debit_on + DAY for each in state.open_debits)
    earliest = max([issued_on + DAYS_BEFORE_A_DEBIT * DAY, *requested])
    debit_on = _next_debit(debit_day, earliest) if debit_day else None
    day = debit_on or max(due_on, issued_on)
    if mandate_on(account, details, day) is None:
        return None
    since = holder_since(account, details, day)
    return None if since and since > held_on else ByDebit(debit_on)


@lru_cache(maxsize=1024)
def _next_debit(debit_day: int, earliest: date) -> date:
    # A holiday can move last month's debit into this one.
    ends = (last_day(add_months(month_of(earliest), later)) for later in (-1, 0, 1))
    days = (next_bank_day(end.replace(day=min(debit_day, end.day))) for end in ends)
    return next(day for day in days if day >= earliest)
