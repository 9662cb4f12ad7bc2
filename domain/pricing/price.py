"""The one pricing function. Quote, bill, settle, explain, compare and reconcile all call it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from pydantic import Field

from domain.amounts import ONE, SEN, ZERO, Frozen, cut, plain, up
from domain.dates import Month
from domain.errors import Held
from domain.tariff.conditions import numbers
from domain.tariff.fuel import Fuel, FuelWorking
from domain.tariff.prices import Band, Discount, Table
from domain.tariff.schema import Tariff
from domain.tax import added_tax, contained_tax

MJ_PER_KWH = Decimal("3.6")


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


class Demand(NamedTuple):
    """What one customer brings to the price. The two lists of kW are fact values."""

    usage: Decimal
    tariff_class: str | None = None
    discount: str | None = None
    prorated_days: int | None = None
    meters: int = 1
    units_kw: str | None = None
    discounted_kw: str | None = None


class Split(NamedTuple):
    """The days of a period that fall under an earlier version."""

    rates: Rates
    days: int
    period_days: int


class Share(Frozen):
    """The usage that an earlier version priced."""

    version: date
    days: int
    usage: Decimal
    unit_price: Decimal
    charge: int


class Price(Frozen):
    """Every input and intermediate result, so that an explanation cannot drift from its bill."""

    tariff: str
    version: date
    tariff_class: str | None = Field(None, alias="class")
    discount: str | None = None
    usage: Decimal
    prorated_days: int | None = None
    meters: int
    units_kw: str | None = None
    capacity: int | None = None
    discounted_kw: str | None = None
    ratio: int | None = None
    band: str | None = None
    basic: Decimal
    base_unit_price: Decimal
    unit_discount: Decimal | None = None
    average_price: int | None = None
    price_change: int | None = None
    adjustment: Decimal | None = None
    subsidy: Decimal | None = None
    unit_price: Decimal
    earlier: tuple[Share, ...] | None = None
    charge: int
    discount_amount: int
    tax_rate: Decimal
    tax_included: bool
    tax: int
    total: int

    @property
    def discount_given(self) -> int:
        """Yen forgone through either kind of discount."""
        return self.discount_amount + int((self.unit_discount or 0) * self.usage)


def capacity(units_kw: str, heat_value: Decimal) -> int:
    """契約使用可能量 in m³ an hour: each unit is cut on its own, and the sum is at least 1."""
    return max(1, sum(int(kw * MJ_PER_KWH // heat_value) for kw in numbers(units_kw) or ()))


def fuel_term(rates: Rates) -> Decimal:
    """What the price change adds to a unit price, before any cut."""
    if not (rates.fuel and rates.working):
        return ZERO
    term = rates.fuel.coefficient * rates.working.price_change / 100
    return term * (1 + rates.tax_rate) if rates.tariff.tax.included else term


def adjusted_unit_price(rates: Rates, base: Decimal) -> Decimal:
    """調整単位料金. The sum is cut, not the adjustment, so a negative adjustment grows."""
    return cut(base + fuel_term(rates), SEN) if rates.fuel else base


def subsidy_off(rates: Rates) -> Decimal:
    if rates.tariff.tax.included or not rates.subsidy:
        return rates.subsidy
    return up(rates.subsidy / (1 + rates.tax_rate), SEN)


class UnitRate(NamedTuple):
    table: Table
    band: Band
    discount: Discount | None
    capacity: int | None
    ratio: int | None
    unit_discount: Decimal | None
    adjustment: Decimal | None
    unit_price: Decimal


def unit_rate(rates: Rates, demand: Demand) -> UnitRate:
    tariff = rates.tariff
    tariff_class = demand.tariff_class if tariff.classes else None
    if tariff.classes and tariff_class not in tariff.classes:
        raise Held(f"Tariff {tariff.id} needs a class: {', '.join(tariff.classes)}.")
    month = int(rates.month[5:])
    if month in tariff.general_months:
        raise Held(f"Correct {tariff.id}: as a general tariff it needs a table for month {month}.")
    table = tariff.table(tariff_class, month)
    month_days = tariff.proration.month_days
    days = demand.prorated_days or month_days
    # Multiplied out, so that usage × 30 ÷ days is never rounded.
    band = next(
        b for b in table.bands if b.up_to is None or demand.usage * month_days <= b.up_to * days
    )
    discount = tariff.discount(demand.discount)
    whole = ratio = off = None
    if table.flow_basic is not None or (discount and discount.capacity_fact):
        whole = _capacity(rates, tariff.capacity_fact, demand.units_kw)
    if discount and discount.tiers:
        if whole and discount.capacity_fact:
            part = _capacity(rates, discount.capacity_fact, demand.discounted_kw)
            ratio = -(-part * 100 // whole)
        tier = next(t for t in discount.tiers if t.up_to is None or (ratio or 0) <= t.up_to)
        off = tier.off[tariff_class or ""] if isinstance(tier.off, dict) else tier.off
    base = band.unit - (off or 0)
    adjusted = adjusted_unit_price(rates, base)
    adjustment = adjusted - base if rates.fuel else None
    return UnitRate(
        table, band, discount, whole, ratio, off, adjustment, adjusted - subsidy_off(rates)
    )


def _capacity(rates: Rates, fact: str | None, units_kw: str | None) -> int:
    if units_kw is None:
        raise Held(f"Record the fact {fact} (kW, such as 56+71), known before the period began.")
    return capacity(units_kw, rates.heat_value or ONE)


def monthly_basic(tariff: Tariff, rate: UnitRate, meters: int) -> Decimal:
    basic = rate.band.basic * (meters if tariff.basic_per_meter else 1)
    if rate.table.flow_basic is not None:
        basic += cut(rate.table.flow_basic * (rate.capacity or 0))
    return basic


def _share(split: Split, demand: Demand) -> Share:
    tariff = split.rates.tariff
    usage = plain(cut(demand.usage * split.days / split.period_days, tariff.usage_step))
    unit_price = unit_rate(split.rates, demand).unit_price
    return Share(
        version=tariff.effective_from,
        days=split.days,
        usage=usage,
        unit_price=unit_price,
        charge=int(unit_price * usage),
    )


def _percent_off(discount: Discount | None, charge: int, usage: Decimal) -> int:
    if discount is None or discount.percent is None or not usage:
        return 0
    amount = int((up if discount.rounding == "up" else cut)(charge * discount.percent / 100))
    return amount if discount.cap is None else min(amount, discount.cap)


@lru_cache(maxsize=16_384)  # most households share a month, a tariff and a usage with others
def price(rates: Rates, demand: Demand, splits: tuple[Split, ...] = ()) -> Price:
    tariff, rate = rates.tariff, unit_rate(rates, demand)
    basic = monthly_basic(tariff, rate, demand.meters)
    if demand.prorated_days:
        basic = cut(basic * demand.prorated_days / tariff.proration.month_days, SEN)
    earlier = tuple(_share(split, demand) for split in splits)
    for_usage = rate.unit_price * (demand.usage - sum(share.usage for share in earlier))
    if tariff.cut_usage_charge:
        for_usage = cut(for_usage)
    charge = int(basic + for_usage) + sum(share.charge for share in earlier)
    if charge < 0:
        raise Held(f"The charge for {rates.month} is below zero. Check its indices and subsidy.")
    discount_amount = _percent_off(rate.discount, charge, demand.usage)
    net = charge - discount_amount
    tax = (contained_tax if tariff.tax.included else added_tax)(net, rates.tax_rate)
    return Price(
        tariff=tariff.id,
        version=tariff.effective_from,
        tariff_class=rate.table.tariff_class,
        discount=rate.discount.id if rate.discount else None,
        usage=plain(demand.usage),
        prorated_days=demand.prorated_days,
        meters=demand.meters,
        units_kw=demand.units_kw if rate.capacity else None,
        capacity=rate.capacity,
        discounted_kw=demand.discounted_kw if rate.ratio else None,
        ratio=rate.ratio,
        band=rate.band.name,
        basic=basic,
        base_unit_price=rate.band.unit,
        unit_discount=rate.unit_discount,
        average_price=rates.working.average_price if rates.working else None,
        price_change=rates.working.price_change if rates.working else None,
        adjustment=rate.adjustment,
        subsidy=rates.subsidy or None,
        unit_price=rate.unit_price,
        earlier=earlier or None,
        charge=charge,
        discount_amount=discount_amount,
        tax_rate=rates.tax_rate,
        tax_included=tariff.tax.included,
        tax=tax,
        total=net if tariff.tax.included else net + tax,
    )
