"""An account's inputs that have a reference, indexed so that many rows stay quick to look up."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from domain.account.aggregate import Account
from domain.events.base import InputRetracted, Key
from domain.events.envelope import Entry
from domain.events.inputs import ChargeRecorded, MoneyInput, PaymentReceived

Referenced = MoneyInput | ChargeRecorded

LATER_USE = re.compile(r"/\d{8}$")
"""What follows a serial number that had been used before: the day of its payment."""


DERIVED = re.compile(r"\d{8}-\d+-\d+")
"""The reference that a payment without one is given: its day, its amount and an ordinal."""


def bare(reference: str) -> str:
    """A reference without its leading zeros, and without the mark of a later use."""
    return LATER_USE.sub("", reference).lstrip("0")


class RecordedReferences:
    """Follows the history of a fully replayed account as it grows."""

    def __init__(self, account: Account) -> None:
        self._account, self._read = account, 0
        self._last: dict[Key, Entry] = {}
        self._by_bare: dict[tuple[str, str], dict[Key, None]] = defaultdict(dict)
        self._by_figures: dict[tuple[date, int, bool], dict[Key, None]] = defaultdict(dict)

    def _catch_up(self) -> None:
        entries = self._account.history.entries
        for entry in entries[self._read :]:
            if isinstance(data := entry.data, InputRetracted):
                self._last[data.key] = entry
            elif isinstance(data, MoneyInput | ChargeRecorded):
                self._last[key := data.key] = entry
                self._by_bare[data.KIND, bare(data.reference)][key] = None
                if isinstance(data, PaymentReceived):
                    derived = bool(DERIVED.fullmatch(data.reference))
                    self._by_figures[data.day, data.amount, derived][key] = None
        self._read = len(entries)

    def entry(self, standing: Referenced) -> Entry:
        """The entry that recorded an input. It has no position if this import brought it."""
        self._catch_up()
        return self._last[standing.key]

    def alike(self, kind: str, reference: str) -> list[Referenced]:
        """The standing inputs of a kind whose reference is this one, once both are bare."""
        self._catch_up()
        found = (self._last[key].data for key in self._by_bare.get((kind, bare(reference)), ()))
        return [each for each in found if isinstance(each, MoneyInput | ChargeRecorded)]

    def like(self, payment: PaymentReceived, *, derived: bool) -> Iterator[PaymentReceived]:
        """The standing payments that have this one's day and amount, or had before a correction."""
        self._catch_up()
        keys = self._by_figures.get((payment.day, payment.amount, derived), ())
        return (x for key in keys if isinstance(x := self._last[key].data, PaymentReceived))

    def retractions_of(self, payment: PaymentReceived) -> dict[str, int]:
        """By reference, where a payment with this one's day, amount and number was retracted."""
        self._catch_up()
        figures = (payment.day, payment.amount, bool(DERIVED.fullmatch(payment.reference)))
        return {
            key[1]: entry.position
            for key in self._by_bare.get((payment.KIND, bare(payment.reference)), ())
            if isinstance((entry := self._last[key]).data, InputRetracted)
            and entry.position
            and key in self._by_figures.get(figures, ())
        }
