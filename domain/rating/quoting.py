"""The price of one period for no account in particular."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from pydantic import Field

from domain.amounts import ZERO, Frozen, figure
from domain.catalog.aggregate import Catalog
from domain.catalog.index_rules import NOT_NEGATIVE, USUAL_SPANS
from domain.dates import DAY, Month, first_day, last_day
from domain.errors import BadValue, choose_from
from domain.events.inputs import FactRecorded
from domain.messages import Message, Name, phrase
from domain.pricing.calculation import price
from domain.pricing.lines import PriceLine
from domain.pricing.price import Price
from domain.pricing.rates import Demand, Rates, without_subsidy
from domain.pricing.steps import Step
from domain.pricing.working import percent, price_steps
from domain.rating.evidence import Evidence, losses
from domain.tariff.conditions import METERS, SUBSIDY_EXCLUDED
from domain.tariff.discounts import NO_DISCOUNT, Discount
from domain.tariff.fuel import SUBSIDY
from domain.tariff.names import check_class, resolve_discount, resolve_fact
from domain.tariff.schema import Tariff
from domain.tax import pricing_day, statutory_rate


@dataclass(frozen=True, slots=True)
class Enquiry:
    """What a quote is asked for. `facts` and `indices` stand in for recorded ones."""

    month: Month
    usage: Decimal
    tariff_class: str | None
    discounts: Sequence[str]
    facts: Mapping[str, str]
    indices: Mapping[str, Decimal]
    days: int | None


class FuelFigures(Frozen):
    """A month's fuel adjustment. An announced one has no import prices behind it."""

    average_price: int | None
    price_change: int | None
    adjustment: Decimal


class Quote(Frozen):
    """A price with its working. `tariff` is the one that priced it, which may be the general one.

    `unit_price` is after any subsidy.
    """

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
    lines: tuple[PriceLine, ...]
    steps: tuple[Step, ...]
    warnings: tuple[Message, ...]


def quote_period(catalog: Catalog, tariff_id: str, ask: Enquiry) -> Quote:
    """Prices an enquiry. May raise BadValue, or Held for what is missing."""
    day, warnings = _day(catalog, tariff_id, ask.month)
    named = tariff = catalog.in_force(tariff_id, day)
    check_class(named, ask.tariff_class)
    known, meters = _facts(named, ask.facts, day)
    held = _discounts(named, ask.discounts, known)
    conditions = [*named.conditions, *(c for each in held.values() for c in each.conditions)]
    for loss in losses(conditions, lambda _: known):
        raise BadValue(
            "fact", phrase("{said}.", said=loss.in_short()).with_code("condition_failed")
        )
    if int(ask.month[5:]) in named.general_months:
        tariff, held = catalog.in_force(named.general_id, day), {}
    _check_series(catalog, tariff, day, ask.indices)
    rates = catalog.rates_with(tariff, day, ask.month, ask.indices)
    if known.value(SUBSIDY_EXCLUDED) == "yes":
        rates = without_subsidy(rates)
    own = held.pop(None, None)
    demand = Demand(
        usage=ask.usage,
        tariff_class=ask.tariff_class,
        discount=own.id if own else None,
        prorated_days=ask.days,
        meters=meters,
        units_kw=known.value(tariff.capacity_fact or ""),
        discounted_kw=known.value(own.capacity_fact or "") if own else None,
        stacked=tuple(each.id for each in held.values()),
        facts=known.values(tariff.priced_facts),
    )
    found = price(rates, demand)
    fuel = FuelFigures(
        average_price=found.average_price,
        price_change=found.price_change,
        adjustment=ZERO if found.adjustment is None else found.adjustment,
    )
    return Quote(
        **{name: getattr(found, name) for name in Quote.model_fields if name in Price.model_fields},
        month=ask.month,
        fuel=fuel if rates.fuel else None,
        steps=tuple(price_steps(found, rates)),
        warnings=(*warnings, *_doubts(rates, day, ask.usage)),
    )


def _discounts(tariff: Tariff, names: Sequence[str], known: Evidence) -> dict[str | None, Discount]:
    """One of each group: the one asked for, or else the plan's own unless a fact rules it out."""
    asked: dict[str | None, Discount] = {}
    for discount in filter(None, (resolve_discount([tariff], name) for name in names)):
        if (other := asked.setdefault(discount.group, discount)) is not discount:
            one, two = (Name("discount", each.id, tariff.id) for each in (other, discount))
            raise BadValue(
                "discount",
                Message(
                    "two_of_a_group",
                    "{one} and {other} are of one group, and a customer holds only one. Leave one "
                    "out.",
                    one=one,
                    other=two,
                ),
            )
    own = [
        (g, each) for g, each in tariff.automatic_discounts.items() if g or NO_DISCOUNT not in names
    ]
    return {g: each for g, each in own if not losses(each.conditions, lambda _: known)} | asked


def _doubts(rates: Rates, day: date, usage: Decimal) -> Iterator[Message]:
    if rates.tax_rate != statutory_rate(day):
        yield Message(
            "quote_fixed_tax",
            "This version fixes tax at {fixed}, but the statutory rate is {statutory}. A bill "
            "would be held for a newer version.",
            fixed=percent(rates.tax_rate),
            statutory=percent(statutory_rate(day)),
        )
    if usage % (step := rates.tariff.usage_step):
        yield Message(
            "quote_finer_than_step",
            "Priced as given, but a bill counts usage in steps of {step} m³.",
            step=figure(step),
        )


def _day(catalog: Catalog, tariff_id: str, month: Month) -> tuple[date, list[Message]]:
    """In the month of a change of tax, most customers are still on the old rate."""
    end = last_day(month)
    day = pricing_day(first_day(month) - DAY, end)
    if day == end:
        return end, []
    if any(version.effective_from <= day for version in catalog.tariffs.get(tariff_id, ())):
        return day, [
            Message(
                "quote_old_tax",
                "Tax changed in this month. Priced as supply that ran from before it.",
            )
        ]
    return end, [
        Message(
            "quote_new_tax",
            "Tax changed in this month. Priced as supply that began after the change.",
        )
    ]


def _facts(tariff: Tariff, given: Mapping[str, str], day: date) -> tuple[Evidence, int]:
    meters = given.get(METERS, "1")
    if not (meters.isdecimal() and 1 <= int(meters) <= 1000):
        raise BadValue(
            "fact", Message("bad_meter_count", "meters takes a whole number from 1 to 1,000.")
        )
    pairs = [resolve_fact([tariff], *pair) for pair in given.items() if pair[0] != METERS]
    records = [
        FactRecorded(fact=name, since=day, value=value, learned_on=day)
        for name, value in [*pairs, (METERS, meters)]
    ]
    return Evidence(tariff, records), int(meters)


def _check_series(
    catalog: Catalog, tariff: Tariff, day: date, given: Mapping[str, Decimal]
) -> None:
    """A spare series of the usual ones does no harm. Any other may be a needed one, misspelt."""
    fuel = catalog.fuel_terms(tariff, day)
    wanted = {*(fuel.names() if fuel else ()), SUBSIDY}
    for name, value in given.items():
        if name not in wanted and name not in USUAL_SPANS:
            raise BadValue(
                "index",
                Message(
                    "quote_unknown_series",
                    "{tariff} has no series {name}. {remedy}",
                    tariff=Name("tariff", tariff.id),
                    name=name,
                    remedy=choose_from(name, wanted, "series"),
                ),
            )
        if value < 0 and not (fuel and fuel.announced == name):
            raise BadValue(name, NOT_NEGATIVE)
