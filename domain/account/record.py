"""What an account holds, and how to look things up in it."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import Any, Self

from domain.account.history import Amendment, History
from domain.account.movements import Movement
from domain.account.reach import readings_on
from domain.account.state import State
from domain.errors import NeedsHistory
from domain.events.base import Key
from domain.events.debit_results import DEBIT_PREFIX
from domain.events.documents import DebitRequested
from domain.events.envelope import Aggregate, Entry
from domain.events.inputs import (
    AccountInput,
    ChargeRecorded,
    ContactRecorded,
    ContractSucceeded,
    MandateGiven,
    MeterRead,
    PayerConfirmed,
)
from domain.metering.periods import Metering
from domain.money.receivables import Receivables
from domain.tax import ByTaxClass

STREAM_PREFIX = "account/"


# Below this many debts, a shorter list would save less than it costs to make.
_MANY_DEBTS = 12
_IN_STATE = {
    each.KIND
    for each in (MeterRead, MandateGiven, ContactRecorded, ContractSucceeded, PayerConfirmed)
}


class AccountRecord(Aggregate):
    """One supply's state and history, either replayed in full or resumed from a snapshot.

    A resumed account raises NeedsHistory at whatever it cannot be sure of, and is then thrown
    away. `unsettled_from` is the first period end from which a settlement may be due.
    """

    @classmethod
    def replay(cls, account_id: str, entries: Iterable[Entry] = ()) -> Self:
        """The account after all these events."""
        account = cls.blank(STREAM_PREFIX + account_id)
        account._begin(account_id, State(), complete=True)
        for entry in entries:
            entry.mutate(account)
        return account

    @classmethod
    def resume(cls, account_id: str, version: int, state: State) -> Self:
        """The account as a snapshot of that version has it."""
        account = cls.blank(STREAM_PREFIX + account_id, version)
        account._begin(account_id, state, complete=False)
        return account

    def _begin(self, account_id: str, state: State, complete: bool) -> None:
        self.account_id, self.state, self.complete = account_id, state, complete
        self.since_resumed = History()
        self.unsettled_from: date | None = None
        # What each event did beyond what it says, by its version.
        self.movements: dict[int, list[Movement]] = {}
        self.amendments: dict[int, list[Amendment]] = {}
        self.corrected: dict[int, AccountInput] = {}
        self.resumed_at, self.resumed_through = state.checkpoint, state.billed_through
        self.paces_before = state.recent_usage
        # True from a backdated input until the next bill: the checkpoint no longer holds.
        self.rewound = False
        # What stands of each write-off, once the account has one.
        self.written_off: dict[str, ByTaxClass] | None = None
        self._recent: Receivables | None = None

    @property
    def history(self) -> History:
        """All its events and documents."""
        if not self.complete:
            raise NeedsHistory
        return self.since_resumed

    @property
    def closed(self) -> bool:
        """Has supply ended?"""
        readings = self.state.readings
        if not readings or readings[-1].kind == "regular":
            return False
        kinds = {each.kind for each in self.readings_on(readings[-1].date)}
        if "closing" not in kinds or "regular" in kinds:
            return False
        return "opening" not in kinds or not Metering(readings).supplying

    @property
    def balance(self) -> int:
        """What the customer owes. A credit is negative."""
        return self.state.receivables.balance()

    def readings_on(self, day: date) -> Sequence[MeterRead]:
        """The readings of one day."""
        return readings_on(self.state.readings, day)

    def find(self, key: Key) -> AccountInput | None:
        """The input that stands under a key."""
        if key[0] == MeterRead.KIND:
            day = date.fromisoformat(key[1])
            if day <= self.resumed_through:
                raise NeedsHistory
            return next((each for each in self.readings_on(day) if each.key == key), None)
        listed = self.list_of(key[0])
        found = (
            self.since_resumed.inputs.get(key)
            if listed is None
            else next((x for x in listed if x.key == key), None)
        )
        if (
            found is None
            and not self.complete
            and (listed is None or key[0] == ChargeRecorded.KIND)
        ):
            raise NeedsHistory
        return found

    def list_of(self, kind: str) -> list[Any] | None:
        """The list in the state that holds a kind of input. The history holds the other kinds."""
        return (
            getattr(self.state, kind, None)
            if kind in _IN_STATE
            else getattr(self.state.agreement, kind, None)
        )

    def mark_unsettled(self, period_end: date | None) -> None:
        """Notes that the periods from this one on may need a settlement."""
        if period_end is not None:
            self.unsettled_from = min(period_end, self.unsettled_from or date.max)

    def debit_under(self, reference: str) -> DebitRequested | None:
        """The debit request that a payment with this reference answers, if there is one."""
        if not reference.startswith(DEBIT_PREFIX):
            return None
        found = next((each for each in self.state.open_debits if each.request == reference), None)
        earlier = () if found else self.history.events(DebitRequested)
        return found or next((each for each in earlier if each.request == reference), None)

    def close_debit(self, request: str) -> DebitRequested | None:
        """Takes a request off the open ones, and returns it if it was there."""
        for debit in self.state.open_debits:
            if debit.request == request:
                self.state.open_debits.remove(debit)
                return debit
        return None

    def recent_receivables(self) -> Receivables:
        """The receivables, or a shorter list that allocates alike. See `carry_forward`."""
        return self._recent or self.state.receivables

    def carry_forward(self) -> None:
        """Shortens the recent receivables, so that work on many bills in a row stays linear."""
        if len(self.recent_receivables().debts) > _MANY_DEBTS:
            self._recent = self.recent_receivables().carried_forward()

    def post(self, change: Callable[..., object], *arguments: object) -> None:
        """Makes a change to the receivables, and to the recent ones if they can take it."""
        change(self.state.receivables, *arguments)
        if self._recent:
            try:
                change(self._recent, *arguments)
            except NeedsHistory:
                self._recent = None
