"""Price tables (料金表) and discounts."""

from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from domain.amounts import Figure, Frozen, Whole
from domain.tariff.conditions import Condition, Identifier, Text

ALL_MONTHS = tuple(range(1, 13))
NO_DISCOUNT = "none"

Label = Annotated[
    Text,
    Field(min_length=1, max_length=200),
    BeforeValidator(lambda v: str(v) if type(v) is int and abs(v) < 10**9 else v),
]
MonthNumber = Annotated[Whole, Field(ge=1, le=12)]


def check_limits(key: str, limits: list[Decimal | None]) -> None:
    """Bands and tiers rise, and the last one is open."""
    for number, (lower, upper) in enumerate(pairwise(limits), 1):
        if lower is None:
            raise ValueError(f"{key}[{number}].up_to: missing; only the last has no limit")
        if upper is not None and upper <= lower:
            raise ValueError(
                f"{key}[{number + 1}].up_to: {upper} is out of order after {lower}; "
                "list them from the lowest to the highest"
            )
    if limits[-1] is not None:
        raise ValueError(
            f"{key}[{len(limits)}].up_to: nothing covers more than {limits[-1]}; "
            "leave up_to out of the last one"
        )


class Band(Frozen):
    name: Label | None = None
    up_to: Figure | None = None
    basic: Figure
    unit: Figure


class Table(Frozen):
    tariff_class: Label | None = Field(None, alias="class")
    months: tuple[MonthNumber, ...] = Field(ALL_MONTHS, min_length=1)
    flow_basic: Figure | None = None
    bands: tuple[Band, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_limits("bands", [band.up_to for band in self.bands])
        return self


class Tier(Frozen):
    """Yen off the unit price, by class, up to a percentage of the contracted capacity."""

    up_to: Figure | None = None
    off: Figure | dict[Label, Figure]


class Uplift(Frozen):
    percent: Annotated[Figure, Field(le=100)]
    base: Literal["without_tax", "with_tax"] = "without_tax"
    clause: Text | None = None
    ruling: Text | None = None


class Discount(Frozen):
    id: Identifier
    name: Label | None = None
    aliases: tuple[Label, ...] = ()
    percent: Annotated[Figure, Field(le=100)] | None = None
    rounding: Literal["down", "up"] = "down"
    cap: Annotated[Whole, Field(ge=0, le=100_000_000)] | None = None
    capacity_fact: Identifier | None = None
    tiers: tuple[Tier, ...] = ()
    conditions: tuple[Condition, ...] = ()
    uplift: Uplift | None = None
    clause: Text | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.id == NO_DISCOUNT:
            raise ValueError("id: none is the word that ends a discount; choose another")
        if (self.percent is None) != bool(self.tiers):
            raise ValueError("percent: give either percent, or tiers off the unit price")
        if self.tiers:
            check_limits("tiers", [tier.up_to for tier in self.tiers])
            if self.cap is not None:
                raise ValueError("cap: only a percent discount takes one")
        if self.capacity_fact and not self.tiers:
            raise ValueError("capacity_fact: only a discount with tiers takes one")
        if self.uplift and not self.conditions:
            raise ValueError("uplift: it follows a lost condition; give the conditions")
        if len(self.tiers) > 1 and not self.capacity_fact:
            raise ValueError("capacity_fact: name the fact whose share chooses the tier")
        return self
