"""The table, band and unit price that a demand gets."""

from decimal import Decimal
from functools import lru_cache

from domain.amounts import ONE, SEN, ZERO, Value, cut, half_up, rounded, up
from domain.errors import Held
from domain.messages import Message, Name
from domain.pricing.rates import Demand, Rates
from domain.tariff.conditions import numbers
from domain.tariff.discounts import Discount
from domain.tariff.names import class_needed
from domain.tariff.prices import Band, Table
from domain.tariff.schema import Tariff

MJ_PER_KWH = Decimal("3.6")


def capacity(units_kw: str, heat_value: Decimal) -> int:
    """契約使用可能量 in m³ an hour: each unit is cut on its own, and the sum is at least 1."""
    return max(1, sum(int(kw * MJ_PER_KWH // heat_value) for kw in numbers(units_kw) or ()))


def subsidy_off(rates: Rates) -> Decimal:
    """What the subsidy takes off a unit price: without tax, where the prices are."""
    if rates.tariff.tax.included or not rates.subsidy:
        return rates.subsidy
    return up(rates.subsidy / (1 + rates.tax_rate), SEN)


@lru_cache(maxsize=1024)
def fuel_term(rates: Rates) -> Decimal:
    """What the fuel adjustment adds to a unit price, before any rounding."""
    if not (rates.fuel and rates.working):
        return ZERO
    if rates.working.announced is not None:
        return rates.working.announced
    added = rates.fuel.coefficient * (rates.working.price_change or 0) / 100
    return added * (1 + rates.tax_rate) if rates.tariff.tax.included else added


def adjusted_unit_price(rates: Rates, base: Decimal) -> Decimal:
    """調整単位料金. By default the sum is cut, and so a negative adjustment grows."""
    if not rates.fuel:
        return base
    if rates.rounding.adjustment == "sum":
        return cut(base + fuel_term(rates), SEN)
    return base + rounded(fuel_term(rates), rates.rounding.adjustment, SEN)


class UnitRate(Value, frozen=True):
    """The row of a table that a usage reaches, and its unit price after every adjustment."""

    table: Table
    band: Band
    discount: Discount | None
    capacity: int | None
    ratio: int | None
    unit_discount: Decimal | None
    adjustment: Decimal | None
    unit_price: Decimal


def table_for(rates: Rates, tariff_class: str | None) -> Table:
    """The table of the month and the class. Raises Held if there is none."""
    tariff, month = rates.tariff, int(rates.month[5:])
    if tariff.classes and tariff_class not in tariff.classes:
        raise Held(class_needed(tariff))
    if month in tariff.general_months:
        raise Held(
            Message(
                "general_table_missing",
                "Correct {tariff}: as a general tariff it needs a table for month {month}.",
                tariff=Name("tariff", tariff.id),
                month=month,
            )
        )
    return tariff.table(tariff_class if tariff.classes else None, month)


def block_limit(tariff: Tariff, up_to: Decimal, prorated_days: int | None) -> Decimal:
    """A block's upper limit. In a prorated period it shrinks or grows with the days."""
    if not prorated_days:
        return up_to
    return half_up(up_to * prorated_days / tariff.proration.month_days, tariff.usage_step)


def _row(tariff: Tariff, table: Table, demand: Demand) -> Band:
    usage, days, month_days = demand.usage, demand.prorated_days, tariff.proration.month_days
    if table.blocks:
        rows = table.rows()
        return next(
            r for r in rows if r.up_to is None or usage <= block_limit(tariff, r.up_to, days)
        )
    # Multiplied out, so that usage × 30 ÷ days is never rounded.
    days = days or month_days
    return next(b for b in table.bands if b.up_to is None or usage * month_days <= b.up_to * days)


def unit_rate(rates: Rates, demand: Demand) -> UnitRate:
    """The band that prices the usage, or the last block that it reaches."""
    tariff, table = rates.tariff, table_for(rates, demand.tariff_class)
    band, discount = _row(tariff, table, demand), tariff.discount(demand.discount)
    whole = ratio = off = None
    if table.flow_basic is not None or (discount and discount.capacity_fact):
        whole = _capacity(rates, tariff.capacity_fact, demand.units_kw)
    if discount and discount.tiers:
        if whole and discount.capacity_fact:
            part = _capacity(rates, discount.capacity_fact, demand.discounted_kw)
            ratio = -(-part * 100 // whole)
        tier = next(t for t in discount.tiers if t.up_to is None or (ratio or 0) <= t.up_to)
        off = tier.off[table.tariff_class or ""] if isinstance(tier.off, dict) else tier.off
    base = band.unit - (off or 0)
    adjusted = adjusted_unit_price(rates, base)
    return UnitRate(
        table=table,
        band=band,
        discount=discount,
        capacity=whole,
        ratio=ratio,
        unit_discount=off,
        adjustment=adjusted - base if rates.fuel else None,
        unit_price=adjusted - subsidy_off(rates),
    )


def _capacity(rates: Rates, fact: str | None, units_kw: str | None) -> int:
    if units_kw is None:
        raise Held(
            Message(
                "capacity_missing",
                "Record the fact {fact} (kW, such as 56+71), known before the period began.",
                fact=Name("fact", fact or ""),
            )
        )
    return capacity(units_kw, rates.heat_value or ONE)
