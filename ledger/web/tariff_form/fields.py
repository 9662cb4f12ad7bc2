"""From a tariff to the text of the form's fields."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from domain.amounts import plain
from domain.catalog.aggregate import DEFAULT_TERMS
from domain.tariff.fuel import Fuel
from domain.tariff.prices import ALL_MONTHS, Table
from domain.tariff.schema import Tariff

# A fuel formula or terms of payment that the general tariff gives.
BORROWED = "general"
USUAL_SERIES = ("lng", "lpg", "propane", "butane")
USUAL_ANNOUNCED = "lp_adjustment"
MOST_ROWS = 60

_Values = Iterator[tuple[str, object]]


def fields_of(tariff: Tariff) -> dict[str, str]:
    """The form as it stands before anything is changed. A box that is ticked is "on"."""
    return {name: _text(value) for name, value in _values(tariff)}


def count_of(fields: Mapping[str, str], prefix: str) -> int:
    """How many entries a list has, up to the last that holds anything. `prefix` names the list."""
    numbers = (
        name.removeprefix(f"{prefix}.").partition(".")[0]
        for name, text in fields.items()
        if name.startswith(f"{prefix}.") and text.strip() and not name.endswith(".rounding")
    )
    counts = (int(each) + 1 for each in numbers if each.isdecimal() and len(each) < 4)
    return min(max(counts, default=0), MOST_ROWS)


def with_another_table(fields: Mapping[str, str]) -> dict[str, str]:
    """The fields with a copy of the last table, to be given its own months or class."""
    count = count_of(fields, "table")
    last = f"table.{count - 1}."
    copied = {
        f"table.{count}.{k.removeprefix(last)}": v for k, v in fields.items() if k.startswith(last)
    }
    return {**fields, **copied}


def weighted_series(tariff: Tariff) -> list[str]:
    """The series that the form offers a weight for. A composite formula has none."""
    if tariff.fuel and tariff.fuel.terms:
        return []
    return list(dict.fromkeys([*(tariff.fuel.weights if tariff.fuel else ()), *USUAL_SERIES]))


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else ""
    return "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)


def _values(tariff: Tariff) -> _Values:
    for key in ("id", "name", "retailer", "effective_from", "general", "subsidy", "split_by_days"):
        yield key, getattr(tariff, key)
    yield "usage_step", plain(tariff.usage_step)
    yield "tax.included", tariff.tax.included
    yield "tax.rate", None if tariff.tax.rate is None else plain(tariff.tax.rate)
    yield from ((f"rounding.{key}", way) for key, way in tariff.rounding)
    for number, table in enumerate(tariff.tables):
        yield from ((f"table.{number}.{key}", each) for key, each in _table(tariff, table))
    yield from ((f"fuel.{key}", each) for key, each in _fuel(tariff, tariff.fuel))
    terms = tariff.payment or DEFAULT_TERMS
    yield "payment.kind", BORROWED if "payment" in tariff.from_general else ""
    yield from ((f"payment.{key}", each) for key, each in terms)
    yield "payment.grace_days", terms.grace_days or None
    yield "payment.daily_interest", terms.daily_interest and plain(terms.daily_interest * 100)
    for number, fee in enumerate(tariff.fees):
        shown = {"id": fee.id, "name": fee.name, "yen": fee.yen, "own": bool(fee.fact)}
        yield from ((f"fee.{number}.{key}", each) for key, each in shown.items())
    for number, discount in enumerate(tariff.discounts):
        at = f"discount.{number}"
        for key in ("id", "name", "yen", "rounding", "cap", "for_months", "automatic"):
            yield f"{at}.{key}", getattr(discount, key)
        yield f"{at}.stacks", bool(discount.group)
        if not isinstance(discount.percent, dict):
            yield f"{at}.percent", discount.percent


def _table(tariff: Tariff, table: Table) -> _Values:
    yield "shape", "blocks" if table.blocks else "bands"
    yield "months", None if table.months == ALL_MONTHS else ",".join(map(str, table.months))
    yield "class", table.tariff_class
    yield "flow_basic", table.flow_basic
    for number, row in enumerate(table.rows()):
        basic = None if table.blocks and number else row.basic
        yield from (
            (f"row.{number}.{key}", each) for key, each in (dict(row) | {"basic": basic}).items()
        )
    for number, (fact, yen) in enumerate(table.quantities.items()):
        yield f"quantity.{number}.name", tariff.facts[fact].name or fact
        yield f"quantity.{number}.yen", yen


def _fuel(tariff: Tariff, fuel: Fuel | None) -> _Values:
    yield "announced", (fuel and fuel.announced) or USUAL_ANNOUNCED
    if fuel is None:
        yield "kind", BORROWED if "fuel" in tariff.from_general else ""
    elif fuel.announced:
        yield "kind", "announced"
    else:
        yield "kind", "formula"
        yield from ((key, getattr(fuel, key)) for key in ("base_price", "coefficient", "cap"))
        yield from ((f"weights.{name}", weight) for name, weight in fuel.weights.items())
