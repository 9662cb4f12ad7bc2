"""The one pricing function. Quote, bill, settle, explain, compare and reconcile all call it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache

from domain.amounts import ROUNDINGS, SEN, ZERO, Value, cut, figure, half_up, plain, rounded
from domain.errors import Held
from domain.messages import Message, Name
from domain.pricing.lines import PriceLine, line
from domain.pricing.price import Price, Share
from domain.pricing.rates import Demand, Rates, Split
from domain.pricing.unit_rate import (
    UnitRate,
    adjusted_unit_price,
    block_limit,
    subsidy_off,
    unit_rate,
)
from domain.tariff.conditions import numbers
from domain.tariff.prices import Table
from domain.tariff.schema import Tariff
from domain.tax import added_tax, contained_tax

# Few basic charges and remainders differ, and a line takes long to make.
_common_line = lru_cache(maxsize=4096)(line)


@lru_cache(maxsize=16_384)  # most households share a month, a tariff and a usage with others
def price(rates: Rates, demand: Demand, splits: tuple[Split, ...] = ()) -> Price:
    """The price of the gas of one period. Raises Held for what is missing."""
    tariff, rate = rates.tariff, unit_rate(rates, demand)
    basic, basic_line = _basic(rates, rate, demand)
    earlier = tuple(_share(split, demand) for split in splits)
    rest = demand.usage - sum(share.usage for share in earlier)
    lines = [basic_line, *map(_share_line, earlier), *_usage_lines(rates, rate, demand, rest)]
    exact = sum((each.amount for each in lines), ZERO)
    charge = int(rounded(exact, rates.rounding.charge))
    if charge < 0:
        raise Held(
            Message(
                "charge_below_zero",
                "The charge for {month} is below zero. Check its indices and subsidy.",
                month=rates.month,
            )
        )
    if charge != exact:
        lines.append(
            _common_line("rounding", charge - exact, rounding=ROUNDINGS[rates.rounding.charge])
        )
    discounts = list(_discount_lines(rates, rate, demand, basic, charge))
    lines += [*discounts, *_fee_lines(tariff, demand)]
    net = int(sum(each.amount for each in lines))
    tax = (contained_tax if tariff.tax.included else added_tax)(
        net, rates.tax_rate, rates.rounding.tax
    )
    if not tariff.tax.included:
        rounding, clause = ROUNDINGS[rates.rounding.tax], tariff.clauses.get("tax")
        working = f"{net:,} × {rates.tax_rate}"
        lines.append(line("tax", tax, working=working, rounding=rounding, clause=clause))
    return Price(
        tariff=tariff.id,
        version=tariff.effective_from,
        tariff_class=rate.table.tariff_class,
        discount=rate.discount.id if rate.discount else None,
        usage=plain(demand.usage),
        prorated_days=demand.prorated_days,
        meters=demand.meters,
        units_kw=demand.units_kw if rate.capacity else None,
        capacity=rate.capacity,
        discounted_kw=demand.discounted_kw if rate.ratio else None,
        ratio=rate.ratio,
        band=rate.band.name,
        basic=basic,
        base_unit_price=rate.band.unit,
        unit_discount=rate.unit_discount,
        average_price=rates.working.average_price if rates.working else None,
        price_change=rates.working.price_change if rates.working else None,
        adjustment=rate.adjustment,
        subsidy=rates.subsidy or None,
        unit_price=rate.unit_price,
        earlier=earlier or None,
        charge=charge,
        discount_amount=-int(sum(each.amount for each in discounts)),
        tax_rate=rates.tax_rate,
        tax_included=tariff.tax.included,
        tax=tax,
        total=net if tariff.tax.included else net + tax,
        facts=demand.facts or None,
        lines=tuple(lines),
    )


def with_other_charges(gas: Price, lines: Sequence[PriceLine], rounding: str) -> Price:
    """Adds lines that hold their own tax. The tax is rounded once, on all that bears it."""
    taxed = int(sum(each.amount for each in lines if not each.untaxed))
    tax = contained_tax(gas.total + taxed, gas.tax_rate, rounding) if taxed else gas.tax
    added = int(sum(each.amount for each in lines))
    figures = {"other_charges": added, "other_charges_tax": tax - gas.tax, "tax": tax}
    return gas.model_copy(
        update=figures | {"total": gas.total + added, "lines": (*gas.lines, *lines)}
    )


def monthly_basic(rates: Rates, rate: UnitRate, demand: Demand) -> tuple[Decimal, str]:
    """The basic charge of a whole month, with flow and quantities, and its arithmetic."""
    meters = demand.meters if rates.tariff.basic_per_meter else 1
    basic = rate.band.basic * meters
    working = figure(rate.band.basic) + (f" × {meters}" if meters > 1 else "")
    flow = rate.table.flow_basic
    priced = [] if flow is None else [(flow, Decimal(rate.capacity or 0))]
    priced += _quantities(rate.table, demand)
    for yen, quantity in priced:
        basic += rounded(yen * quantity, rates.rounding.flow)
        product = f"{figure(yen)} × {plain(quantity):f}"
        working += f" + ⌊{product}⌋" if rates.rounding.flow == "down" else f" + {product}"
    return basic, working


def _quantities(table: Table, demand: Demand) -> list[tuple[Decimal, Decimal]]:
    """Each contracted quantity after its price. Raises Held with all that are not known."""
    known = dict(demand.facts)
    if missing := [fact for fact in table.quantities if fact not in known]:
        raise Held(
            *(
                Message(
                    "quantity_missing",
                    "Record the fact {fact}, known before the period began.",
                    fact=Name("fact", fact),
                )
                for fact in missing
            )
        )
    return [(yen, sum(numbers(known[fact]) or (), ZERO)) for fact, yen in table.quantities.items()]


def _basic(rates: Rates, rate: UnitRate, demand: Demand) -> tuple[Decimal, PriceLine]:
    tariff, (basic, working) = rates.tariff, monthly_basic(rates, rate, demand)
    clause, whole = tariff.clauses.get("basic"), figure(basic)
    if not demand.prorated_days:
        return basic, _common_line(
            "basic", basic, working=None if working == whole else working, clause=clause
        )
    days, month_days = demand.prorated_days, tariff.proration.month_days
    basic = cut(basic * days / month_days, SEN)
    working = f"{whole if working == whole else f'({working})'} × {days} ÷ {month_days}"
    return basic, line("basic", basic, working=working, rounding="cut", clause=clause)


class _Part(Value, frozen=True):
    """The usage that one row of a table prices."""

    base: Decimal
    usage: Decimal
    above: Decimal | None = None
    up_to: Decimal | None = None


def _parts(rates: Rates, rate: UnitRate, demand: Demand, usage: Decimal) -> Iterator[_Part]:
    """`usage` is less than the demand's where versions share a period. Blocks shrink with it."""
    if not rate.table.blocks:
        yield _Part(rate.band.unit, usage)
        return
    tariff, above = rates.tariff, ZERO
    for block in rate.table.blocks:
        limit = block.up_to and block_limit(tariff, block.up_to, demand.prorated_days)
        if limit is not None and usage != demand.usage:
            limit = half_up(limit * usage / demand.usage, tariff.usage_step)
        if limit is None or usage <= limit:
            yield _Part(block.unit, usage - above, plain(above), limit and plain(limit))
            return
        yield _Part(block.unit, limit - above, plain(above), plain(limit))
        above = limit


def _usage_lines(
    rates: Rates, rate: UnitRate, demand: Demand, usage: Decimal
) -> Iterator[PriceLine]:
    tariff = rates.tariff
    for part in _parts(rates, rate, demand, usage):
        unit, is_block = rate.unit_price, part.above is not None
        if is_block:
            base = part.base - (rate.unit_discount or 0)
            unit = adjusted_unit_price(rates, base) - subsidy_off(rates)
        yield line(
            "usage",
            cut(unit * part.usage) if tariff.cut_usage_charge else unit * part.usage,
            working=f"{unit} × {figure(part.usage)}",
            rounding="cut" if tariff.cut_usage_charge else None,
            clause=tariff.clauses.get("charge"),
            above=part.above,
            up_to=part.up_to,
            usage=plain(part.usage) if is_block else None,
            unit_price=unit if is_block else None,
        )


def _share(split: Split, demand: Demand) -> Share:
    tariff, rate = split.rates.tariff, unit_rate(split.rates, demand)
    usage = plain(cut(demand.usage * split.days / split.period_days, tariff.usage_step))
    charge = sum(each.amount for each in _usage_lines(split.rates, rate, demand, usage))
    return Share(
        version=tariff.effective_from,
        days=split.days,
        usage=usage,
        unit_price=rate.unit_price,
        charge=int(charge),
    )


def _share_line(share: Share) -> PriceLine:
    # Over several blocks the share has no one unit price to show.
    plain_product = int(share.unit_price * share.usage) == share.charge
    working = (
        f"{share.unit_price} × {figure(share.usage)}"
        if plain_product
        else f"Σ {figure(share.usage)} m³"
    )
    return line("usage", share.charge, working=working, rounding="cut", version=share.version)


def _discount_lines(
    rates: Rates, rate: UnitRate, demand: Demand, basic: Decimal, charge: int
) -> Iterator[PriceLine]:
    """Each percentage is taken on the same charge. Yen come off after them, down to nothing."""
    stacked = (each for each in rates.tariff.discounts if each.id in demand.stacked)
    held = [each for each in (rate.discount, *stacked) if each and not each.tiers]
    left = charge
    for discount in sorted(held, key=lambda each: each.yen is not None):
        amount, working, rounding = discount.yen or 0, None, None
        if (percent := discount.percent_in(rate.band.name)) is not None:
            base = Decimal(charge)
            if discount.base == "before_fuel":
                base = basic + sum(
                    p.base * p.usage for p in _parts(rates, rate, demand, demand.usage)
                )
            amount = int(rounded(base * percent / 100, discount.rounding)) if demand.usage else 0
            working = f"{figure(base)} × {percent}%" if demand.usage else "0 m³"
            rounding = ROUNDINGS[discount.rounding]
            if discount.cap is not None:
                amount, working = min(amount, discount.cap), f"{working}, ≤ {discount.cap:,}"
        if amount > left:
            amount, working = left, f"{working or f'{amount:,}'}, ≤ {left:,}"
        left -= amount
        yield line(
            "discount",
            -amount,
            discount.name or discount.id,
            id=discount.id,
            working=working,
            rounding=rounding,
            clause=discount.clause,
        )


def _fee_lines(tariff: Tariff, demand: Demand) -> Iterator[PriceLine]:
    """A fee is never prorated. An account whose own amount is not recorded pays none."""
    for fee in tariff.fees:
        own = numbers(dict(demand.facts).get(fee.fact or "", "0")) or ()
        yen = int(sum(own)) if fee.yen is None else fee.yen
        yield line("fee", yen, fee.name or fee.id, id=fee.id, clause=fee.clause)
