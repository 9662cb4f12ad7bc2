"""The fuel adjustment, step by step: from a month's indices to what it adds to a unit price."""

from collections.abc import Iterator

from domain.amounts import ROUNDINGS, figure, half_up
from domain.dates import Month
from domain.messages import Message, Name
from domain.pricing.price import Price
from domain.pricing.rates import Rates
from domain.pricing.steps import Step, arithmetic
from domain.pricing.unit_rate import fuel_term
from domain.tariff.fuel import Fuel, FuelWorking, windows


def fuel_steps(rates: Rates, stored: Price | None = None) -> Iterator[Step]:
    """From the month's indices to the price change. A `stored` price supplies the results."""
    fuel, working = rates.fuel, rates.working
    if not (fuel and working):
        return
    if fuel.announced:
        yield Step("adjustment", _series(fuel.announced, rates.month), figure(fuel_term(rates)))
        return
    yield from _import_prices(fuel, working, rates.month)
    results = stored or working
    average, change = results.average_price or 0, results.price_change or 0
    summed = arithmetic(f"{_formula(fuel, working)} = {figure(working.weighted_sum)}")
    capped = fuel.cap is not None and working.rounded > fuel.cap
    yield Step(
        "average_price", summed, figure(working.rounded if capped else average), "half_up", "10"
    )
    if capped:
        above = Message("working_cap", "{price} > cap", price=figure(working.rounded))
        yield Step("cap", above, figure(average))
    text = f"{average:,} − {figure(fuel.base_price)} = {figure(average - fuel.base_price)}"
    rounding = ROUNDINGS.get(rates.rounding.price_change)
    yield Step("price_change", arithmetic(text), figure(change), rounding, rounding and "100")


def adjustment_arithmetic(rates: Rates) -> str:
    """What the fuel adjustment adds to a base unit price."""
    if not (rates.fuel and rates.working) or rates.fuel.announced:
        term = fuel_term(rates)
        return f"({figure(term)})" if term < 0 else figure(term)
    taxed = f" × {figure(1 + rates.tax_rate)}" if rates.tariff.tax.included else ""
    return f"{rates.fuel.coefficient} × {rates.working.price_change:,} ÷ 100{taxed}"


def _import_prices(fuel: Fuel, working: FuelWorking, month: Month) -> Iterator[Step]:
    for name, value in working.values.items():
        spans = windows(fuel, name, month)
        if name in fuel.weights:
            said = _series(name, f"{spans[0][0]} – {spans[0][1]}: {figure(value)}")
            yield Step("import_price", said, figure(half_up(value, 10)), "half_up", "10")
        else:
            months = " + ".join(first for first, _ in spans)
            months = f"({months}) ÷ {len(spans)}" if len(spans) > 1 else months
            latest = "≤ " if fuel.series[name].carry_forward else ""
            yield Step("import_price", _series(name, f"{latest}{months}"), figure(value))


def _formula(fuel: Fuel, working: FuelWorking) -> str:
    values = working.values
    terms = [f"{figure(half_up(values[name], 10))} × {w}" for name, w in fuel.weights.items()]
    for each in fuel.terms:
        summed = " + ".join(figure(values[name]) for name in each.sum)
        factors = [f"({summed})" if len(each.sum) > 1 else summed]
        factors += [figure(values[each.times])] if each.times else []
        terms.append(" × ".join(factors + ([str(each.weight)] if each.weight != 1 else [])))
    return " + ".join(terms)


def _series(name: str, text: str) -> Message:
    return Message("working_series", "{series} {text}", series=Name("series", name), text=text)
