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


def debit_day_after(account: Account, debit_day: int | None, issued_on: date) -> date | None:
    """The first debit that can still take a document which has just been issued."""
    if debit_day is None:
        return None
    requested = [each.debit_on + DAY for each in account.state.open_debits]
    return _next_debit(debit_day, max([issued_on + DAYS_BEFORE_A_DEBIT * DAY, *requested]))


def is_debited(account: Account, details: Details, held_on: date, day: date) -> bool:
    """Will a debit on that day collect what the holder of `held_on` owes?"""
    if not account.state.mandates or mandate_on(account, details, day) is None:
        return False
    since = holder_since(account, details, day)
    return since is None or since <= held_on


@lru_cache(maxsize=1024)
def _next_debit(debit_day: int, earliest: date) -> date:
    # A holiday can move last month's debit into this one.
    ends = (last_day(add_months(month_of(earliest), later)) for later in (-1, 0, 1))
    days = (next_bank_day(end.replace(day=min(debit_day, end.day))) for end in ends)
    return next(day for day in days if day >= earliest)
