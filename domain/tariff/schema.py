"""One version of a tariff, and the checks that span its sections."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator
from pydantic_core import PydanticKnownError

from domain.amounts import ONE, Figure, Frozen, Whole
from domain.messages import Message, joined, phrase
from domain.tariff.conditions import METERS, Comparison, Condition, Fact, Identifier, Text
from domain.tariff.discounts import Discount
from domain.tariff.fuel import Fuel
from domain.tariff.payment import Days, PaymentTerms
from domain.tariff.prices import ALL_MONTHS, Fee, Label, MonthNumber, Table
from domain.tariff.rounding import Roundings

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
    """Whether the prices hold consumption tax, and the rate if the text fixes one."""

    rate: Annotated[Figure, Field(lt=1)] | None = None
    included: bool


class Proration(Frozen):
    """When a period pays its basic charge by the day: up to `short` days, or from `long`."""

    short: Annotated[Whole, Field(ge=0, le=366)] = 24
    short_at_start_or_end: Annotated[Whole, Field(ge=0, le=366)] = 29
    long: Days = 36
    month_days: Days = 30
    # A yes/no fact. A long period in which it is recorded as yes is not prorated.
    retailer_delay_fact: Identifier | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if max(self.short, self.short_at_start_or_end) >= self.long:
            raise ValueError(
                Message(
                    "tariff_proration_limits",
                    "long: it must be above short and short_at_start_or_end",
                )
            )
        return self


class TermRule(Frozen):
    """A contract's term: to the reading `months` after its first month, or to `ends_with_month`."""

    months: Annotated[Whole, Field(ge=1, le=120)] | None = None
    ends_with_month: MonthNumber | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.months is None) == (self.ends_with_month is None):
            raise ValueError(
                Message("tariff_term_form", "months: give either months or ends_with_month")
            )
        return self


class MayRefuse(Frozen):
    """When the retailer may turn an application down. The import warns, and records it."""

    within_a_year_of: Literal["any_cancellation", "mid_term_cancellation"] | None = None
    mid_term_switch: bool = False
    arrears: bool = False
    clause: Text | None = None


class Tariff(Frozen):
    """One version of a tariff, as its file gives it."""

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
    subsidy: bool = True
    tax: Tax
    rounding: Roundings = Roundings()
    fuel: Fuel | None = None
    tables: tuple[Table, ...] = Field(alias="table", min_length=1)
    discounts: tuple[Discount, ...] = Field((), alias="discount")
    fees: tuple[Fee, ...] = Field((), alias="fee")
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
        if faults := [*faults, *self._discount_faults(), *self._fee_faults()]:
            raise ValueError(joined(faults, "\n"))
        return self

    @cached_property
    def general_id(self) -> str:
        """The general tariff that it falls back to: itself, if it is one."""
        return self.general or self.id

    @cached_property
    def classes(self) -> tuple[str, ...]:
        """The classes (種別) that its tables name."""
        return tuple(dict.fromkeys(t.tariff_class for t in self.tables if t.tariff_class))

    @cached_property
    def discount_groups(self) -> tuple[str | None, ...]:
        """None stands first, for the discounts that have no group."""
        return tuple(dict.fromkeys([None, *(each.group for each in self.discounts)]))

    @cached_property
    def automatic_discounts(self) -> dict[str | None, Discount]:
        """The plan's own discounts, by group."""
        return {each.group: each for each in self.discounts if each.automatic}

    @cached_property
    def has_uplift(self) -> bool:
        """Does any of its discounts charge an uplift when it was had without right?"""
        return any(each.uplift for each in self.discounts)

    @cached_property
    def priced_facts(self) -> tuple[str, ...]:
        """The facts whose values are priced: contracted quantities, and an account's own fees."""
        quantities = [name for table in self.tables for name in table.quantities]
        return tuple(dict.fromkeys([*quantities, *(fee.fact for fee in self.fees if fee.fact)]))

    def discount(self, discount_id: str | None) -> Discount | None:
        """The discount with this id, if this version has it."""
        for each in self.discounts if discount_id else ():
            if each.id == discount_id:
                return each
        return None

    def table(self, tariff_class: str | None, month: int) -> Table:
        """The table for a class in a month of the year."""
        return next(t for t in self.tables if t.tariff_class == tariff_class and month in t.months)

    def _coverage_faults(self) -> Iterator[Message]:
        if self.classes and not all(table.tariff_class for table in self.tables):
            yield Message(
                "tariff_class_missing",
                "table.class: some tables name a class and some do not; give each one its class",
            )
            return
        for name in self.classes or (None,):
            listed = [m for t in self.tables if t.tariff_class == name for m in t.months]
            listed += self.general_months
            whose = phrase(" for class {name}", name=name) if name else ""
            if missing := [m for m in ALL_MONTHS if m not in listed]:
                yield Message(
                    "tariff_months_missing",
                    "table.months: months {months} are not covered{whose}; add them to a table",
                    months=missing,
                    whose=whose,
                )
            if twice := [m for m in ALL_MONTHS if listed.count(m) > 1]:
                yield Message(
                    "tariff_months_twice",
                    "table.months: months {months} are covered twice{whose}; keep each once",
                    months=twice,
                    whose=whose,
                )

    def _general_faults(self) -> Iterator[Message]:
        needs_general = self.from_general or self.general_months or self.conditions
        if needs_general and self.general_id == self.id:
            yield Message(
                "tariff_general_missing",
                "general: name the general tariff that this one leans on or falls back to",
            )
        for key in self.from_general:
            if getattr(self, key) is not None:
                yield Message(
                    "tariff_given_and_borrowed",
                    "from_general: {key} is also given here; keep one of the two",
                    key=key,
                )
        if any(t.flow_basic is not None for t in self.tables) and not self.capacity_fact:
            yield Message(
                "tariff_flow_without_capacity",
                "capacity_fact: flow_basic needs the fact that lists the units' kW",
            )
        if self.capacity_fact and not (self.heat_value or "heat_value" in self.from_general):
            yield Message(
                "tariff_heat_value_missing",
                "heat_value: a capacity needs it; give it, or list it in from_general",
            )

    def _discount_faults(self) -> Iterator[Message]:
        bands = {band.name for table in self.tables for band in table.bands}
        for place, discount in enumerate(self.discounts, 1):
            key = f"discount[{place}]"
            if self.discount(discount.id) is not discount:
                yield _used_twice(key, discount.id)
            if discount.capacity_fact and not self.capacity_fact:
                yield Message(
                    "tariff_discount_capacity",
                    "{key}.capacity_fact: the tariff needs its own capacity_fact",
                    key=key,
                )
            for tier in discount.tiers:
                if isinstance(tier.off, dict) and set(tier.off) != set(self.classes or [""]):
                    yield Message(
                        "tariff_tier_classes",
                        "{key}.tiers: off needs one figure for each class",
                        key=key,
                    )
            by_band = discount.percent if isinstance(discount.percent, dict) else {}
            for name in sorted(by_band.keys() - bands):
                yield Message(
                    "tariff_percent_band",
                    "{key}.percent: no band is named {name}; use the bands' names",
                    key=key,
                    name=name,
                )
            if discount.automatic and self.automatic_discounts[discount.group] is not discount:
                yield Message(
                    "tariff_two_automatic",
                    "{key}.automatic: another of its group is automatic too; give each a group of "
                    "its own",
                    key=key,
                )

    def _fee_faults(self) -> Iterator[Message]:
        for place, fee in enumerate(self.fees, 1):
            if any(other.id == fee.id for other in self.fees[: place - 1]):
                yield _used_twice(f"fee[{place}]", fee.id)

    def _number_facts(self) -> Iterator[tuple[str, str | None]]:
        """Each key that names a fact with a number in it, with that fact."""
        yield "capacity_fact", self.capacity_fact
        for n, discount in enumerate(self.discounts, 1):
            yield f"discount[{n}].capacity_fact", discount.capacity_fact
        yield from ((f"facts.{name}.sum_of", fact.sum_of) for name, fact in self.facts.items())
        yield "yearly_average_fact", self.yearly_average_fact
        for n, table in enumerate(self.tables, 1):
            yield from ((f"table[{n}].quantities", name) for name in table.quantities)
        yield from ((f"fee[{n}].fact", fee.fact) for n, fee in enumerate(self.fees, 1))

    def _fact_faults(self) -> Iterator[Message]:
        tests: list[tuple[str, Comparison]] = [
            (f"condition[{n}]", condition) for n, condition in enumerate(self.conditions, 1)
        ]
        for n, discount in enumerate(self.discounts, 1):
            tests += [(f"discount[{n}].conditions", each) for each in discount.conditions]
        tests += [(k, c.only_if) for k, c in tests if isinstance(c, Condition) and c.only_if]
        if METERS in self.facts:
            yield Message(
                "tariff_meters_declared",
                "facts.meters: the readings give this fact; take the declaration out",
            )
        for key, name in self._number_facts():
            if name and (name not in self.facts or self.facts[name].type in ("word", "yes_no")):
                yield Message(
                    "tariff_number_fact_missing",
                    "{key}: declare {name} under [facts] as a number or a list",
                    key=key,
                    name=name,
                )
        name = self.proration.retailer_delay_fact
        if name and (name not in self.facts or self.facts[name].type != "yes_no"):
            yield Message(
                "tariff_delay_fact_missing",
                "proration.retailer_delay_fact: declare {name} under [facts] as yes_no",
                name=name,
            )
        for key, test in tests:
            fact = Fact(type="number") if test.fact == METERS else self.facts.get(test.fact)
            if fact is None:
                yield Message(
                    "tariff_fact_undeclared",
                    "{key}.fact: {name} is not declared; add it under [facts]",
                    key=key,
                    name=test.fact,
                )
            elif any(fact.canonical(word) != word for word in test.one_of or ()) or (
                not test.one_of and fact.type in ("word", "yes_no")
            ):
                yield Message(
                    "tariff_fact_value",
                    "{key}.is: {name} takes {expected}",
                    key=key,
                    name=test.fact,
                    expected=fact.expected(),
                )


def _used_twice(key: str, name: str) -> Message:
    return Message(
        "tariff_id_twice", "{key}.id: {name} is used twice; rename one", key=key, name=name
    )
