"""The price on a bill: its unit price, each of its lines, and its tax."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from domain.amounts import ZERO, figure
from domain.messages import Name
from domain.pricing.calculation import monthly_basic
from domain.pricing.lines import LINE_KINDS, LineKind, PriceLine
from domain.pricing.price import Price
from domain.pricing.rates import Rates
from domain.pricing.unit_rate import subsidy_off, unit_rate
from domain.tax import Taxed
from ledger.documents import frame, words
from ledger.documents.marks import KEPT
from ledger.documents.rows import Column, even
from ledger.documents.sheet import Sheet
from ledger.documents.words import _, per_cent, sen, volume, yen
from ledger.i18n import JAPANESE, Language, names_in

Cells = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Charges:
    """A price in words: a heading, three tables, and footnotes."""

    heading: str
    unit_price: dict[str, str]
    lines: list[Cells]
    taxes: list[Cells]
    notes: list[str]


@lru_cache(KEPT)  # most households share a month, a tariff and a usage with others
def charges_of(price: Price, rates: Rates, early: bool) -> Charges:
    """Words a price. `early` says that it is an early price (早収料金)."""
    language = JAPANESE.with_names(names_in([rates.tariff]))
    total = _("Early price, with tax") if early else _("Gas, with tax")
    if price.other_charges is not None:
        total = _("Gas and other charges, with tax")
    return Charges(
        heading=_("Your charges on {plan}", plan=plan(price, language)),
        unit_price=_unit_price(price, rates),
        lines=[*_rows(price, rates, language), (total, "", yen(price.total))],
        taxes=[
            (words.subject_to(of), yen(amount - tax), yen(tax), yen(amount))
            for of, amount, tax in price.by_class() or [Taxed(price.tax_rate)]
        ],
        notes=list(_notes(price, language)),
    )


def draw_charges(sheet: Sheet, charges: Charges) -> None:
    """Draws the heading and the tables."""
    sheet.heading(charges.heading)
    if charges.unit_price:
        sheet.table(even(*charges.unit_price), [tuple(charges.unit_price.values())])
        sheet.y += 1.5
    columns = (
        Column(_("Charged for"), 52),
        Column(_("How it is worked out"), 96, size=8),
        frame.amount_column(),
    )
    sheet.table(columns, charges.lines, total=True)
    sheet.y += 1.5
    titles = (_("Amount before tax"), _("Tax on it"), _("Amount with its tax"))
    sheet.table(even(frame.rate_title(), *titles), charges.taxes)


def plan(price: Price, language: Language) -> str:
    """The name of a price's tariff, with its class."""
    name, kind = language(Name("tariff", price.tariff)), price.tariff_class
    if kind is None:
        return name
    return f"{name} " + (_("class no. {number}", number=kind) if kind.isdecimal() else kind)


def _has_blocks(price: Price) -> bool:
    return any(each.above is not None for each in price.lines)


def _unit_price(price: Price, rates: Rates) -> dict[str, str]:
    """The steps to the unit price. With blocks, only those that every block shares."""
    steps = {}
    if price.unit_discount:
        steps[_("Discount a m³")] = sen(-price.unit_discount)
    if price.adjustment is not None:
        steps[_("Fuel adjustment a m³")] = sen(price.adjustment, signed=True)
    if off := subsidy_off(rates):
        steps[_("Government's subsidy a m³")] = sen(-off)
    if _has_blocks(price):
        return {_("{step}, within each unit price", step=k): v for k, v in steps.items()}
    result = _("Unit price a m³, with tax")
    if not price.tax_included:
        result = _("Unit price a m³, before tax")
    base = _("Base price a m³")
    return {base: sen(price.base_unit_price), **steps, result: sen(price.unit_price)}


def _rows(price: Price, rates: Rates, language: Language) -> Iterator[Cells]:
    """A row for each line, in order. The blocks of the usage charge share one row."""
    for are_blocks, lines in groupby(price.lines, lambda each: each.above is not None):
        if are_blocks:
            yield _blocks(list(lines))
            continue
        for line in lines:
            worded = _WORKINGS.get(line.kind)
            working = (worded and worded(line, price, rates)) or line.working or ""
            if not LINE_KINDS[line.kind].gas:
                working = words.subject_to(line.untaxed or price.tax_rate)
                if not line.untaxed:
                    working = _("{rate}, tax included", rate=working)
            yield _name(line, price, language), working, _amount(line)


def _name(line: PriceLine, price: Price, language: Language) -> str:
    if line.kind == "usage" and price.earlier:
        if line.version:
            return _("{name}, before the revision", name=line.name)
        return _("{name}, after the revision", name=line.name)
    return language(line.title)


def _amount(line: PriceLine) -> str:
    exact = line.kind in ("basic", "usage") and not line.version
    return sen(line.amount) if exact or line.amount % 1 else yen(int(line.amount))


def _blocks(lines: Sequence[PriceLine]) -> Cells:
    workings = [
        f"{JAPANESE(x.limits or '')}　{sen(x.unit_price or ZERO)} × {volume(x.usage or ZERO)}"
        f" ＝ {sen(x.amount)}"
        for x in lines
    ]
    return lines[0].name, "\n".join(workings), sen(sum((x.amount for x in lines), ZERO))


def _basic(line: PriceLine, price: Price, rates: Rates) -> str:
    tariff, demand = rates.tariff, price.demand()
    rate = unit_rate(rates, demand)
    monthly, table = [sen(rate.band.basic)], rate.table
    if tariff.basic_per_meter and price.meters > 1:
        monthly[0] += _(" × {count} meters", count=price.meters)
    if table.flow_basic is not None:
        monthly.append(
            _(
                "flow {price} × capacity {capacity} m³ an hour",
                price=sen(table.flow_basic),
                capacity=price.capacity or 0,
            )
        )
    for fact, value in demand.facts:
        if fact in table.quantities:
            name = tariff.facts[fact].name or fact
            monthly.append(f"{sen(table.quantities[fact])} × {name} {value}")
    parts = [_("Table {band}", band=price.band)] if price.band else []
    if monthly != [sen(rate.band.basic)]:
        parts.append(" ＋ ".join(monthly))
    if price.prorated_days:
        parts.append(
            _(
                "By the day: {whole} × {days} ÷ {month_days}",
                whole=sen(monthly_basic(rates, rate, demand)[0]),
                days=price.prorated_days,
                month_days=tariff.proration.month_days,
            )
        )
    return "　".join(parts)


def _usage(line: PriceLine, price: Price, rates: Rates) -> str:
    usage = price.usage
    for share in price.earlier or ():
        usage -= share.usage
        if share.version == line.version:
            used = volume(share.usage)
            if not _has_blocks(price):
                used = f"{sen(share.unit_price)} × {used}"
            return _("{used}, for {days} days", used=used, days=share.days)
    used = f"{sen(price.unit_price)} × {volume(usage)}"
    if price.earlier:
        return _("{used}, as revised on {day}", used=used, day=price.version)
    return used


def _rounding(line: PriceLine, price: Price, rates: Rates) -> str:
    how = {
        "cut": _("Cut to the yen"),
        "half_up": _("To the nearest yen"),
        "up": _("Raised to the yen"),
    }[line.rounding or "cut"]
    return _("{how}, which gives {charge}", how=how, charge=yen(price.charge))


def _discount(line: PriceLine, price: Price, rates: Rates) -> str:
    discount = next((each for each in rates.tariff.discounts if each.id == line.id), None)
    percent = discount.percent_in(price.band) if discount else None
    if discount is None or percent is None:
        return _("A fixed discount")
    if not price.usage:
        return _("No discount in a month without usage")
    base = yen(price.charge)
    if discount.base == "before_fuel":
        base = _("The charge before the fuel adjustment")
    working = f"{base} × {figure(percent)}%"
    if discount.cap is None:
        return working
    return _("{working}, capped at {cap}", working=working, cap=yen(discount.cap))


def _tax(line: PriceLine, price: Price, rates: Rates) -> str:
    return f"{yen(price.gas_total - price.gas_tax)} × {per_cent(price.tax_rate)}"


# Workings in a customer's words. Any other kind of line prints its own arithmetic.
_WORKINGS: dict[LineKind, Callable[[PriceLine, Price, Rates], str]] = {
    "basic": _basic,
    "usage": _usage,
    "rounding": _rounding,
    "discount": _discount,
    "tax": _tax,
}


def _notes(price: Price, language: Language) -> Iterator[str]:
    if price.unit_discount and price.discount:
        yield _(
            "The unit price has {discount} of {amount} a m³ taken off.",
            discount=language(Name("discount", price.discount, price.tariff)),
            amount=sen(price.unit_discount),
        )
    if price.subsidy:
        yield _(
            "The government's subsidy takes {amount} yen a m³, with tax, off the unit price.",
            amount=figure(price.subsidy),
        )
    if price.average_price is not None:
        yield _(
            "The fuel adjustment follows an average import price of {average}/t, a change of "
            "{change}/t.",
            average=yen(price.average_price),
            change=yen(price.price_change or 0, signed=True),
        )
    if price.other_charges_tax and not price.tax_included:
        yield _(
            "The tax of {tax} is worked out once, on the gas and the other charges together.",
            tax=yen(price.tax),
        )
