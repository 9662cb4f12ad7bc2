"""A tariff as tables for people."""

from domain.pricing.working import percent
from domain.tariff.fuel import FuelTerm
from domain.tariff.prices import ALL_MONTHS, Discount, Tier
from domain.tariff.schema import Tariff
from ledger.cli.screen import print_table, say


def show_tariff(tariff: Tariff, status: str) -> None:
    say(f"{tariff.id}  {tariff.name}  {tariff.retailer}  from {tariff.effective_from} ({status})")
    rate = "the statutory rate" if tariff.tax.rate is None else percent(tariff.tax.rate)
    say(f"Prices {'include' if tariff.tax.included else 'exclude'} tax, at {rate}.")
    if tariff.general:
        gives = [*tariff.from_general, *(f"month {month}" for month in tariff.general_months)]
        say(f"General tariff: {tariff.general}" + (f", for {', '.join(gives)}" if gives else ""))
    say()
    print_table(
        ["class", "months", "band", "up to m³", "basic", "flow basic", "unit"],
        [
            [
                table.tariff_class,
                "all" if table.months == ALL_MONTHS else ",".join(map(str, table.months)),
                *(band.name, band.up_to, band.basic, table.flow_basic, band.unit),
            ]
            for table in tariff.tables
            for band in table.bands
        ],
    )
    say()
    if fuel := tariff.fuel:
        series = " + ".join(
            [*(f"{n} × {w}" for n, w in fuel.weights.items()), *map(_term, fuel.terms)]
        )
        cap = f", cap {fuel.cap:,}" if fuel.cap is not None else ""
        say(f"Fuel: {series}; base {fuel.base_price:,}, coefficient {fuel.coefficient}{cap}")
    for condition in tariff.conditions:
        say(f"Condition: {condition}; loss is {condition.loss}")
    for discount in tariff.discounts:
        say(f"Discount {discount.id} {discount.name or ''}: {_size(discount)}")
        for condition in discount.conditions:
            say(f"  {condition}; loss is {condition.loss}")
    if terms := tariff.payment:
        given = terms.model_dump(exclude_defaults=True) | {"due_days": terms.due_days}
        say("Payment: " + ", ".join(f"{key} {value}" for key, value in given.items()))
    rulings = [*tariff.rulings.values(), *(each.ruling for each in tariff.conditions)]
    rulings += [each.uplift.ruling for each in tariff.discounts if each.uplift]
    for ruling in dict.fromkeys(filter(None, rulings)):
        say(f"Ruling: {ruling}")


def _term(term: FuelTerm) -> str:
    summed = f"({' + '.join(term.sum)})" if len(term.sum) > 1 else term.sum[0]
    weight = None if term.weight == 1 else str(term.weight)
    return " × ".join(filter(None, [summed, term.times, weight]))


def _tier(tier: Tier) -> str:
    off = "/".join(map(str, tier.off.values())) if isinstance(tier.off, dict) else str(tier.off)
    return off if tier.up_to is None else f"{off} (to {tier.up_to}%)"


def _size(discount: Discount) -> str:
    if discount.percent is not None:
        return f"{discount.percent}%" + (f", at most {discount.cap:,} yen" if discount.cap else "")
    uplift = f"; uplift {discount.uplift.percent}%" if discount.uplift else ""
    return f"{', '.join(map(_tier, discount.tiers))} yen off the unit price{uplift}"
