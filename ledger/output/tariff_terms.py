"""A tariff's terms in words, for the terminal and the console alike."""

from collections.abc import Iterator

from domain.amounts import figure
from domain.messages import Message, Name, as_written, joined, phrase, term
from domain.pricing.working import percent
from domain.tariff.conditions import Condition
from domain.tariff.discounts import Discount, Tier
from domain.tariff.fuel import Fuel, FuelTerm
from domain.tariff.prices import Fee
from domain.tariff.schema import Tariff
from ledger.output.counts import yen
from ledger.output.titles import LOSSES

# The keys of a tariff file, which English shows as they are.
_KEYS = {
    "fuel": term("tariff key", "fuel"),
    "payment": term("tariff key", "payment"),
    "heat_value": term("tariff key", "heat_value"),
    "due_days": term("tariff key", "due_days"),
    "count_reading_day": term("tariff key", "count_reading_day"),
    "daily_interest": term("tariff key", "daily_interest"),
    "grace_days": term("tariff key", "grace_days"),
    "early_days": term("tariff key", "early_days"),
    "late_percent": term("tariff key", "late_percent"),
    "least_days_after_issue": term("tariff key", "least_days_after_issue"),
}


ROUNDED = {
    "charge": term("rounded", "the charge"),
    "tax": term("rounded", "the tax"),
    "flow": term("rounded", "flow and quantity charges"),
    "price_change": term("rounded", "the price change"),
    "adjustment": term("rounded", "the adjustment"),
}
ROUNDING_WAYS = {
    "down": term("rounding", "down"),
    "half_up": term("rounding", "half up"),
    "up": term("rounding", "up"),
    "none": term("rounding", "not rounded"),
    "toward_zero": term("rounding", "toward zero"),
    "sum": term("rounding", "cut with the unit price"),
}


def all_terms(tariff: Tariff) -> list[Message]:
    """Everything but its price tables, a line for each."""
    return [*general_terms(tariff), *further_terms(tariff)]


def general_terms(tariff: Tariff) -> Iterator[Message]:
    """What stands above its prices: the tax, and its general tariff."""
    rate = phrase("the statutory rate") if tariff.tax.rate is None else percent(tariff.tax.rate)
    if tariff.tax.included:
        yield phrase("Prices include tax, at {rate}.", rate=rate)
    else:
        yield phrase("Prices exclude tax, at {rate}.", rate=rate)
    if tariff.general:
        general = Name("tariff", tariff.general)
        months = (phrase("month {month}", month=each) for each in tariff.general_months)
        if uses := [*(_KEYS[key] for key in tariff.from_general), *months]:
            yield phrase("General tariff: {tariff}, for {uses}", tariff=general, uses=joined(uses))
        else:
            yield phrase("General tariff: {tariff}", tariff=general)


def further_terms(tariff: Tariff) -> Iterator[Message]:
    """All that follows its prices, a line for each: fuel, fees, discounts, payment and rulings."""
    if tariff.fuel:
        yield _fuel(tariff.fuel)
    yield from _unusual_rules(tariff)
    yield from map(_fee, tariff.fees)
    for condition in tariff.conditions:
        yield phrase("Condition: {condition}", condition=_condition(condition))
    for discount in tariff.discounts:
        named = joined([discount.name or discount.id]).as_issued(
            f"{discount.id} {discount.name or ''}"
        )
        yield phrase(
            "Discount {discount}: {size}", discount=named, size=_discount(tariff, discount)
        )
        yield from (joined(["  ", _condition(each)], "") for each in discount.conditions)
    if terms := tariff.payment:
        given = terms.model_dump(exclude_defaults=True) | {"due_days": terms.due_days}
        yield phrase("Payment: {terms}", terms=joined(_setting(*each) for each in given.items()))
    rulings = [*tariff.rulings.values(), *(each.ruling for each in tariff.conditions)]
    rulings += [each.uplift.ruling for each in tariff.discounts if each.uplift]
    for ruling in dict.fromkeys(filter(None, rulings)):
        yield phrase("Ruling: {ruling}", ruling=as_written(ruling))


def _unusual_rules(tariff: Tariff) -> Iterator[Message]:
    if not tariff.subsidy:
        yield phrase("The government's subsidy does not reach it.")
    if tariff.usage_step != 1:
        yield phrase("Usage counts in steps of {step} m³.", step=figure(tariff.usage_step))
    if chosen := tariff.rounding.model_dump(exclude_defaults=True):
        ways = (
            phrase("{title} {value}", title=ROUNDED[key], value=ROUNDING_WAYS[way])
            for key, way in chosen.items()
        )
        yield phrase("Rounding: {ways}", ways=joined(ways))
    if tariff.split_by_days:
        yield phrase("A period that spans its first day shares its usage with the version before.")
    limits = tariff.proration
    if limits.model_dump(exclude_defaults=True, exclude={"retailer_delay_fact"}):
        yield phrase(
            "Prorated on {month} days: up to {short} days ({at_ends} at a start or an end), or "
            "from {long}.",
            month=limits.month_days,
            short=limits.short,
            at_ends=limits.short_at_start_or_end,
            long=limits.long,
        )
    if fact := limits.retailer_delay_fact:
        yield phrase("A long period with {fact} is not prorated.", fact=Name("fact", fact))


def _fuel(fuel: Fuel) -> Message:
    if fuel.announced:
        return phrase(
            "Fuel: the announced {series}, in yen a m³", series=Name("series", fuel.announced)
        )
    weighted = [
        joined([Name("series", name), weight], " × ") for name, weight in fuel.weights.items()
    ]
    formula = phrase(
        "Fuel: {series}; base {base:,}, coefficient {coefficient}",
        series=joined([*weighted, *map(_fuel_term, fuel.terms)], " + "),
        base=fuel.base_price,
        coefficient=fuel.coefficient,
    )
    return formula if fuel.cap is None else joined([formula, phrase("cap {cap:,}", cap=fuel.cap)])


def _fuel_term(part: FuelTerm) -> Message:
    summed = joined((Name("series", name) for name in part.sum), " + ")
    factors = [
        joined(["(", summed, ")"], "") if len(part.sum) > 1 else summed,
        part.times and Name("series", part.times),
        None if part.weight == 1 else str(part.weight),
    ]
    return joined(filter(None, factors), " × ")


def _fee(fee: Fee) -> Message:
    amount = yen(fee.yen or 0)
    if fee.fact:
        amount = phrase("each account's own {fact}", fact=Name("fact", fee.fact))
    return phrase("Fee {name}: {amount}", name=fee.name or fee.id, amount=amount)


def _condition(condition: Condition) -> Message:
    loss = LOSSES[condition.loss].as_issued(condition.loss)
    return phrase("{condition}; loss is {loss}", condition=condition.in_words(), loss=loss)


def _setting(key: str, value: object) -> Message:
    if isinstance(value, bool):
        value = (term("answer", "yes") if value else term("answer", "no")).as_issued(str(value))
    return phrase("{title} {value}", title=_KEYS[key], value=value)


def _tier(tier: Tier) -> str:
    off = "/".join(map(str, tier.off.values())) if isinstance(tier.off, dict) else str(tier.off)
    return off if tier.up_to is None else phrase("{off} (to {ratio}%)", off=off, ratio=tier.up_to)


def _size(discount: Discount) -> Iterator[str]:
    if discount.tiers:
        yield phrase("{tiers} yen off the unit price", tiers=joined(map(_tier, discount.tiers)))
    elif discount.yen is not None:
        yield yen(discount.yen)
    elif isinstance(discount.percent, dict):
        yield from (f"{band} {each}%" for band, each in discount.percent.items())
    else:
        yield f"{discount.percent}%"
    if discount.base == "before_fuel":
        yield phrase("of the charge before the fuel adjustment")
    if discount.rounding != "down":
        yield phrase("rounded {way}", way=ROUNDING_WAYS[discount.rounding])
    if discount.cap:
        yield phrase("at most {cap:,} yen", cap=discount.cap)


def _discount(tariff: Tariff, discount: Discount) -> Message:
    parts = [joined(_size(discount))]
    if discount.for_months:
        parts.append(phrase("for the first {count} bills", count=discount.for_months))
    if discount.automatic:
        parts.append(phrase("needs no application"))
    if discount.group:
        rivals = [x.id for x in tariff.discounts if x.group == discount.group and x is not discount]
        parts.append(phrase("stacks on other discounts"))
        if rivals:
            names = joined(Name("discount", each, tariff.id) for each in rivals)
            parts.append(phrase("but not on {names}", names=names))
    if discount.uplift:
        parts.append(phrase("uplift {percent}%", percent=discount.uplift.percent))
    return joined(parts, "; ")
