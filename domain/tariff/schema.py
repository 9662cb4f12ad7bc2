"""One version of a tariff, and the checks that span its sections."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator
from pydantic_core import PydanticKnownError

from domain.amounts import ONE, Figure, Frozen, Whole
from domain.tariff.conditions import METERS, Comparison, Condition, Fact, Identifier, Text
from domain.tariff.fuel import Fuel
from domain.tariff.payment import Days, PaymentTerms
from domain.tariff.prices import ALL_MONTHS, Discount, Label, MonthNumber, Table

TariffId = Annotated[str, Field(pattern=r"^[a-z0-9][a-z0-9._-]*$", max_length=80)]
StepName = Literal[
    "start",
    "usage",
    "import_price",
    "average_price",
    "price_change",
    "band",
    "capacity",
    "basic",
    "unit_price",
    "charge",
    "discount",
    "tax",
    "due_on",
    "fallback",
]


def _no_number(value: Any) -> Any:
    """Pydantic would read a number as seconds since 1970."""
    if isinstance(value, int | Decimal) or (isinstance(value, str) and value.isdigit()):
        raise PydanticKnownError("date_type")
    return value


class Tax(Frozen):
    rate: Annotated[Figure, Field(lt=1)] | None = None
    included: bool


class Proration(Frozen):
    """A period is prorated at `short` days or fewer, and at `long` days or more."""

    short: Annotated[Whole, Field(ge=0, le=366)] = 24
    short_at_start_or_end: Annotated[Whole, Field(ge=0, le=366)] = 29
    long: Days = 36
    month_days: Days = 30

    @model_validator(mode="after")
    def _check(self) -> Self:
        if max(self.short, self.short_at_start_or_end) >= self.long:
            raise ValueError("long: it must be above short and short_at_start_or_end")
        return self


class TermRule(Frozen):
    """It ends with the reading `months` after its first month, or with `ends_with_month`."""

    months: Annotated[Whole, Field(ge=1, le=120)] | None = None
    ends_with_month: MonthNumber | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.months is None) == (self.ends_with_month is None):
            raise ValueError("months: give either months or ends_with_month")
        return self


class MayRefuse(Frozen):
    """When the retailer may turn an application down. The import warns, and records it."""

    within_a_year_of: Literal["any_cancellation", "mid_term_cancellation"] | None = None
    mid_term_switch: bool = False
    arrears: bool = False
    clause: Text | None = None


class Tariff(Frozen):
    id: TariffId
    name: Label
    retailer: Label
    effective_from: Annotated[date, BeforeValidator(_no_number)]
    general: TariffId | None = None
    from_general: tuple[Literal["fuel", "payment", "heat_value"], ...] = ()
    general_months: tuple[MonthNumber, ...] = ()
    usage_step: Annotated[Figure, Field(gt=0, le=1000, decimal_places=3)] = ONE
    heat_value: Annotated[Figure, Field(ge=1)] | None = None
    basic_per_meter: bool = True
    cut_usage_charge: bool = False
    capacity_fact: Identifier | None = None
    yearly_average_fact: Identifier | None = None
    starts: Literal["next_period", "month_of_acceptance"] = "next_period"
    late_notice: Literal["whole_period", "next_period"] = "whole_period"
    split_by_days: bool = False
    tax: Tax
    fuel: Fuel | None = None
    tables: tuple[Table, ...] = Field(alias="table", min_length=1)
    discounts: tuple[Discount, ...] = Field((), alias="discount")
    facts: dict[Identifier, Fact] = Field(default_factory=dict)
    conditions: tuple[Condition, ...] = Field((), alias="condition")
    payment: PaymentTerms | None = None
    proration: Proration = Proration()
    term: TermRule | None = None
    may_refuse: MayRefuse = MayRefuse()
    clauses: dict[StepName, Text] = Field(default_factory=dict)
    rulings: dict[StepName, Text] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check(self) -> Self:
        faults = [*self._coverage_faults(), *self._general_faults(), *self._fact_faults()]
        if faults := [*faults, *self._discount_faults()]:
            raise ValueError("\n".join(faults))
        return self

    @cached_property
    def general_id(self) -> str:
        return self.general or self.id

    @cached_property
    def classes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(t.tariff_class for t in self.tables if t.tariff_class))

    def discount(self, discount_id: str | None) -> Discount | None:
        return next((each for each in self.discounts if each.id == discount_id), None)

    def table(self, tariff_class: str | None, month: int) -> Table:
        return next(t for t in self.tables if t.tariff_class == tariff_class and month in t.months)

    def _coverage_faults(self) -> Iterator[str]:
        if self.classes and not all(table.tariff_class for table in self.tables):
            yield "table.class: some tables name a class and some do not; give each one its class"
            return
        for name in self.classes or (None,):
            listed = [m for t in self.tables if t.tariff_class == name for m in t.months]
            listed += self.general_months
            whose = f" for class {name}" if name else ""
            if missing := [m for m in ALL_MONTHS if m not in listed]:
                yield f"table.months: months {missing} are not covered{whose}; add them to a table"
            if twice := [m for m in ALL_MONTHS if listed.count(m) > 1]:
                yield f"table.months: months {twice} are covered twice{whose}; keep each once"

    def _general_faults(self) -> Iterator[str]:
        needs_general = self.from_general or self.general_months or self.conditions
        if needs_general and self.general_id == self.id:
            yield "general: name the general tariff that this one leans on or falls back to"
        for key in self.from_general:
            if getattr(self, key) is not None:
                yield f"from_general: {key} is also given here; keep one of the two"
        if any(t.flow_basic is not None for t in self.tables) and not self.capacity_fact:
            yield "capacity_fact: flow_basic needs the fact that lists the units' kW"
        if self.capacity_fact and not (self.heat_value or "heat_value" in self.from_general):
            yield "heat_value: a capacity needs it; give it, or list it in from_general"

    def _discount_faults(self) -> Iterator[str]:
        for number, discount in enumerate(self.discounts, 1):
            if self.discount(discount.id) is not discount:
                yield f"discount[{number}].id: {discount.id} is used twice; rename one"
            if discount.capacity_fact and not self.capacity_fact:
                yield f"discount[{number}].capacity_fact: the tariff needs its own capacity_fact"
            for tier in discount.tiers:
                if isinstance(tier.off, dict) and set(tier.off) != set(self.classes or [""]):
                    yield f"discount[{number}].tiers: off needs one figure for each class"

    def _fact_faults(self) -> Iterator[str]:
        tests: list[tuple[str, Comparison]] = [
            (f"condition[{n}]", condition) for n, condition in enumerate(self.conditions, 1)
        ]
        named = [("capacity_fact", self.capacity_fact)]
        for n, discount in enumerate(self.discounts, 1):
            tests += [(f"discount[{n}].conditions", each) for each in discount.conditions]
            named.append((f"discount[{n}].capacity_fact", discount.capacity_fact))
        tests += [(k, c.only_if) for k, c in tests if isinstance(c, Condition) and c.only_if]
        named += [(f"facts.{name}.sum_of", fact.sum_of) for name, fact in self.facts.items()]
        named += [("yearly_average_fact", self.yearly_average_fact)]
        if METERS in self.facts:
            yield f"facts.{METERS}: the readings give this fact; take the declaration out"
        for key, name in named:
            if name and (name not in self.facts or self.facts[name].type in ("word", "yes_no")):
                yield f"{key}: declare {name} under [facts] as a number or a list"
        for key, test in tests:
            fact = Fact(type="number") if test.fact == METERS else self.facts.get(test.fact)
            if fact is None:
                yield f"{key}.fact: {test.fact} is not declared; add it under [facts]"
            elif any(fact.canonical(word) != word for word in test.one_of or ()) or (
                not test.one_of and fact.type in ("word", "yes_no")
            ):
                yield f"{key}.is: {test.fact} takes {fact.expected()}"
