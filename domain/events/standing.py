"""What a customer has lost by a period. Each bill keeps it, so that rating can resume there."""

from collections.abc import Sequence
from datetime import date
from typing import Any, Self

from domain.amounts import Frozen
from domain.messages import Message, Name, phrase
from domain.tariff.conditions import Condition


class Loss(Frozen):
    """A recorded fact that fails a condition. Format 1 kept the `condition` in English alone."""

    fact: str
    value: str
    since: date
    learned_on: date
    retroactive: bool
    condition: str
    ruling: str | None = None
    test: Condition | None = None

    def _values(self) -> dict[str, Any]:
        unnamed = phrase("as the tariff lays down")
        return {
            "fact": Name("fact", self.fact),
            "value": Name("value", self.value, self.fact),
            "condition": (self.test.in_words() if self.test else unnamed).as_issued(self.condition),
        }

    def in_words(self) -> Message:
        """What is so since when, and the condition that it fails."""
        fact, value, condition = self._values().values()
        return Message(
            "condition_lost",
            "{fact} is {value} since {since}, learned on {learned_on}; {condition}",
            fact=fact,
            value=value,
            since=self.since,
            learned_on=self.learned_on,
            condition=condition,
        )

    def in_short(self) -> Message:
        """The same without the days."""
        fact, value, condition = self._values().values()
        return Message(
            "condition_failed",
            "{fact} is {value}, but {condition}",
            fact=fact,
            value=value,
            condition=condition,
        )

    def __str__(self) -> str:
        return str(self.in_words())


class DiscountStanding(Frozen):
    """What has become of the application of one day, in one group of discounts.

    `bills` counts the periods that it has reached, for a discount that ends by itself.
    """

    group: str | None = None
    accepted_on: date
    losses: tuple[Loss, ...] = ()
    fallback: str | None = None
    bills: int | None = None


class Standing(Frozen):
    """What has been lost, and under which applications. A new application starts clean.

    The discount without a group has fields of its own here, as it had in format 1.
    """

    contract: date
    contract_loss: Loss | None = None
    discount: date | None = None
    discount_losses: tuple[Loss, ...] = ()
    fallback: str | None = None
    bills: int | None = None
    groups: tuple[DiscountStanding, ...] = ()

    @classmethod
    def of(cls, contract: date, discounts: Sequence[DiscountStanding]) -> Self:
        """The standing of a contract that is itself in order."""
        groups = tuple(each for each in discounts if each.group)
        for each in discounts:
            if each.group is None:
                return cls(
                    contract=contract,
                    discount=each.accepted_on,
                    discount_losses=each.losses,
                    fallback=each.fallback,
                    bills=each.bills,
                    groups=groups,
                )
        return cls(contract=contract, groups=groups)

    def discounts(self) -> tuple[DiscountStanding, ...]:
        """The standing in every group, with that of no group first."""
        if self.discount is None:
            return self.groups
        own = DiscountStanding(
            accepted_on=self.discount,
            losses=self.discount_losses,
            fallback=self.fallback,
            bills=self.bills,
        )
        return (own, *self.groups)
