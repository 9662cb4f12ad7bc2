"""What is doubtful in a sound tariff: a price far from that of the version before."""

from collections.abc import Iterator
from decimal import Decimal

from domain.amounts import figure
from domain.messages import Message
from domain.tariff.schema import Tariff

FAR_FACTOR = Decimal("1.5")


def price_doubts(new: Tariff, before: Tariff) -> Iterator[Message]:
    """Compares each table with the one for the same class and month, row by row."""
    for place, table in enumerate(new.tables, 1):
        alike = (t for t in before.tables if t.tariff_class == table.tariff_class)
        old = next((t for t in alike if set(t.months) & set(table.months)), None)
        if old is None:
            continue
        rows = "bands" if table.bands else "blocks"
        for n, row in enumerate(table.rows(), 1):
            limit = row.up_to or Decimal("Infinity")
            was = next(each for each in old.rows() if each.up_to is None or limit <= each.up_to)
            key = f"table[{place}].{rows}[{n}]"
            yield from _far(f"{key}.unit", row.unit, was.unit, before)
            if table.bands or n == 1:
                key = key if table.bands else f"table[{place}]"
                yield from _far(f"{key}.basic", row.basic, was.basic, before)
    fees = {fee.id: fee.yen for fee in before.fees}
    for place, fee in enumerate(new.fees, 1):
        if fee.yen and (yen := fees.get(fee.id)):
            yield from _far(f"fee[{place}].yen", Decimal(fee.yen), Decimal(yen), before)


def _far(key: str, now: Decimal, was: Decimal, before: Tariff) -> Iterator[Message]:
    if max(now, was) > min(now, was) * FAR_FACTOR:
        yield Message(
            "price_far_from_before",
            "{key}: {now} is far from the {was} of the version of {version}. Check the figure.",
            key=key,
            now=figure(now),
            was=figure(was),
            version=before.effective_from,
        )
