"""Consumption tax (消費税)."""

from datetime import date
from decimal import Decimal
from functools import lru_cache

from domain.dates import DAY

FIRST_RATE = Decimal("0.05")
CHANGES = ((date(2014, 4, 1), Decimal("0.08")), (date(2019, 10, 1), Decimal("0.1")))


def statutory_rate(day: date) -> Decimal:
    return next((rate for start, rate in reversed(CHANGES) if day >= start), FIRST_RATE)


@lru_cache(maxsize=8192)
def pricing_day(since: date, end: date) -> date:
    """The day whose tax rate and tariff version price a period.

    Supply that runs from before a change of tax keeps the old rate for the month of the change.
    """
    for change, _ in CHANGES:
        if since < change <= end and (end.year, end.month) == (change.year, change.month):
            return change - DAY
    return end


def contained_tax(total: int, rate: Decimal) -> int:
    return int(total * rate // (1 + rate))


def added_tax(net: int, rate: Decimal) -> int:
    return int(net * rate)
