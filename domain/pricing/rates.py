"""What a price is made from: the rates of a month, and one customer's demand."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from domain.amounts import ZERO, Value
from domain.dates import Month
from domain.tariff.fuel import Fuel, FuelWorking
from domain.tariff.rounding import Roundings
from domain.tariff.schema import Tariff


@dataclass(frozen=True, eq=False, slots=True)
class Rates:
    """A tariff version with all that it needs for one reading month."""

    tariff: Tariff
    month: Month
    tax_rate: Decimal
    fuel: Fuel | None
    working: FuelWorking | None
    subsidy: Decimal
    heat_value: Decimal | None
    rounding: Roundings


@lru_cache(maxsize=256)  # one object for all such accounts, so that they share cached prices
def without_subsidy(rates: Rates) -> Rates:
    """The rates of an account that the subsidy does not reach."""
    return replace(rates, subsidy=ZERO)


class Demand(Value, frozen=True):
    """What one customer brings to the price.

    `discount` has no group, and `stacked` are those that have one. The lists of kW and `facts`
    hold the values of facts.
    """

    usage: Decimal
    tariff_class: str | None = None
    discount: str | None = None
    prorated_days: int | None = None
    meters: int = 1
    units_kw: str | None = None
    discounted_kw: str | None = None
    stacked: tuple[str, ...] = ()
    facts: tuple[tuple[str, str], ...] = ()


class Split(NamedTuple):
    """The days of a period that fall under an earlier version."""

    rates: Rates
    days: int
    period_days: int
