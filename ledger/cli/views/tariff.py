"""One version of a tariff."""

from domain.messages import Message, Name, as_written, joined, phrase, term
from domain.pricing.working import percent
from domain.tariff.conditions import Condition
from domain.tariff.discounts import Discount, Tier
from domain.tariff.fuel import FuelTerm
from domain.tariff.prices import ALL_MONTHS
from domain.tariff.schema import Tariff
from ledger.cli.screen import print_table, say, titled
from ledger.output.titles import LOSSES, TARIFF_STATUSES, condition_in_words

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


def show_tariff(tariff: Tariff, status: str) -> None:
    """A tariff's prices, conditions, terms of payment and rulings."""
    say(
        phrase(
            "{id}  {name}  {retailer}  from {day} ({status})",
            id=tariff.id,
            name=tariff.name,
            retailer=tariff.retailer,
            day=tariff.effective_from,
            status=titled(status, TARIFF_STATUSES[status]),
        )
    )
    rate = phrase("the statutory rate") if tariff.tax.rate is None else percent(tariff.tax.rate)
    if tariff.tax.included:
        say(phrase("Prices include tax, at {rate}.", rate=rate))
    else:
        say(phrase("Prices exclude tax, at {rate}.", rate=rate))
    if tariff.general:
        _show_general(tariff, Name("tariff", tariff.general))
    say()
    _show_prices(tariff)
    say()
    _show_fuel(tariff)
    for condition in tariff.conditions:
        say(phrase("Condition: {condition}", condition=_condition(condition)))
    for discount in tariff.discounts:
        say(
            phrase(
                "Discount {id} {name}: {size}",
                id=discount.id,
                name=discount.name or "",
                size=_size(discount),
            )
        )
        for condition in discount.conditions:
            say(_condition(condition), 2)
    if terms := tariff.payment:
        given = terms.model_dump(exclude_defaults=True) | {"due_days": terms.due_days}
        say(phrase("Payment: {terms}", terms=joined(_setting(*each) for each in given.items())))
    rulings = [*tariff.rulings.values(), *(each.ruling for each in tariff.conditions)]
    rulings += [each.uplift.ruling for each in tariff.discounts if each.uplift]
    for ruling in dict.fromkeys(filter(None, rulings)):
        say(phrase("Ruling: {ruling}", ruling=as_written(ruling)))


def _show_general(tariff: Tariff, general: Name) -> None:
    months = (phrase("month {month}", month=each) for each in tariff.general_months)
    if uses := [*(_KEYS.get(key, key) for key in tariff.from_general), *months]:
        say(phrase("General tariff: {tariff}, for {uses}", tariff=general, uses=joined(uses)))
    else:
        say(phrase("General tariff: {tariff}", tariff=general))


def _show_prices(tariff: Tariff) -> None:
    print_table(
        [
            term("heading", "class"),
            term("heading", "months"),
            term("heading", "band"),
            term("heading", "up to m³"),
            term("heading", "basic"),
            term("heading", "flow basic"),
            term("heading", "unit"),
        ],
        [
            [
                table.tariff_class,
                term("months", "all")
                if table.months == ALL_MONTHS
                else ",".join(map(str, table.months)),
                *(band.name, band.up_to, band.basic, table.flow_basic, band.unit),
            ]
            for table in tariff.tables
            for band in table.bands
        ],
    )


def _show_fuel(tariff: Tariff) -> None:
    if fuel := tariff.fuel:
        weighted = [
            joined([Name("series", name), weight], " × ") for name, weight in fuel.weights.items()
        ]
        formula = phrase(
            "Fuel: {series}; base {base:,}, coefficient {coefficient}",
            series=joined([*weighted, *map(_fuel_term, fuel.terms)], " + "),
            base=fuel.base_price,
            coefficient=fuel.coefficient,
        )
        say(formula if fuel.cap is None else joined([formula, phrase("cap {cap:,}", cap=fuel.cap)]))


def _fuel_term(part: FuelTerm) -> Message:
    summed = joined((Name("series", name) for name in part.sum), " + ")
    factors = [
        joined(["(", summed, ")"], "") if len(part.sum) > 1 else summed,
        part.times and Name("series", part.times),
        None if part.weight == 1 else str(part.weight),
    ]
    return joined(filter(None, factors), " × ")


def _condition(condition: Condition) -> Message:
    loss = titled(condition.loss, LOSSES[condition.loss])
    return phrase("{condition}; loss is {loss}", condition=condition_in_words(condition), loss=loss)


def _setting(key: str, value: object) -> Message:
    if isinstance(value, bool):
        value = titled(str(value), term("answer", "yes") if value else term("answer", "no"))
    return phrase("{title} {value}", title=_KEYS.get(key, key), value=value)


def _tier(tier: Tier) -> str:
    off = "/".join(map(str, tier.off.values())) if isinstance(tier.off, dict) else str(tier.off)
    return off if tier.up_to is None else phrase("{off} (to {ratio}%)", off=off, ratio=tier.up_to)


def _size(discount: Discount) -> str:
    if discount.percent is not None:
        cap = [phrase("at most {cap:,} yen", cap=discount.cap)] if discount.cap else []
        return joined([f"{discount.percent}%", *cap])
    off = phrase("{tiers} yen off the unit price", tiers=joined(map(_tier, discount.tiers)))
    if not discount.uplift:
        return off
    return joined([off, phrase("uplift {percent}%", percent=discount.uplift.percent)], "; ")
