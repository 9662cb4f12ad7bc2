"""One month's prices of one tariff: by band or block, or as amounts by usage (早見表)."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from domain.amounts import ONE, ROUNDINGS, figure, plain
from domain.errors import Held
from domain.messages import Message, joined, phrase
from domain.pricing.calculation import price
from domain.pricing.fuel_working import adjustment_arithmetic, fuel_steps
from domain.pricing.rates import Demand, Rates
from domain.pricing.steps import Step, rounding_words
from domain.pricing.unit_rate import adjusted_unit_price, fuel_term, subsidy_off, table_for
from domain.pricing.working import cited
from domain.tariff.conditions import with_clause
from domain.tariff.prices import Table, quantity_prices
from domain.tariff.schema import Tariff

Fields = dict[str, Any]
TENTH = Decimal("0.1")
# As retailers print it: tenths of a m³ where meters are read to that, then whole ones, then tens.
_TENTHS = [plain(n * TENTH) for n in range(300)]
_WHOLE = [Decimal(n) for n in (*range(100), *range(100, 301, 10))]


def unit_prices(rates: Rates) -> Iterator[Fields]:
    """A row for each band or block of each class."""
    tariff, fuel = rates.tariff, rates.working
    shared = {
        "average_price": fuel.average_price if fuel else None,
        "price_change": fuel.price_change if fuel else None,
        "subsidy": subsidy_off(rates) or None,
        "tax_included": tariff.tax.included,
        "tax_rate": rates.tax_rate,
        "fees": sum(fee.yen or 0 for fee in tariff.fees) if tariff.fees else None,
    }
    for tariff_class in tariff.classes or (None,):
        table, above = table_for(rates, tariff_class), Decimal(0)
        working = joined([*_working(rates), *_remarks(tariff, table)], "; ")
        for row in table.rows():
            adjusted = adjusted_unit_price(rates, row.unit)
            yield shared | {
                "class": tariff_class,
                "band": row.name,
                "block_above": above if table.blocks else None,
                "up_to": row.up_to,
                "basic": row.basic,
                "flow_basic": table.flow_basic,
                "base_unit_price": row.unit,
                "adjustment": adjusted - row.unit if fuel else None,
                "unit_price": adjusted - subsidy_off(rates),
                "quantities": quantity_prices(table) or None,
                "working": working,
            }
            above = row.up_to or above


def amounts_by_usage(rates: Rates) -> Iterator[Fields]:
    """What a whole month costs at each usage, with fixed fees and the plan's own discounts."""
    tariff = rates.tariff
    usages = _WHOLE if tariff.usage_step >= ONE else sorted({*_TENTHS, *_WHOLE})
    own = {g: each.id for g, each in tariff.automatic_discounts.items() if not each.for_months}
    stacked = tuple(each for group, each in own.items() if group)
    for tariff_class in tariff.classes or (None,):
        table = table_for(rates, tariff_class)
        if table.quantities or table.flow_basic is not None:
            raise Held(
                Message(
                    "no_table_by_usage",
                    "Its basic charge depends on each contract, so it has no table by usage. Ask "
                    "for a quote.",
                )
            )
        working = joined(_own_fees(tariff), "; ") or None
        for usage in (each for each in usages if not each % tariff.usage_step):
            found = price(rates, Demand(usage, tariff_class, own.get(None), stacked=stacked))
            yield {
                "class": tariff_class,
                "band": found.band,
                "usage": usage,
                "total": found.total,
                "tax": found.tax,
                "tax_rate": found.tax_rate,
                "working": working,
            }


def _in_words(step: Step) -> Message:
    how = joined(filter(None, [step.working, step.rounded]))
    return with_clause(joined([how, step.result], " → "), step.clause)


def _working(rates: Rates) -> Iterator[Message]:
    yield from (_in_words(cited(rates.tariff, each)) for each in fuel_steps(rates))
    if not rates.fuel:
        yield phrase("no fuel adjustment")
    else:
        added = figure(fuel_term(rates))
        added = added if rates.fuel.announced else f"{adjustment_arithmetic(rates)} = {added}"
        if rounding := ROUNDINGS.get(rates.rounding.adjustment):
            rounded = rounding_words(rounding, "0.01")
            yield phrase(
                "{added}, {rounded} and added to each base price", added=added, rounded=rounded
            )
        else:
            yield phrase("{added}, added to each base price and cut to 0.01", added=added)
    if rates.subsidy:
        how = ""
        if not rates.tariff.tax.included:
            how = phrase(
                "{subsidy} ÷ {factor}, up to 0.01 → ",
                subsidy=rates.subsidy,
                factor=figure(1 + rates.tax_rate),
            )
        yield phrase("less the subsidy, {how}{off}", how=how, off=subsidy_off(rates))


def _remarks(tariff: Tariff, table: Table) -> Iterator[Message]:
    if table.blocks:
        yield phrase("each block prices only the usage within it")
    if not tariff.subsidy:
        yield phrase("the subsidy does not reach it")
    yield from _own_fees(tariff)


def _own_fees(tariff: Tariff) -> Iterator[Message]:
    for fee in tariff.fees:
        if fee.fact:
            yield phrase("{fee} is each account's own, and comes on top", fee=fee.name or fee.id)
