"""Consumption tax (消費税)."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Literal, NamedTuple

from domain.amounts import rounded
from domain.dates import DAY

FIRST_RATE = Decimal("0.05")
CHANGES = ((date(2014, 4, 1), Decimal("0.08")), (date(2019, 10, 1), Decimal("0.1")))


def statutory_rate(day: date) -> Decimal:
    """The rate that the law sets on that day."""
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


def contained_tax(total: int, rate: Decimal, rounding: str = "down") -> int:
    """The tax within a total."""
    if rounding == "down":
        return int(total * rate // (1 + rate))
    return int(rounded(total * rate / (1 + rate), rounding))


def added_tax(net: int, rate: Decimal, rounding: str = "down") -> int:
    """The tax to add to a net amount."""
    return int(net * rate if rounding == "down" else rounded(net * rate, rounding))


# 非課税 and 不課税. A taxed amount goes by its rate.
Untaxed = Literal["exempt", "outside"]
TaxClass = Decimal | Untaxed


class Taxed(NamedTuple):
    """An amount in one tax class. `total` contains `tax`."""

    tax_class: TaxClass
    total: int = 0
    tax: int = 0


# At most one for each class, and none that is nothing.
ByTaxClass = tuple[Taxed, ...]


def by_tax_class(added: Iterable[Taxed], less: Iterable[Taxed] = ()) -> ByTaxClass:
    """Sums amounts within each tax class, and takes others off."""
    sums: dict[TaxClass, tuple[int, int]] = {}
    for sign, amounts in ((1, added), (-1, less)):
        for tax_class, total, tax in amounts:
            so_far = sums.get(tax_class, (0, 0))
            sums[tax_class] = (so_far[0] + sign * total, so_far[1] + sign * tax)
    return tuple(Taxed(tax_class, *each) for tax_class, each in sums.items() if any(each))
