"""A price, step by step: from the import prices to the total, with roundings and clauses."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from domain.amounts import ROUNDINGS, ZERO, figure, half_up
from domain.messages import Message, Name, as_written
from domain.pricing.calculation import monthly_basic
from domain.pricing.lines import LineKind, PriceLine
from domain.pricing.price import Price
from domain.pricing.rates import Rates
from domain.pricing.steps import Step
from domain.pricing.unit_rate import UnitRate, fuel_term, subsidy_off, unit_rate
from domain.tariff.fuel import windows
from domain.tariff.schema import Tariff

# Rulings of the ledger itself, where tariffs leave the matter to general terms.
RULINGS = {
    "proration": Message(
        "ruling_proration",
        "General terms: a short or long period pays the basic charge by the day.",
    ),
    "estimate": Message(
        "ruling_estimate",
        "General terms: an unread period repeats the one before, and is trued up later.",
    ),
    "split": Message(
        "ruling_split",
        "The earlier version prices its days' share of the usage. One basic charge applies.",
    ),
    "tax_change": Message(
        "ruling_tax_change",
        "Supply from before a change of tax keeps the old rate and version that month.",
    ),
    "subsidy": Message("ruling_subsidy", "The subsidy comes off the unit price after that is cut."),
    "late_notice": Message(
        "ruling_late_notice",
        "After late notice, the period in which the condition failed is re-rated whole.",
    ),
}


def arithmetic(text: str) -> Message:
    """A working that is figures and signs alone, and so the same in every language."""
    return Message("arithmetic", "{text}", text=text)


def cited(tariff: Tariff, step: Step) -> Step:
    """The step with the clause and the ruling that the tariff or the ledger has for it."""
    clauses: dict[str, str] = {str(name): text for name, text in tariff.clauses.items()}
    rulings: dict[str, str] = {str(name): text for name, text in tariff.rulings.items()}
    return replace(
        step,
        clause=step.clause or quoted(clauses.get(step.name)),
        ruling=step.ruling or quoted(rulings.get(step.name)) or RULINGS.get(step.name),
    )


def quoted(text: str | None) -> Message | None:
    """A tariff's own words, if it has any."""
    return as_written(text) if text else None


def price_steps(price: Price, rates: Rates) -> list[Step]:
    """The steps of a price. Results come from `price`; `rates` supplies the tariff's figures."""
    rate = unit_rate(rates, price.demand())
    steps = [
        *fuel_steps(rates),
        *_row_steps(price, rates, rate),
        *_unit_price_steps(price, rates),
        *_basic_steps(price, rates, rate),
        *_charge_steps(price, rates),
        *_total_steps(price, rates),
    ]
    return [cited(rates.tariff, step) for step in steps]


def fuel_steps(rates: Rates) -> Iterator[Step]:
    """From the month's indices to the price change."""
    fuel, working = rates.fuel, rates.working
    if not (fuel and working):
        return
    if fuel.announced:
        yield Step("adjustment", _series(fuel.announced, rates.month), figure(fuel_term(rates)))
        return
    terms = []
    for name, value in working.values.items():
        spans = windows(fuel, name, rates.month)
        if name in fuel.weights:
            tens = figure(half_up(value, 10))
            text = f"{spans[0][0]} – {spans[0][1]}: {figure(value)}"
            yield Step("import_price", _series(name, text), tens, "half_up", "10")
            terms.append(f"{tens} × {fuel.weights[name]}")
        else:
            months = " + ".join(first for first, _ in spans)
            months = f"({months}) ÷ {len(spans)}" if len(spans) > 1 else months
            latest = "≤ " if fuel.series[name].carry_forward else ""
            yield Step("import_price", _series(name, f"{latest}{months}"), figure(value))
    for each in fuel.terms:
        summed = " + ".join(figure(working.values[name]) for name in each.sum)
        factors = [f"({summed})" if len(each.sum) > 1 else summed]
        factors += [figure(working.values[each.times])] if each.times else []
        terms.append(" × ".join(factors + ([str(each.weight)] if each.weight != 1 else [])))
    text, average = (
        f"{' + '.join(terms)} = {figure(working.weighted_sum)}",
        working.average_price or 0,
    )
    yield Step("average_price", arithmetic(text), figure(working.rounded), "half_up", "10")
    if working.rounded != average:
        above = Message("working_cap", "{price} > cap", price=figure(working.rounded))
        yield Step("cap", above, figure(average))
    text = f"{average:,} − {figure(fuel.base_price)} = {figure(average - fuel.base_price)}"
    rounding = ROUNDINGS.get(rates.rounding.price_change)
    yield Step(
        "price_change",
        arithmetic(text),
        figure(working.price_change or 0),
        rounding,
        rounding and "100",
    )


def _series(name: str, text: str) -> Message:
    return Message("working_series", "{series} {text}", series=Name("series", name), text=text)


def _named(name: str, text: str) -> Message:
    return Message("working_named", "{name}: {text}", name=name, text=text)


def _row_steps(price: Price, rates: Rates, rate: UnitRate) -> Iterator[Step]:
    days, month_days = price.prorated_days, rates.tariff.proration.month_days
    usage = f"{figure(price.usage)} m³" + (f" × {month_days} ÷ {days}" if days else "")
    limit = f" ≤ {figure(rate.band.up_to)}" if rate.band.up_to is not None else ""
    yield Step(
        "band",
        arithmetic(f"{rates.month}: {usage}{limit}"),
        price.band or price.tariff_class or "–",
    )
    if price.capacity:
        text = f"Σ ({price.units_kw}) kW × 3.6 ÷ {rates.heat_value}"
        yield Step("capacity", arithmetic(text), str(price.capacity), "cut", "1")
    if price.unit_discount is not None and rate.discount:
        clause, base = quoted(rate.discount.clause), price.base_unit_price
        if price.ratio:
            text = f"(Σ ({price.discounted_kw}) kW × 3.6 ÷ {rates.heat_value}) ÷ {price.capacity}"
            yield Step("ratio", arithmetic(text), f"{price.ratio}%", "up", "1%", clause)
        named = _named(
            Name("discount", rate.discount.id, price.tariff), f"{base} − {price.unit_discount}"
        )
        yield Step("unit_discount", named, str(base - price.unit_discount), clause=clause)


def adjustment_arithmetic(rates: Rates) -> str:
    """What the fuel adjustment adds to a base unit price."""
    if not (rates.fuel and rates.working) or rates.fuel.announced:
        return figure(fuel_term(rates))
    taxed = f" × {figure(1 + rates.tax_rate)}" if rates.tariff.tax.included else ""
    return f"{rates.fuel.coefficient} × {rates.working.price_change:,} ÷ 100{taxed}"


def _unit_price_steps(price: Price, rates: Rates) -> Iterator[Step]:
    base = price.base_unit_price - (price.unit_discount or 0)
    adjusted, added = base + (price.adjustment or ZERO), adjustment_arithmetic(rates)
    if not rates.fuel:
        yield Step("unit_price", arithmetic(str(base)), str(adjusted))
    elif rates.rounding.adjustment == "sum":
        text = f"{base} + {added} = {figure(base + fuel_term(rates))}"
        yield Step("unit_price", arithmetic(text), str(adjusted), "cut", "0.01")
    else:
        text, rounding = (
            f"{added} = {figure(fuel_term(rates))}",
            ROUNDINGS[rates.rounding.adjustment],
        )
        yield Step("adjustment", arithmetic(text), str(price.adjustment), rounding, "0.01")
        yield Step("unit_price", arithmetic(f"{base} + {price.adjustment}"), str(adjusted))
    if price.subsidy:
        if not price.tax_included:
            text = f"{price.subsidy} ÷ {figure(1 + price.tax_rate)}"
            yield Step(
                "subsidy_without_tax", arithmetic(text), str(subsidy_off(rates)), "up", "0.01"
            )
        yield Step(
            "subsidy", arithmetic(f"{adjusted} − {subsidy_off(rates)}"), str(price.unit_price)
        )


def _basic_steps(price: Price, rates: Rates, rate: UnitRate) -> Iterator[Step]:
    monthly, text = monthly_basic(rates, rate, price.demand())
    flows = rate.table.flow_basic is not None or rate.table.quantities
    rounding = ROUNDINGS.get(rates.rounding.flow) if flows else None
    yield Step("basic", arithmetic(text), figure(monthly), rounding, rounding and "1")
    if days := price.prorated_days:
        text = f"{figure(monthly)} × {days} ÷ {rates.tariff.proration.month_days}"
        yield Step("proration", arithmetic(text), figure(price.basic), "cut", "0.01")


def _charge_steps(price: Price, rates: Rates) -> Iterator[Step]:
    lines = [each for each in price.lines if each.kind == "usage"]
    shares, parts = price.earlier or (), [figure(price.basic)]
    for share, each in zip(shares, lines, strict=False):
        said = Message(
            "working_split",
            "{version}, {days} d: {text}",
            version=share.version,
            days=share.days,
            text=each.working,
        )
        yield Step("split", said, figure(share.charge), "cut", "1")
    for each in lines[len(shares) :]:
        product = f"⌊{each.working}⌋" if rates.tariff.cut_usage_charge else each.working or ""
        if each.above is not None:
            limits = f"{figure(each.above)} – {'' if each.up_to is None else figure(each.up_to)} m³"
            yield Step("block", arithmetic(f"{limits}: {product}"), figure(each.amount))
        parts.append(product if each.above is None else figure(each.amount))
    text = " + ".join([*parts, *(f"{share.charge:,}" for share in shares)])
    if not rates.tariff.cut_usage_charge:
        text += f" = {figure(price.basic + sum(each.amount for each in lines))}"
    yield Step(
        "charge", arithmetic(text), figure(price.charge), ROUNDINGS[rates.rounding.charge], "1"
    )


# The step that a line makes after the charge. The kinds before it are within the charge.
_STEP_OF_LINE: dict[LineKind, str | None] = {
    "basic": None,
    "usage": None,
    "rounding": None,
    "discount": "discount",
    "fee": "fee",
    "tax": "tax",
    "charge": "other_charge",
}


def _total_steps(price: Price, rates: Rates) -> Iterator[Step]:
    total = f"{price.charge:,}"
    for each in price.lines:
        if name := _STEP_OF_LINE[each.kind]:
            yield _line_step(name, each, price)
            total += f" {'−' if each.amount < 0 or each.kind == 'discount' else '+'} {figure(abs(each.amount))}"
    yield Step("total", arithmetic(total), figure(price.total))
    if price.tax_included or price.other_charges_tax:
        taxed = next((x.total for x in price.by_class() if x.tax_class == price.tax_rate), 0)
        text = f"{taxed:,} × {price.tax_rate} ÷ {figure(1 + price.tax_rate)}"
        yield Step("tax", arithmetic(text), figure(price.tax), ROUNDINGS[rates.rounding.tax], "1")


def _line_step(name: str, each: PriceLine, price: Price) -> Step:
    discount = each.kind == "discount"
    result = figure(-each.amount if discount else each.amount)
    text = each.working or result
    label = Name("discount", each.id or "", price.tariff) if discount else each.name
    said = _named(label, text) if each.id else arithmetic(text)
    return Step(name, said, result, each.rounding, each.rounding and "1", quoted(each.clause))


def percent(rate: Decimal) -> str:
    """A rate such as 0.1, as 10%."""
    return f"{figure(rate * 100)}%"
