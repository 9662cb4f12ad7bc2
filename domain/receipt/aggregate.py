"""The aggregate of one receipt at the retailer's bank, until it is known whose it is."""

from collections.abc import Iterable
from datetime import date
from typing import Literal, NamedTuple, Self

from domain.events.base import DetailsErased
from domain.events.envelope import Aggregate, Entry
from domain.events.receipts import (
    ReceiptAssigned,
    ReceiptRecorded,
    ReceiptReleased,
    ReceiptSetAside,
)

RECEIPT_PREFIX = "receipt/"
ReceiptStatus = Literal["unmatched", "assigned", "set_aside", "cancelled"]


class ReceiptMovement(NamedTuple):
    """One change of the unmatched money. Undoing a step has that step's kind and day."""

    kind: Literal["received", "assigned", "set_aside", "cancelled"]
    day: date
    amount: int


class Receipt(Aggregate):
    """Money that arrived. What is no account's share, and is not set aside, is `waiting`."""

    recorded: ReceiptRecorded

    @classmethod
    def replay(cls, receipt_id: str, entries: Iterable[Entry] = ()) -> Self:
        """The receipt after these events."""
        receipt = cls.blank(RECEIPT_PREFIX + receipt_id)
        receipt._begin(receipt_id)
        for entry in entries:
            entry.mutate(receipt)
        return receipt

    def _begin(self, receipt_id: str) -> None:
        self.receipt_id = receipt_id
        self.shares: dict[str, int] = {}
        self.set_aside: ReceiptSetAside | None = None
        self.entries: list[Entry] = []
        # How each event moved the unmatched money, by its version.
        self.movements: dict[int, list[ReceiptMovement]] = {}

    @property
    def unassigned(self) -> int:
        """What is no account's share."""
        return self.recorded.amount - sum(self.shares.values())

    @property
    def waiting(self) -> int:
        """What is unmatched money."""
        return 0 if self.set_aside else self.unassigned

    @property
    def status(self) -> ReceiptStatus:
        """It is unmatched while any of it waits."""
        if self.set_aside:
            return "cancelled" if self.set_aside.cancelled else "set_aside"
        return "unmatched" if self.waiting else "assigned"

    def apply(self, entry: Entry) -> None:
        """Changes the receipt by one event."""
        data, was_aside = entry.data, self._aside()
        moved: list[ReceiptMovement] = []
        if isinstance(data, ReceiptRecorded):
            self.recorded = data
            moved.append(ReceiptMovement("received", data.received_on, data.amount))
        elif isinstance(data, ReceiptAssigned):
            self.shares[data.account] = data.amount
            # The payment counts from the day that the money arrived.
            moved.append(ReceiptMovement("assigned", self.recorded.received_on, -data.amount))
        elif isinstance(data, ReceiptReleased) and data.account:
            share = self.shares.pop(data.account)
            moved.append(ReceiptMovement("assigned", self.recorded.received_on, share))
        elif isinstance(data, ReceiptReleased):
            self.set_aside = None
        elif isinstance(data, ReceiptSetAside):
            self.set_aside = data
        elif not isinstance(data, DetailsErased):
            raise TypeError(f"A receipt has no rule for {data.TYPE}.")
        if (aside := self._aside()) != was_aside:
            moved += [each._replace(amount=-each.amount) for each in was_aside] + aside
        self.movements[entry.originator_version] = moved
        self.entries.append(entry)

    def _aside(self) -> list[ReceiptMovement]:
        if not (self.set_aside and self.unassigned):
            return []
        day, amount = self.set_aside.set_aside_on, -self.unassigned
        return [
            ReceiptMovement("cancelled" if self.set_aside.cancelled else "set_aside", day, amount)
        ]
