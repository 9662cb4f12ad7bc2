"""Price tables (料金表) and fees."""

from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from domain.amounts import ZERO, Figure, Frozen, Whole
from domain.messages import Message, Name, joined
from domain.tariff.conditions import Identifier, Text

ALL_MONTHS = tuple(range(1, 13))

Label = Annotated[
    Text,
    Field(min_length=1, max_length=200),
    BeforeValidator(lambda v: str(v) if type(v) is int and abs(v) < 10**9 else v),
]
MonthNumber = Annotated[Whole, Field(ge=1, le=12)]


def check_limits(key: str, limits: list[Decimal | None]) -> None:
    """Refuses bands, blocks or tiers unless they rise, and the last one is open."""
    for place, (lower, upper) in enumerate(pairwise(limits), 1):
        if lower is None:
            raise ValueError(
                Message(
                    "tariff_limit_missing",
                    "{key}[{place}].up_to: missing; only the last has no limit",
                    key=key,
                    place=place,
                )
            )
        if upper is not None and upper <= lower:
            raise ValueError(
                Message(
                    "tariff_limit_order",
                    "{key}[{place}].up_to: {upper} is out of order after {lower}; list them from "
                    "the lowest to the highest",
                    key=key,
                    place=place + 1,
                    upper=upper,
                    lower=lower,
                )
            )
    if limits[-1] is not None:
        raise ValueError(
            Message(
                "tariff_limit_last",
                "{key}[{place}].up_to: nothing covers more than {limit}; leave up_to out of the "
                "last one",
                key=key,
                place=len(limits),
                limit=limits[-1],
            )
        )


class Band(Frozen):
    """A basic charge and a unit price, for all of a usage that is at most `up_to`."""

    name: Label | None = None
    up_to: Figure | None = None
    basic: Figure
    unit: Figure


class Block(Frozen):
    """A unit price for only that part of the usage which lies within the block."""

    up_to: Figure | None = None
    unit: Figure


class Table(Frozen):
    """The prices of one class in some months: bands, or a basic charge with blocks."""

    tariff_class: Label | None = Field(None, alias="class")
    months: tuple[MonthNumber, ...] = Field(ALL_MONTHS, min_length=1)
    flow_basic: Figure | None = None
    bands: tuple[Band, ...] = ()
    basic: Figure | None = None
    blocks: tuple[Block, ...] = ()
    # Yen a month for each unit of a contracted quantity, by the fact that holds it.
    quantities: dict[Identifier, Figure] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.bands) == bool(self.blocks):
            raise ValueError(
                Message("tariff_bands_or_blocks", "bands: give either bands, or basic with blocks")
            )
        if (self.basic is None) == bool(self.blocks):
            raise ValueError(
                Message(
                    "tariff_basic_with_blocks", "basic: give it with blocks; a band has its own"
                )
            )
        check_limits("bands" if self.bands else "blocks", [row.up_to for row in self.rows()])
        return self

    def rows(self) -> tuple[Band, ...]:
        """The bands, or each block in the shape of one."""
        basic = self.basic or ZERO
        return self.bands or tuple(
            Band(up_to=each.up_to, basic=basic, unit=each.unit) for each in self.blocks
        )


def quantity_prices(table: Table) -> Message:
    """A table's prices for contracted quantities, in words."""
    each = (
        joined([f"{yen:,f}", Name("fact", fact)], " × ") for fact, yen in table.quantities.items()
    )
    return joined(each, " + ")


class Fee(Frozen):
    """A line of every bill: a fixed amount, or the account's own from a fact."""

    id: Identifier
    name: Label | None = None
    yen: Annotated[Whole, Field(ge=0, le=100_000_000)] | None = None
    fact: Identifier | None = None
    clause: Text | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.yen is None) == (self.fact is None):
            raise ValueError(
                Message(
                    "tariff_fee_amount",
                    "yen: give either yen, or the fact that holds each account's amount",
                )
            )
        return self
