"""The price of one period for no account in particular."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from pydantic import Field

from domain.amounts import Frozen, figure
from domain.catalog.aggregate import Catalog
from domain.catalog.index_rules import USUAL_SPANS
from domain.dates import DAY, Month, first_day, last_day
from domain.errors import BadValue, choose_from
from domain.events.inputs import FactRecorded
from domain.pricing.price import Demand, price
from domain.pricing.steps import Step
from domain.pricing.working import percent, price_steps
from domain.rating.eligibility import Evidence, losses
from domain.tariff.conditions import METERS
from domain.tariff.fuel import SUBSIDY
from domain.tariff.names import check_class, resolve_discount, resolve_fact
from domain.tariff.schema import Tariff
from domain.tax import pricing_day, statutory_rate


@dataclass(frozen=True, slots=True)
class Enquiry:
    month: Month
    usage: Decimal
    tariff_class: str | None
    discount: str | None
    facts: Mapping[str, str]
    indices: Mapping[str, Decimal]
    days: int | None


class FuelFigures(Frozen):
    average_price: int
    price_change: int
    adjustment: Decimal


class Quote(Frozen):
    """`tariff` is the one that priced the period. `unit_price` is after any subsidy."""

    tariff: str
    month: Month
    tariff_class: str | None = Field(alias="class")
    usage: Decimal
    band: str | None
    basic: Decimal
    fuel: FuelFigures | None
    unit_price: Decimal
    discount: str | None
    discount_amount: int
    tax_rate: Decimal
    tax: int
    total: int
    steps: tuple[Step, ...]
    warnings: tuple[str, ...]


def quote_period(catalog: Catalog, tariff_id: str, ask: Enquiry) -> Quote:
    """May raise BadValue, or Held for what is missing."""
    day, warnings = _day(catalog, tariff_id, ask.month)
    named = tariff = catalog.in_force(tariff_id, day)
    check_class(named, ask.tariff_class)
    discount = named.discount(resolve_discount([named], ask.discount)) if ask.discount else None
    known, meters = _facts(named, ask.facts, day)
    conditions = [*named.conditions, *(discount.conditions if discount else ())]
    for loss in losses(conditions, lambda _: known):
        raise BadValue("fact", f"{loss.fact} is {loss.value}, but {loss.condition}.")
    if int(ask.month[5:]) in named.general_months:
        tariff, discount = catalog.in_force(named.general_id, day), None
    _check_series(catalog, tariff, day, ask.indices)
    rates = catalog.rates_with(tariff, day, ask.month, ask.indices)
    if rates.tax_rate != statutory_rate(day):
        warnings.append(
            f"This version fixes tax at {percent(rates.tax_rate)}, but the statutory rate is "
            f"{percent(statutory_rate(day))}. A bill would be held for a newer version."
        )
    usage, step = ask.usage, tariff.usage_step
    if usage % step:
        warnings.append(f"Priced as given, but a bill counts usage in steps of {figure(step)} m³.")
    units = known.value(tariff.capacity_fact or "")
    discounted = known.value(discount.capacity_fact or "") if discount else None
    chosen = discount.id if discount else None
    found = price(
        rates, Demand(usage, ask.tariff_class, chosen, ask.days, meters, units, discounted)
    )
    shared = found.model_dump(by_alias=False)
    return Quote(
        **{name: shared[name] for name in Quote.model_fields if name in shared},
        month=ask.month,
        fuel=FuelFigures(**{n: shared[n] for n in FuelFigures.model_fields})
        if rates.fuel
        else None,
        steps=tuple(price_steps(found, rates)),
        warnings=tuple(warnings),
    )


def _day(catalog: Catalog, tariff_id: str, month: Month) -> tuple[date, list[str]]:
    """In the month of a change of tax, most customers are still on the old rate."""
    end = last_day(month)
    day = pricing_day(first_day(month) - DAY, end)
    if day == end:
        return end, []
    if any(version.effective_from <= day for version in catalog.tariffs.get(tariff_id, ())):
        return day, ["Tax changed in this month. Priced as supply that ran from before it."]
    return end, ["Tax changed in this month. Priced as supply that began after the change."]


def _facts(tariff: Tariff, given: Mapping[str, str], day: date) -> tuple[Evidence, int]:
    meters = given.get(METERS, "1")
    if not (meters.isdecimal() and 1 <= int(meters) <= 1000):
        raise BadValue("fact", "meters takes a whole number from 1 to 1,000.")
    pairs = [resolve_fact([tariff], *pair) for pair in given.items() if pair[0] != METERS]
    records = [
        FactRecorded(fact=name, since=day, value=value, learned_on=day)
        for name, value in [*pairs, (METERS, meters)]
    ]
    return Evidence(tariff, records), int(meters)


def _check_series(catalog: Catalog, tariff: Tariff, day: date, given: Iterable[str]) -> None:
    """A spare series of the usual ones does no harm. Any other may be a needed one, misspelt."""
    fuel = catalog.fuel_terms(tariff, day)
    wanted = {*(fuel.names() if fuel else ()), SUBSIDY}
    for name in set(given) - wanted - set(USUAL_SPANS):
        raise BadValue("index", f"{tariff.id} has no series {name}. {choose_from(name, wanted)}")
