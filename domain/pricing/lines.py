"""The lines of a price, and the one table of their kinds."""

from datetime import date
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from domain.amounts import Frozen, Rounding, figure, plain
from domain.messages import Message, Name, phrase, term
from domain.tax import Untaxed

LineKind = Literal["basic", "usage", "rounding", "discount", "fee", "tax", "charge"]


class KindOfLine(NamedTuple):
    """All that the rest of the ledger needs to know of a kind of line.

    `printed` is the name that a bill stores for it, unless the tariff or the input gives one. A
    line that is not `gas` holds its own tax, is booked apart, and bears no discount or late charge.
    `step` shows it in a working. A line that has none is a part of the step "charge".
    """

    title: Message
    printed: str
    gas: bool = True
    step: str | None = None


# In the order of the invoice.
LINE_KINDS: dict[LineKind, KindOfLine] = {
    "basic": KindOfLine(term("line", "Basic charge"), "基本料金"),
    "usage": KindOfLine(term("line", "Usage charge"), "従量料金"),
    "rounding": KindOfLine(term("line", "Rounding"), "端数処理"),
    "discount": KindOfLine(term("line", "Discount"), "割引", step="discount"),
    "fee": KindOfLine(term("line", "Fee"), "定額料金", step="fee"),
    "tax": KindOfLine(term("line", "Consumption tax"), "消費税等相当額", step="tax"),
    "charge": KindOfLine(
        term("line", "Other charge"), "その他料金", gas=False, step="other_charge"
    ),
}


class PriceLine(Frozen):
    """One line of a bill. The amounts of a price's lines add up to its total.

    `id` is that of a discount or a fee, or a charge's reference. `working` is plain arithmetic,
    and `rounding` says how its result became the amount.
    """

    kind: LineKind
    name: str
    amount: Decimal
    id: str | None = None
    working: str | None = None
    rounding: Rounding | None = None
    clause: str | None = None
    # A block's limits and the usage within them, in m³, and its unit price after every adjustment.
    above: Decimal | None = None
    up_to: Decimal | None = None
    usage: Decimal | None = None
    unit_price: Decimal | None = None
    # The earlier version that priced this share of the usage.
    version: date | None = None
    untaxed: Untaxed | None = None

    @property
    def title(self) -> str:
        """What people call the line: a message, or the name that it was given."""
        if self.id is None:
            return LINE_KINDS[self.kind].title
        return Name("discount", self.id) if self.name == self.id else self.name

    @property
    def limits(self) -> Message | None:
        """The usage that a block covers, in words."""
        return None if self.above is None else limits_in_words(self.above, self.up_to)


def limits_in_words(above: Decimal, up_to: Decimal | None) -> Message:
    """The usage above one limit and up to another."""
    if up_to is None:
        return phrase("above {above} m³", above=figure(above))
    if not above:
        return phrase("up to {up_to} m³", up_to=figure(up_to))
    return phrase("above {above}, up to {up_to} m³", above=figure(above), up_to=figure(up_to))


def line(kind: LineKind, amount: Decimal | int, name: str | None = None, **more: Any) -> PriceLine:
    """A line under its kind's own name, unless it is given one."""
    return PriceLine(
        kind=kind, name=name or LINE_KINDS[kind].printed, amount=plain(Decimal(amount)), **more
    )
