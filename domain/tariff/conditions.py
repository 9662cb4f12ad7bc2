"""Facts about a customer, and the conditions (適用条件) that compare them."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from domain.amounts import ZERO, Figure, Frozen, figure, plain
from domain.messages import Message, Name, as_written, joined, phrase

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
            raise ValueError(
                Message("tariff_words", 'words: give them for type = "word", and for no other type')
            )
        if self.sum_of and self.type != "number":
            raise ValueError(Message("tariff_sum_type", 'sum_of: a sum needs type = "number"'))
        if len(dict(self.sizes)) < len(self.sizes):
            raise ValueError(
                Message("tariff_size_twice", "sizes: a size is listed twice; keep each once")
            )
        if bool(self.sum_of) != bool(self.sizes):
            raise ValueError(Message("tariff_sum_sizes", "sum_of: give sum_of and sizes together"))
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

    def expected(self, key: str | None = None) -> Message:
        """The values that it takes, in words. `key` is the fact's id."""
        match self.type:
            case "yes_no":
                return phrase("yes or no")
            case "number":
                return phrase("a number")
            case "list":
                return phrase("a number, or numbers joined by +")
            case "word":
                words = joined(Name("value", word, key) for word in self.words)
                return phrase("one of {words}", words=words)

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
            raise ValueError(
                Message(
                    "tariff_comparison",
                    "is: give either is, or any of at_least, above, at_most and below",
                )
            )
        low, high = self.at_least or self.above, self.at_most or self.below
        if low and high and not self.holds(f"{(low + high) / 2:f}"):
            raise ValueError(
                Message(
                    "tariff_impossible_condition",
                    "fact: nothing can meet it, as {test}; check the limits",
                    test=self.test_in_words(),
                )
            )
        return self

    def _limits(self) -> list[Message]:
        found = []
        if self.at_least is not None:
            found.append(phrase("at least {limit}", limit=figure(self.at_least)))
        if self.above is not None:
            found.append(phrase("above {limit}", limit=figure(self.above)))
        if self.at_most is not None:
            found.append(phrase("at most {limit}", limit=figure(self.at_most)))
        if self.below is not None:
            found.append(phrase("below {limit}", limit=figure(self.below)))
        return found

    def holds(self, value: str) -> bool:
        """Does this value pass?"""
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
        """Do both ask the same of the same fact?"""
        return all(getattr(self, name) == getattr(other, name) for name in Comparison.model_fields)

    def wanted(self) -> Message:
        """The values that pass, in words."""
        if self.one_of:
            return joined((Name("value", word, self.fact) for word in self.one_of), " or ")
        return joined(self._limits(), " and ")

    def test_in_words(self) -> Message:
        """What the fact must be."""
        return Message(
            "condition",
            "{fact} must be {wanted}",
            fact=Name("fact", self.fact),
            wanted=self.wanted(),
        )

    def __str__(self) -> str:
        return str(self.test_in_words())


class Condition(Comparison):
    """A test that a customer must pass, and from when a failure counts."""

    loss: Literal["prospective", "retroactive"] = "prospective"
    only_if: Comparison | None = None
    clause: Text | None = None
    ruling: Text | None = None

    def contradicted(self, value_of: Callable[[str], str | None]) -> bool:
        """Do the facts fail it? An unknown fact contradicts nothing."""
        value = value_of(self.fact)
        if value is None or self.holds(value):
            return False
        if self.only_if is None:
            return True
        premise = value_of(self.only_if.fact)
        return premise is not None and self.only_if.holds(premise)

    def in_words(self) -> Message:
        """The whole condition, with its premise and its clause."""
        said = self.test_in_words()
        if premise := self.only_if:
            said = Message(
                "condition_where",
                "{test} where {fact} is {wanted}",
                test=said,
                fact=Name("fact", premise.fact),
                wanted=premise.wanted(),
            )
        return with_clause(said, self.clause)

    def __str__(self) -> str:
        return str(self.in_words())


def with_clause(said: Message, clause: str | None) -> Message:
    """A message, followed by the clause of the tariff that it rests on."""
    if not clause:
        return said
    cited = phrase("{said} ({clause})", said=said, clause=as_written(clause))
    return cited.with_code(said.code)


# Facts that any account can have, whether or not its tariff declares them.
SUBSIDY_EXCLUDED = "subsidy_excluded"
COMMON_FACTS = {SUBSIDY_EXCLUDED: Fact(type="yes_no", name="国の支援の対象外")}
