"""A price, step by step: from the import prices to the total, with roundings and clauses."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from domain.amounts import ROUNDINGS, ZERO, figure
from domain.messages import Message, Name, as_written
from domain.pricing.calculation import monthly_basic
from domain.pricing.fuel_working import adjustment_arithmetic, fuel_steps
from domain.pricing.lines import LINE_KINDS, PriceLine
from domain.pricing.price import Price
from domain.pricing.rates import Rates
from domain.pricing.steps import Step, arithmetic
from domain.pricing.unit_rate import UnitRate, fuel_term, subsidy_off, unit_rate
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
    "prorated_block": Message(
        "ruling_prorated_block",
        "In a prorated period, each block's limit is prorated too, half up to the usage step.",
    ),
    "prorated_fee": Message("ruling_prorated_fee", "A fee is charged whole in a prorated period."),
    "subsidy": Message("ruling_subsidy", "The subsidy comes off the unit price after that is cut."),
    "late_notice": Message(
        "ruling_late_notice",
        "After late notice, the period in which the condition failed is re-rated whole.",
    ),
}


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
        *fuel_steps(rates, price),
        *_row_steps(price, rates, rate),
        *_unit_price_steps(price, rates, rate),
        *_basic_steps(price, rates, rate),
        *_charge_steps(price, rates),
        *_total_steps(price, rates),
    ]
    return [cited(rates.tariff, step) for step in steps]


def _named(name: str, text: str) -> Message:
    return Message("working_named", "{name}: {text}", name=name, text=text)


def _row_steps(price: Price, rates: Rates, rate: UnitRate) -> Iterator[Step]:
    days, month_days = price.prorated_days, rates.tariff.proration.month_days
    usage = f"{figure(price.usage)} m³" + (f" × {month_days} ÷ {days}" if days else "")
    limit = f" ≤ {figure(rate.band.up_to)}" if rate.band.up_to is not None else ""
    if rate.table.bands:
        chosen = price.band or price.tariff_class or "–"
        yield Step("band", arithmetic(f"{rates.month}: {usage}{limit}"), chosen)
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


def _in_block(block: PriceLine | None, text: str) -> Message:
    return _named(block.limits, text) if block and block.limits else arithmetic(text)


def _unit_price_steps(price: Price, rates: Rates, rate: UnitRate) -> Iterator[Step]:
    """The one unit price of a band, or that of each block which the usage reaches."""
    blocks = zip((x for x in price.lines if x.above is not None), rate.table.blocks, strict=False)
    rows: list[tuple[PriceLine | None, Decimal, Decimal]] = [
        (line, block.unit, line.unit_price or ZERO) for line, block in blocks
    ] or [(None, price.base_unit_price, price.unit_price)]
    added, off = adjustment_arithmetic(rates), subsidy_off(rates)
    rounding = ROUNDINGS.get(rates.rounding.adjustment) if rates.fuel else None
    if rounding:
        text = f"{added} = {figure(fuel_term(rates))}"
        yield Step("adjustment", arithmetic(text), str(price.adjustment), rounding, "0.01")
    for block, listed, final in rows:
        base = listed - (price.unit_discount or 0)
        adjusted = str(final + off if block else base + (price.adjustment or ZERO))
        if rounding:
            yield Step("unit_price", _in_block(block, f"{base} + {price.adjustment}"), adjusted)
        elif rates.fuel:
            text = f"{base} + {added} = {figure(base + fuel_term(rates))}"
            yield Step("unit_price", _in_block(block, text), adjusted, "cut", "0.01")
        elif not block:
            yield Step("unit_price", arithmetic(str(base)), adjusted)
        if price.subsidy:
            if not price.tax_included and block is rows[0][0]:
                text = f"{price.subsidy} ÷ {figure(1 + price.tax_rate)}"
                yield Step("subsidy_without_tax", arithmetic(text), str(off), "up", "0.01")
            yield Step("subsidy", _in_block(block, f"{adjusted} − {off}"), str(final))


def _basic_steps(price: Price, rates: Rates, rate: UnitRate) -> Iterator[Step]:
    monthly, text = monthly_basic(rates, rate, price.demand())
    flows = rate.table.flow_basic is not None or rate.table.quantities
    rounding = ROUNDINGS.get(rates.rounding.flow) if flows else None
    result = figure(monthly if price.prorated_days else price.basic)
    yield Step("basic", arithmetic(text), result, rounding, rounding and "1")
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
            ruling = RULINGS["prorated_block"] if price.prorated_days else None
            yield Step("block", _in_block(each, product), figure(each.amount), ruling=ruling)
        parts.append(product if each.above is None else figure(each.amount))
    text = " + ".join([*parts, *(f"{share.charge:,}" for share in shares)])
    if not rates.tariff.cut_usage_charge:
        text += f" = {figure(price.basic + sum(each.amount for each in lines))}"
    yield Step(
        "charge", arithmetic(text), figure(price.charge), ROUNDINGS[rates.rounding.charge], "1"
    )


def _total_steps(price: Price, rates: Rates) -> Iterator[Step]:
    total = f"{price.charge:,}"
    for each in price.lines:
        if name := LINE_KINDS[each.kind].step:
            yield _line_step(name, each, price)
            sign = "−" if each.amount < 0 or each.kind == "discount" else "+"
            total += f" {sign} {figure(abs(each.amount))}"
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
    ruling = RULINGS.get(f"prorated_{name}") if price.prorated_days else None
    to = each.rounding and "1"
    return Step(name, said, result, each.rounding, to, quoted(each.clause), ruling)


def percent(rate: Decimal) -> str:
    """A rate such as 0.1, as 10%."""
    return f"{figure(rate * 100)}%"
