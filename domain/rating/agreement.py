"""What was agreed with a customer."""

from datetime import date

from msgspec import field

from domain.amounts import Mutable
from domain.events.inputs import (
    ChargeRecorded,
    ContractCancelled,
    ContractSigned,
    DiscountChanged,
    FactRecorded,
)


class Agreement(Mutable):
    """What was agreed with a customer, and what is known of them. Each list is in date order."""

    contracts: list[ContractSigned] = field(default_factory=list)
    discounts: list[DiscountChanged] = field(default_factory=list)
    cancellations: list[ContractCancelled] = field(default_factory=list)
    facts: list[FactRecorded] = field(default_factory=list)
    charges: list[ChargeRecorded] = field(default_factory=list)

    def contract_on(self, day: date) -> ContractSigned | None:
        """The contract last accepted on or before that day."""
        return next((c for c in reversed(self.contracts) if c.accepted_on <= day), None)

    def cancelled(self, contract: ContractSigned, by: date) -> ContractCancelled | None:
        """The notice that had ended a contract by that day, if any."""
        for each in self.cancellations:
            if contract.accepted_on < each.notified_on <= by:
                return each
        return None
