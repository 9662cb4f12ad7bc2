"""Facts about a customer, and the conditions (適用条件) that compare them."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from domain.amounts import ZERO, Figure, Frozen, figure, plain

Identifier = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_-]*$", max_length=64)]
# No control character, except a tab or a line break.
Text = Annotated[str, Field(pattern=r"^[^\x00-\x08\x0b-\x1f\x7f-\x9f]*$", max_length=2000)]
Words = Annotated[tuple[str, ...], BeforeValidator(lambda v: (v,) if isinstance(v, str) else v)]

# The one fact that nobody records: the readings tell how many meters a period had.
METERS = "meters"

_NUMBERS = re.compile(r"\d{1,9}(\.\d+)?(\+\d{1,9}(\.\d+)?)*", re.ASCII)


def numbers(value: str) -> list[Decimal] | None:
    """The items of a number or a list such as 56+71, or None for a word."""
    return [Decimal(item) for item in value.split("+")] if _NUMBERS.fullmatch(value) else None


class Fact(Frozen):
    """A fact that a tariff uses, and the values that it can take."""

    type: Literal["yes_no", "number", "list", "word"]
    name: Text | None = None
    words: dict[Identifier, Text] = Field(default_factory=dict)
    sum_of: Identifier | None = None
    sizes: tuple[tuple[Figure, Figure], ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.type == "word") != bool(self.words):
            raise ValueError('words: give them for type = "word", and for no other type')
        if self.sum_of and self.type != "number":
            raise ValueError('sum_of: a sum needs type = "number"')
        if len(dict(self.sizes)) < len(self.sizes):
            raise ValueError("sizes: a size is listed twice; keep each once")
        if bool(self.sum_of) != bool(self.sizes):
            raise ValueError("sum_of: give sum_of and sizes together")
        return self

    def canonical(self, value: str) -> str | None:
        """The value as it is recorded, or None if this fact cannot take it."""
        if self.type == "yes_no":
            return {"yes": "yes", "no": "no", "1": "yes", "0": "no"}.get(value)
        if self.type == "word":
            return next((word for word, name in self.words.items() if value in (word, name)), None)
        items = [ZERO] if value == "no" else numbers(value)
        if items is None or (self.type == "number" and len(items) > 1):
            return None
        return "+".join(f"{plain(item):f}" for item in items)

    def expected(self) -> str:
        return {
            "yes_no": "yes or no",
            "number": "a number",
            "list": "a number, or numbers joined by +",
            "word": "one of " + ", ".join(self.words),
        }[self.type]

    def derive(self, listed: str) -> str | None:
        """The sum that `sizes` gives for a list, or None if it lacks one of the items."""
        table, items = dict(self.sizes), numbers(listed) or []
        if not items or any(item and item not in table for item in items):
            return None
        return f"{plain(sum((table[item] for item in items if item), ZERO)):f}"


class Comparison(Frozen):
    """A test of one fact. A list is compared by its sum."""

    fact: Identifier
    one_of: Words | None = Field(None, alias="is")
    at_least: Figure | None = None
    above: Figure | None = None
    at_most: Figure | None = None
    below: Figure | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.one_of) == bool(self._limits()):
            raise ValueError("is: give either is, or any of at_least, above, at_most and below")
        low, high = self.at_least or self.above, self.at_most or self.below
        if low and high and not self.holds(f"{(low + high) / 2:f}"):
            raise ValueError(
                f"fact: nothing can meet it, as {Comparison.__str__(self)}; check the limits"
            )
        return self

    def _limits(self) -> dict[str, Decimal]:
        named = {
            "at least": self.at_least,
            "above": self.above,
            "at most": self.at_most,
            "below": self.below,
        }
        return {name: limit for name, limit in named.items() if limit is not None}

    def holds(self, value: str) -> bool:
        if self.one_of:
            return value in self.one_of
        items = numbers(value)
        if items is None:
            return False
        amount = sum(items)
        return (
            (self.at_least is None or amount >= self.at_least)
            and (self.above is None or amount > self.above)
            and (self.at_most is None or amount <= self.at_most)
            and (self.below is None or amount < self.below)
        )

    def same_test(self, other: "Comparison") -> bool:
        return Comparison.__str__(self) == Comparison.__str__(other)

    def __str__(self) -> str:
        limits = " and ".join(f"{name} {figure(n)}" for name, n in self._limits().items())
        return f"{self.fact} must be {' or '.join(self.one_of) if self.one_of else limits}"


class Condition(Comparison):
    loss: Literal["prospective", "retroactive"] = "prospective"
    only_if: Comparison | None = None
    clause: Text | None = None
    ruling: Text | None = None

    def contradicted(self, value_of: Callable[[str], str | None]) -> bool:
        """An unknown fact contradicts nothing."""
        value = value_of(self.fact)
        if value is None or self.holds(value):
            return False
        if self.only_if is None:
            return True
        premise = value_of(self.only_if.fact)
        return premise is not None and self.only_if.holds(premise)

    def __str__(self) -> str:
        premise = f" where {self.only_if}".replace(" must be ", " is ") if self.only_if else ""
        return super().__str__() + premise + (f" ({self.clause})" if self.clause else "")
