"""A price, step by step: from the import prices to the total, with roundings and clauses."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from domain.amounts import ZERO, figure, half_up
from domain.pricing.price import (
    Demand,
    Price,
    Rates,
    fuel_term,
    monthly_basic,
    subsidy_off,
    unit_rate,
)
from domain.pricing.steps import Rounding, Step
from domain.tariff.fuel import windows
from domain.tariff.schema import Tariff

# Rulings of the ledger itself, where tariffs leave the matter to general terms.
RULINGS = {
    "proration": "General terms: a short or long period pays the basic charge by the day.",
    "estimate": "General terms: an unread period repeats the one before, and is trued up later.",
    "split": "The earlier version prices its days' share of the usage. One basic charge applies.",
    "tax_change": "Supply from before a change of tax keeps the old rate and version that month.",
    "subsidy": "The subsidy comes off the unit price after that is cut.",
    "late_notice": "After late notice, the period in which the condition failed is re-rated whole.",
}


def cited(tariff: Tariff, step: Step) -> Step:
    clauses: dict[str, str] = {str(name): text for name, text in tariff.clauses.items()}
    rulings: dict[str, str] = {str(name): text for name, text in tariff.rulings.items()}
    return replace(
        step,
        clause=step.clause or clauses.get(step.name),
        ruling=step.ruling or rulings.get(step.name) or RULINGS.get(step.name),
    )


def price_steps(price: Price, rates: Rates) -> list[Step]:
    """Results come from `price`. `rates` supplies the tariff's figures and words."""
    steps = [*fuel_steps(rates), *_unit_steps(price, rates), *_total_steps(price, rates.tariff)]
    return [cited(rates.tariff, step) for step in steps]


def fuel_steps(rates: Rates) -> Iterator[Step]:
    fuel, working = rates.fuel, rates.working
    if not (fuel and working):
        return
    terms = []
    for name, value in working.values.items():
        spans = windows(fuel, name, rates.month)
        if name in fuel.weights:
            rounded = figure(half_up(value, 10))
            text = f"{name} {spans[0][0]} – {spans[0][1]}: {figure(value)}"
            yield Step("import_price", text, rounded, "half_up", "10")
            terms.append(f"{rounded} × {fuel.weights[name]}")
        else:
            months = " + ".join(first for first, _ in spans)
            months = f"({months}) ÷ {len(spans)}" if len(spans) > 1 else months
            latest = "≤ " if fuel.series[name].carry_forward else ""
            yield Step("import_price", f"{name} {latest}{months}", figure(value))
    for term in fuel.terms:
        summed = " + ".join(figure(working.values[name]) for name in term.sum)
        factors = [f"({summed})" if len(term.sum) > 1 else summed]
        factors += [figure(working.values[term.times])] if term.times else []
        terms.append(" × ".join(factors + ([str(term.weight)] if term.weight != 1 else [])))
    text = f"{' + '.join(terms)} = {figure(working.weighted_sum)}"
    yield Step("average_price", text, figure(working.rounded), "half_up", "10")
    if working.rounded != working.average_price:
        yield Step("cap", f"{figure(working.rounded)} > cap", figure(working.average_price))
    change = figure(working.average_price - fuel.base_price)
    text = f"{working.average_price:,} − {figure(fuel.base_price)} = {change}"
    yield Step("price_change", text, figure(working.price_change), "cut", "100")


def _unit_steps(price: Price, rates: Rates) -> Iterator[Step]:
    tariff, days = rates.tariff, price.prorated_days
    month_days, base = tariff.proration.month_days, price.base_unit_price
    demand = Demand(
        price.usage,
        price.tariff_class,
        price.discount,
        days,
        price.meters,
        price.units_kw,
        price.discounted_kw,
    )
    rate = unit_rate(rates, demand)
    usage = f"{figure(price.usage)} m³" + (f" × {month_days} ÷ {days}" if days else "")
    limit = f" ≤ {figure(rate.band.up_to)}" if rate.band.up_to is not None else ""
    yield Step("band", f"{rates.month}: {usage}{limit}", price.band or price.tariff_class or "–")
    if price.capacity:
        text = f"Σ ({price.units_kw}) kW × 3.6 ÷ {rates.heat_value}"
        yield Step("capacity", text, str(price.capacity), "cut", "1")
    if price.unit_discount is not None and rate.discount:
        clause = rate.discount.clause
        if price.ratio:
            text = f"(Σ ({price.discounted_kw}) kW × 3.6 ÷ {rates.heat_value}) ÷ {price.capacity}"
            yield Step("ratio", text, f"{price.ratio}%", "up", "1%", clause)
        text, base = f"{price.discount}: {base} − {price.unit_discount}", base - price.unit_discount
        yield Step("unit_discount", text, str(base), clause=clause)
    adjusted = base + (price.adjustment or ZERO)
    if rates.fuel:
        taxed = f" × {figure(1 + price.tax_rate)}" if price.tax_included else ""
        text = f"{base} + {rates.fuel.coefficient} × {price.price_change:,} ÷ 100{taxed}"
        text += f" = {figure(base + fuel_term(rates))}"
        yield Step("unit_price", text, str(adjusted), "cut", "0.01")
    else:
        yield Step("unit_price", str(base), str(adjusted))
    if price.subsidy:
        if not price.tax_included:
            text = f"{price.subsidy} ÷ {figure(1 + price.tax_rate)}"
            yield Step("subsidy_without_tax", text, str(subsidy_off(rates)), "up", "0.01")
        yield Step("subsidy", f"{adjusted} − {subsidy_off(rates)}", str(price.unit_price))
    monthly = figure(monthly_basic(tariff, rate, price.meters))
    text = figure(rate.band.basic)
    text += f" × {price.meters}" if tariff.basic_per_meter and price.meters > 1 else ""
    if rate.table.flow_basic is None:
        yield Step("basic", text, monthly)
    else:
        text += f" + ⌊{figure(rate.table.flow_basic)} × {price.capacity}⌋"
        yield Step("basic", text, monthly, "cut", "1")
    if days:
        yield Step(
            "proration", f"{monthly} × {days} ÷ {month_days}", figure(price.basic), "cut", "0.01"
        )


def _total_steps(price: Price, tariff: Tariff) -> Iterator[Step]:
    usage, shares = price.usage, ""
    for share in price.earlier or ():
        text = f"{share.version}, {share.days} d: {share.unit_price} × {figure(share.usage)}"
        yield Step("split", text, figure(share.charge), "cut", "1")
        usage, shares = usage - share.usage, f"{shares} + {share.charge:,}"
    product = f"{price.unit_price} × {figure(usage)}"
    if tariff.cut_usage_charge:
        text = f"{figure(price.basic)} + ⌊{product}⌋{shares}"
    else:
        exact = price.basic + price.unit_price * usage + sum(s.charge for s in price.earlier or ())
        text = f"{figure(price.basic)} + {product}{shares} = {figure(exact)}"
    yield Step("charge", text, figure(price.charge), "cut", "1")
    discount, net = tariff.discount(price.discount), price.charge - price.discount_amount
    total = f"{price.charge:,}"
    if discount and discount.percent is not None:
        text = f"{price.charge:,} × {discount.percent}%" if price.usage else "0 m³"
        text += f", ≤ {discount.cap:,}" if discount.cap is not None else ""
        rounding: Rounding = "up" if discount.rounding == "up" else "cut"
        amount = figure(price.discount_amount)
        yield Step("discount", f"{discount.id}: {text}", amount, rounding, "1", discount.clause)
        total += f" − {amount}"
    if price.tax_included:
        yield Step("total", total, figure(price.total))
        text = f"{net:,} × {price.tax_rate} ÷ {figure(1 + price.tax_rate)}"
        yield Step("tax", text, figure(price.tax), "cut", "1")
    else:
        yield Step("tax", f"{net:,} × {price.tax_rate}", figure(price.tax), "cut", "1")
        yield Step("total", f"{total} + {price.tax:,}", figure(price.total))


def percent(rate: Decimal) -> str:
    return f"{figure(rate * 100)}%"
