"""What a customer has lost by a period. Each bill keeps it, so that rating can resume there."""

from datetime import date

from domain.amounts import Frozen


class Loss(Frozen):
    fact: str
    value: str
    since: date
    learned_on: date
    retroactive: bool
    condition: str
    ruling: str | None = None

    def __str__(self) -> str:
        return (
            f"{self.fact} is {self.value} since {self.since}, learned on {self.learned_on}; "
            f"{self.condition}"
        )


class Standing(Frozen):
    """What has been lost, and under which applications. A new application starts clean."""

    contract: date
    contract_loss: Loss | None = None
    discount: date | None = None
    discount_losses: tuple[Loss, ...] = ()
    fallback: str | None = None
