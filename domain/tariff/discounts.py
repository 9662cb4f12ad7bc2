"""Discounts (割引), and the uplift on one that was had without right."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from domain.amounts import ZERO, Figure, Frozen, Whole
from domain.messages import Message
from domain.tariff.conditions import Condition, Identifier, Text
from domain.tariff.prices import Label, check_limits
from domain.tariff.rounding import Way

NO_DISCOUNT = "none"
Percent = Annotated[Figure, Field(le=100)]


class Tier(Frozen):
    """Yen off the unit price, by class, up to a percentage of the contracted capacity."""

    up_to: Figure | None = None
    off: Figure | dict[Label, Figure]


class Uplift(Frozen):
    """A surcharge on the periods that had a discount without meeting its conditions."""

    percent: Annotated[Figure, Field(le=100)]
    base: Literal["without_tax", "with_tax"] = "without_tax"
    clause: Text | None = None
    ruling: Text | None = None


class Discount(Frozen):
    """A percentage, a sum of yen, or yen off the unit price.

    A customer holds one discount of each `group`, and one that has no group.
    """

    id: Identifier
    name: Label | None = None
    aliases: tuple[Label, ...] = ()
    group: Identifier | None = None
    percent: Percent | dict[Label, Percent] | None = None
    base: Literal["charge", "before_fuel"] = "charge"
    rounding: Way = "down"
    cap: Annotated[Whole, Field(ge=0, le=100_000_000)] | None = None
    yen: Annotated[Whole, Field(ge=0, le=100_000_000)] | None = None
    capacity_fact: Identifier | None = None
    tiers: tuple[Tier, ...] = ()
    # Everyone on the plan holds it, with no application.
    automatic: bool = False
    for_months: Annotated[Whole, Field(ge=1, le=600)] | None = None
    conditions: tuple[Condition, ...] = ()
    uplift: Uplift | None = None
    clause: Text | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.tiers:
            check_limits("tiers", [tier.up_to for tier in self.tiers])
        if fault := next(self._faults(), None):
            raise ValueError(fault)
        return self

    def _faults(self) -> Iterator[Message]:
        if self.id == NO_DISCOUNT:
            yield Message(
                "tariff_discount_named_none",
                "id: none is the word that ends a discount; choose another",
            )
        if (self.percent is not None) + (self.yen is not None) + bool(self.tiers) != 1:
            yield Message(
                "tariff_discount_form",
                "percent: give either percent, or tiers off the unit price, or yen",
            )
        if self.percent is None and self.cap is not None:
            yield Message("tariff_cap_without_percent", "cap: only a percent discount takes one")
        if self.percent is None and self.base != "charge":
            yield Message("tariff_base_without_percent", "base: only a percent discount takes one")
        if self.tiers and self.group:
            yield Message(
                "tariff_tiers_in_group",
                "group: a discount off the unit price has no group; take it out",
            )
        if self.capacity_fact and not self.tiers:
            yield Message(
                "tariff_capacity_without_tiers",
                "capacity_fact: only a discount with tiers takes one",
            )
        if self.uplift and not self.conditions:
            yield Message(
                "tariff_uplift_without_conditions",
                "uplift: it follows a lost condition; give the conditions",
            )
        if len(self.tiers) > 1 and not self.capacity_fact:
            yield Message(
                "tariff_tiers_without_capacity",
                "capacity_fact: name the fact whose share chooses the tier",
            )

    def percent_in(self, band: str | None) -> Decimal | None:
        """The percentage in one band. A table by band gives none for a band that it leaves out."""
        return (
            self.percent.get(band or "", ZERO) if isinstance(self.percent, dict) else self.percent
        )

    def worth(self) -> tuple[Decimal, int]:
        """What makes one fallback better than another: the highest percentage, then the yen."""
        each = self.percent.values() if isinstance(self.percent, dict) else [self.percent or ZERO]
        return max(each, default=ZERO), self.yen or 0
