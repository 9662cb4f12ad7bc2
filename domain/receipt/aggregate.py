"""The aggregate of one receipt at the retailer's bank, until it is known whose it is."""

from collections.abc import Iterable
from datetime import date
from typing import Self

from domain.events.base import DetailsErased
from domain.events.envelope import Aggregate, Entry
from domain.events.receipts import ReceiptAssigned, ReceiptRecorded, ReceiptSetAside

RECEIPT_PREFIX = "receipt/"


class Receipt(Aggregate):
    """Money that arrived. It is unmatched until it has an `account`, or is `set_aside`."""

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
        self.account: str | None = None
        self.set_aside: ReceiptSetAside | None = None
        self.entries: list[Entry] = []
        # How each event moved the unmatched money, by its version: the day and the yen.
        self.movements: dict[int, tuple[date, int]] = {}

    @property
    def unmatched(self) -> bool:
        """Does it still wait for a clerk?"""
        return self.account is None and self.set_aside is None

    def apply(self, entry: Entry) -> None:
        """Changes the receipt by one event."""
        data, version = entry.data, entry.originator_version
        if isinstance(data, ReceiptRecorded):
            self.recorded, self.movements[version] = data, (data.received_on, data.amount)
        elif isinstance(data, ReceiptAssigned):
            if self.unmatched:  # the payment counts from the day that the money arrived
                self.movements[version] = (self.recorded.received_on, -self.recorded.amount)
            self.account, self.set_aside = data.account, None
        elif isinstance(data, ReceiptSetAside):
            if self.unmatched:
                self.movements[version] = (data.set_aside_on, -self.recorded.amount)
            self.set_aside = data
        elif not isinstance(data, DetailsErased):
            raise TypeError(f"A receipt has no rule for {data.TYPE}.")
        self.entries.append(entry)
