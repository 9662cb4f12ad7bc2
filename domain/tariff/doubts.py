"""What is doubtful in a sound tariff: a price far from the version before, or from the next row."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import pairwise

from domain.amounts import figure
from domain.messages import Message, joined, phrase
from domain.tariff.prices import Table
from domain.tariff.schema import Tariff

FAR_FACTOR = Decimal("1.5")
# Real tables fall by half at most from row to row. A slipped digit makes it ten times.
FAR_FACTOR_IN_A_TABLE = 5

# A key of the file, what people call it, and its figure now and before.
_Pair = tuple[str, Message, Decimal | int | None, Decimal | int | None]


def version_before(new: Tariff, versions: Iterable[Tariff]) -> Tariff | None:
    """The version that a new one follows. Failing that, the one of its own day that it corrects."""
    own = [x for x in versions if x.id == new.id and x.effective_from <= new.effective_from]
    return max(
        own, key=lambda x: (x.effective_from < new.effective_from, x.effective_from), default=None
    )


def price_doubts(new: Tariff, versions: Iterable[Tariff]) -> list[Message]:
    """The figures that look like slips. `versions` may be of any tariffs."""
    before = version_before(new, versions)
    found = list(_far_from(new, before)) if before else []
    return found or list(_far_from_next_row(new))


def _far_from(new: Tariff, before: Tariff) -> Iterator[Message]:
    for key, title, now, was in _pairs(new, before):
        if now is not None and was is not None and max(now, was) > min(now, was) * FAR_FACTOR:
            yield Message(
                "price_far_from_before",
                "{key}: {now} is far from the {was} of the version of {version}. Check the figure.",
                key=title.as_issued(key),
                now=figure(now),
                was=figure(was),
                version=before.effective_from,
            )


def _far_from_next_row(tariff: Tariff) -> Iterator[Message]:
    for place, table in enumerate(tariff.tables, 1):
        for n, (above, row) in enumerate(pairwise(table.rows()), 2):
            low, high = sorted((above.unit, row.unit))
            if low and high > low * FAR_FACTOR_IN_A_TABLE:
                key, title = _unit_key(place, table, n)
                yield Message(
                    "price_far_from_row_above",
                    "{key}: {now} is far from the {above} of the row above. Check both figures.",
                    key=title.as_issued(key),
                    now=figure(row.unit),
                    above=figure(above.unit),
                )


def _unit_key(place: int, table: Table, row: int) -> tuple[str, Message]:
    title = phrase("the unit price in row {row} of table {table}", row=row, table=place)
    return f"table[{place}].{'bands' if table.bands else 'blocks'}[{row}].unit", title


def _pairs(new: Tariff, before: Tariff) -> Iterator[_Pair]:
    for place, table in enumerate(new.tables, 1):
        alike = (t for t in before.tables if t.tariff_class == table.tariff_class)
        if old := next((t for t in alike if set(t.months) & set(table.months)), None):
            yield from _table_pairs(place, table, old)
    if new.fuel and before.fuel and not (new.fuel.announced or before.fuel.announced):
        title = phrase("the coefficient of the fuel adjustment")
        yield "fuel.coefficient", title, new.fuel.coefficient, before.fuel.coefficient
    fees = {fee.id: fee.yen for fee in before.fees}
    for place, fee in enumerate(new.fees, 1):
        yield f"fee[{place}].yen", _named(fee.name or fee.id), fee.yen, fees.get(fee.id)
    for place, now in enumerate(new.discounts, 1):
        if was := before.discount(now.id):
            key, title = f"discount[{place}]", _named(now.name or now.id)
            yield f"{key}.yen", title, now.yen, was.yen
            if now.percent and was.percent:
                yield f"{key}.percent", title, now.worth()[0], was.worth()[0]


def _table_pairs(place: int, table: Table, old: Table) -> Iterator[_Pair]:
    """Row by row. Where the number of rows has changed, by the top of each row's usage."""
    key = f"table[{place}]"
    for n, row in enumerate(table.rows(), 1):
        limit = Decimal("Infinity") if row.up_to is None else row.up_to
        was = next(each for each in old.rows() if each.up_to is None or limit <= each.up_to)
        if len(table.rows()) == len(old.rows()):
            was = old.rows()[n - 1]
        yield *_unit_key(place, table, n), row.unit, was.unit
        if table.bands or n == 1:
            title = phrase("the basic charge in row {row} of table {table}", row=n, table=place)
            yield (
                f"{key}.bands[{n}].basic" if table.bands else f"{key}.basic",
                title,
                row.basic,
                was.basic,
            )
    title = phrase("the flow or quantity charge of table {table}", table=place)
    yield f"{key}.flow_basic", title, table.flow_basic, old.flow_basic
    for fact, yen in table.quantities.items():
        yield f"{key}.quantities.{fact}", title, yen, old.quantities.get(fact)


def _named(name: str) -> Message:
    return joined([name])
