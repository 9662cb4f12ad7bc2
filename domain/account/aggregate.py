"""The Account aggregate: all that is recorded about one customer's supply."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable
from datetime import date
from operator import attrgetter
from typing import Any, Self

from msgspec.structs import replace

from domain.account.history import History
from domain.account.state import Checkpoint, State
from domain.amounts import ZERO
from domain.catalog.aggregate import Catalog
from domain.dates import month_of
from domain.events.documents import (
    BillIssued,
    DebitFailed,
    DebitRequested,
    LateChargeIssued,
    SettlementIssued,
    UnderchargeWaived,
)
from domain.events.envelope import Aggregate, Entry
from domain.events.inputs import (
    AccountInput,
    ContractSigned,
    ContractSucceeded,
    DebtWrittenOff,
    FactRecorded,
    InputRetracted,
    Key,
    MandateGiven,
    MeterRead,
    MoneyInput,
    PaymentReceived,
    PaymentReturned,
    RefundPaid,
)
from domain.metering.periods import Metering, periods_of
from domain.metering.plausibility import REMEMBERED, monthly
from domain.money.receivables import Charge, Credit, Lateness
from domain.rating.periods import Rated, rate_periods

STREAM_PREFIX = "account/"
DEBIT_DELAYED = "debit_delayed"
_BY_DATE = attrgetter("date")


class Account(Aggregate):
    """Either replayed in full, with its `history`, or resumed from a snapshot, without.

    An account is `stale` from a backdated input until its next bill, and has no snapshot then.
    """

    @classmethod
    def replay(cls, number: str, entries: Iterable[Entry] = ()) -> Self:
        account = cls.resume(number, 0, State())
        account._history = History()
        for entry in entries:
            entry.mutate(account)
        account.touched = False
        return account

    @classmethod
    def resume(cls, number: str, version: int, state: State) -> Self:
        account = cls.blank(STREAM_PREFIX + number, version)
        account._begin(number, state)
        return account

    def _begin(self, number: str, state: State) -> None:
        self.account_id, self.state = number, state
        self._history: History | None = None
        self.stale = False
        # Whether an event since loading may have changed an amount that is already out.
        self.touched = False
        # How payments and their like moved the balance, by the version of their event.
        self.movements: dict[int, list[tuple[MoneyInput, int]]] = {}

    @property
    def complete(self) -> bool:
        return self._history is not None

    @property
    def history(self) -> History:
        if self._history is None:
            raise RuntimeError(f"Account {self.account_id} must be replayed in full for this.")
        return self._history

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

    def snapshot(self) -> State | None:
        if self.stale:
            return None
        state = self.state
        receivables = state.receivables.trimmed(state.billed_through)
        return replace(state, readings=self.open_readings(), receivables=receivables)

    def _readings_from(self, day: date) -> list[MeterRead]:
        readings = self.state.readings
        return readings[bisect_left(readings, day, key=_BY_DATE) :]

    def readings_on(self, day: date) -> list[MeterRead]:
        readings = self.state.readings
        first = bisect_left(readings, day, key=_BY_DATE)
        return readings[first : bisect_right(readings, day, first, key=_BY_DATE)]

    def is_billed(self, period_end: date) -> bool:
        if period_end > self.state.billed_through:
            return False
        return self._history is None or period_end in self._history.bills

    def can_resume(self, catalog: Catalog) -> bool:
        """Do the periods after the checkpoint follow from it alone?"""
        state = self.state
        return not self.stale and not (
            state.checkpoint
            and catalog.revised(
                (each.tariff for each in state.agreement.contracts),
                state.checkpoint.catalog_version,
                state.billed_through,
            )
        )

    def open_readings(self) -> list[MeterRead]:
        """Every reading that can still lead to a bill."""
        checkpoint = None if self.stale else self.state.checkpoint
        return self._readings_from(checkpoint.day) if checkpoint else self.state.readings

    def rate_all(self, catalog: Catalog) -> list[Rated]:
        if not self.complete:
            raise RuntimeError(f"Account {self.account_id} must be replayed in full for this.")
        return rate_periods(self.state.agreement, periods_of(self.state.readings), catalog)

    def rate_unbilled(self, catalog: Catalog) -> list[Rated]:
        agreement, at = self.state.agreement, self.state.checkpoint
        if not self.can_resume(catalog):
            rated = self.rate_all(catalog)
        else:
            resumed = (at.standing, at.usage) if at else (None, ZERO)
            rated = rate_periods(agreement, periods_of(self.open_readings()), catalog, *resumed)
        return [each for each in rated if not self.is_billed(each.period.end)]

    def reaches_back(self, data: AccountInput) -> bool:
        """Could this input change a period or a late charge that has been dealt with?"""
        state = self.state
        if isinstance(data, MeterRead):
            return data.date <= state.billed_through
        if isinstance(data, MoneyInput):
            return not isinstance(data, PaymentReceived) or self.pays_back(data.day)
        if isinstance(data, MandateGiven | ContractSucceeded):
            return False
        if isinstance(data, ContractSigned) and not state.agreement.contract_on(data.day):
            return state.billed_through > date.min  # the first names the tariff before it, too
        if isinstance(data, ContractSigned | FactRecorded):
            # A contract can apply from the start of the month of its acceptance.
            return month_of(data.day) <= month_of(state.billed_through)
        return data.day <= state.billed_through

    def pays_back(self, paid_on: date) -> bool:
        """Would a payment of that day come before one that has been assessed for lateness?"""
        return paid_on <= self.state.receivables.reached or self.closed

    def inputs(self, kind: str) -> list[Any]:
        """The list that holds a kind of input. Money has none: it lies in the history."""
        return getattr(self.state, kind, getattr(self.state.agreement, kind, []))

    def find(self, key: Key) -> AccountInput | None:
        if key[0] == MeterRead.KIND:
            return next(
                (r for r in self.readings_on(date.fromisoformat(key[1])) if r.key == key), None
            )
        if self._history and key[0] in self._history.money:
            return self._history.money[key[0]].get(key[1])
        return next((each for each in self.inputs(key[0]) if each.key == key), None)

    def apply(self, entry: Entry) -> None:
        data, state = entry.data, self.state
        if type(data) is BillIssued:
            self._billed(data)
        elif isinstance(data, AccountInput):
            if entry.origin.corrects:
                self._withdraw(data.key)
            self._take(data)
        elif isinstance(data, InputRetracted):
            self._withdraw(data.key)
        elif isinstance(data, SettlementIssued | UnderchargeWaived):
            self._settled(data)
        elif isinstance(data, LateChargeIssued):
            self._charged_late(data)
        elif isinstance(data, DebitRequested):
            state.open_debits.append(data)
            for charge in state.receivables.charges:
                charge.requested |= charge.document in data.documents
        elif isinstance(data, DebitFailed):
            self._close_debit(data.request, submitted=data.result != "withdrawn")
        if self._history:
            self._history.entries.append(entry)

    def _take(self, data: AccountInput) -> None:
        if self.reaches_back(data):
            self._backdated(data)
        elif self._may_true_up(data):
            self.touched = True
        if isinstance(data, MeterRead):
            insort(self.state.readings, data, key=_BY_DATE)
        elif isinstance(data, MoneyInput):
            if self._history:
                self._history.money.setdefault(data.KIND, {})[data.reference] = data
            self._move_money(data)
            if isinstance(data, PaymentReceived) and self.state.open_debits:
                self._close_debit(data.reference, submitted=True)
        else:
            insort(self.inputs(data.KIND), data, key=lambda each: (each.day, each.key))

    def _withdraw(self, key: Key) -> None:
        old = self.find(key)
        if old is None:
            return
        if isinstance(old, MoneyInput):
            del self.history.money[old.KIND][old.reference]
            self._move_money(old, undo=True)
        else:
            self.inputs(old.KIND).remove(old)
        if isinstance(old, MoneyInput) or self.reaches_back(old):
            self._backdated(old)
        elif self._may_true_up(old):
            self.touched = True

    def _may_true_up(self, data: AccountInput) -> bool:
        """A billed estimate rests on the next real reading, and on that period's usage step."""
        checkpoint, billed = self.state.checkpoint, self.state.billed_through
        if billed <= (checkpoint.day if checkpoint else date.min):
            return False
        return not isinstance(data, MoneyInput | MandateGiven | ContractSucceeded)

    def _backdated(self, data: AccountInput) -> None:
        self.stale = True
        self.touched |= not isinstance(data, MoneyInput) or self.state.late_charges > 0

    def _move_money(self, data: MoneyInput, undo: bool = False) -> None:
        book, money = self.state.receivables, self._history.money if self._history else {}
        before, moved = book.balance, data
        if isinstance(data, PaymentReturned):
            moved, undo = money.get(PaymentReceived.KIND, {}).get(data.reference, data), not undo
        elif isinstance(data, PaymentReceived) and data.reference in money.get("returns", ()):
            return
        if isinstance(moved, RefundPaid):
            name, day = f"refund {moved.reference}", moved.day
            refund = Charge(name, "refund", day, day, moved.amount)
            book.strike_charge(refund) if undo else book.charge(refund)
        elif isinstance(moved, PaymentReceived | DebtWrittenOff):
            exempt = isinstance(moved, DebtWrittenOff) or moved.method == DEBIT_DELAYED
            credit = Credit(moved.day, moved.reference, moved.amount, exempt)
            book.strike_credit(credit) if undo else book.credit(credit)
        if book.balance != before:
            self.movements.setdefault(self.version + 1, []).append((data, book.balance - before))

    def _close_debit(self, request: str, submitted: bool) -> None:
        for debit in [each for each in self.state.open_debits if each.request == request]:
            self.state.open_debits.remove(debit)
            if submitted:
                self.state.debited_mandate = debit.mandate_digest

    def _billed(self, bill: BillIssued) -> None:
        state, price, end = self.state, bill.price, bill.period_end
        lateness = Lateness(
            price.tariff, price.version, price.tax_rate, price.tax, bill.early_until
        )
        state.receivables.charge(
            Charge(bill.bill, "bill", end, bill.due_on, price.total, lateness=lateness)
        )
        if self._history:
            self._history.add_bill(bill)
        if end <= state.billed_through:
            # It takes its turn at the payments, so those of later bills may have come later.
            self.stale = True
            self.touched |= state.late_charges > 0
            return
        state.billed_through = end
        state.receivables.assess_through(end)
        if not bill.estimated:
            pace = monthly(price.usage, bill.period_start, end)
            state.recent_usage = [*state.recent_usage[1 - REMEMBERED :], pace]
            # Only a day of one kind of reading can serve as a fresh baseline.
            read = self.readings_on(end)
            if len(read) == 1 or len({each.kind for each in read}) == 1:
                state.checkpoint = Checkpoint(end, price.usage, bill.catalog_version, bill.standing)
                self.stale = False

    def _settled(self, data: SettlementIssued | UnderchargeWaived) -> None:
        state, book = self.state, self.state.receivables
        self.history.add_lines(data)
        state.recent_usage = self.history.recent_usage()
        if isinstance(data, UnderchargeWaived):
            return
        day = max(data.issued_on, state.billed_through)
        for line in data.lines:
            if line.amount > 0:
                book.charge(
                    Charge(
                        data.settlement, "settlement", day, data.due_on, line.amount, line.subject
                    )
                )
            elif line.amount < 0:
                book.take_back(line.subject, -line.amount)
                bill = book.bill(line.subject)
                if bill and bill.lateness:
                    bill.lateness.tax = min(bill.lateness.tax, line.after.tax if line.after else 0)
        if any(line.amount < 0 for line in data.lines):
            self._money_freed()

    def _money_freed(self) -> None:
        """It goes to other bills, which the next run must assess again if it came late."""
        self.stale |= self.state.receivables.paid_late()

    def _charged_late(self, late: LateChargeIssued) -> None:
        state, book, subject = self.state, self.state.receivables, f"late {late.bill}"
        state.late_charges += 1
        bill = book.bill(late.bill)
        if bill and bill.lateness:
            bill.lateness.charged += late.amount
            bill.lateness.charged_tax += late.tax
            bill.lateness.payments = late.payments
        book.note_charged(late.payments)
        if late.amount < 0:
            book.take_back(subject, -late.amount)
            if not late.issued_with:
                self._money_freed()
            return
        day = (
            state.billed_through if late.issued_with else max(late.issued_on, state.billed_through)
        )
        book.charge(Charge(late.late_charge, "late_charge", day, late.due_on, late.amount, subject))
