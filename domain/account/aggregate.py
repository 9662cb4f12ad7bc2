"""The Account aggregate: all that is recorded about one customer's supply."""

from bisect import bisect_left
from datetime import date
from operator import attrgetter

from msgspec.structs import replace

from domain.account.applying_documents import (
    apply_bill,
    apply_confirmation,
    apply_debit_failure,
    apply_lines,
)
from domain.account.applying_inputs import apply_input
from domain.account.reach import RATING_INPUTS
from domain.account.record import AccountRecord
from domain.account.state import State
from domain.account.write_offs import move_write_offs
from domain.amounts import ZERO
from domain.catalog.aggregate import Catalog
from domain.errors import NeedsHistory
from domain.events.base import DetailsErased, InputRetracted
from domain.events.documents import (
    BillIssued,
    DebitFailed,
    DebitRequested,
    LateChargeIssued,
    LinesIssued,
    ReminderIssued,
    TakeoverConfirmed,
)
from domain.events.envelope import Entry
from domain.events.inputs import AccountInput, MeterRead
from domain.money.posting import post_attempt, post_late_charge
from domain.rating.periods import Checkpoint, Rated, rate_readings

_BY_DATE = attrgetter("date")


class Account(AccountRecord):
    """The aggregate: it applies events to its record, rates its periods, and makes its snapshot."""

    def snapshot(self) -> State | None:
        """The state without what later work cannot need. None while only a replay will do."""
        if self.rewound:
            return None
        state, agreement = self.state, self.state.agreement
        if agreement.charges and (at := state.checkpoint):
            running = [each for each in agreement.charges if (each.until or each.day) > at.day]
            agreement = replace(agreement, charges=running)
        receivables = state.receivables.carried_forward().abridged()
        return replace(
            state, agreement=agreement, readings=self.open_readings(), receivables=receivables
        )

    def _checkpoint(self) -> Checkpoint | None:
        return self.resumed_at if self.rewound else self.state.checkpoint

    def _readings_from(self, at: Checkpoint | None) -> list[MeterRead]:
        readings = self.state.readings
        return readings[bisect_left(readings, at.day, key=_BY_DATE) :] if at else readings

    def open_readings(self) -> list[MeterRead]:
        """Every reading that can still lead to a bill."""
        return self._readings_from(self._checkpoint())

    def is_billed(self, period_end: date) -> bool:
        """Does a period that ends on this day need no bill of ours?"""
        if period_end > self.state.billed_through:
            return False
        known = max(self.resumed_through, self.state.past_through)
        return period_end <= known or period_end in self.since_resumed.bills

    def tariffs_revised(self, catalog: Catalog, at: Checkpoint | None, through: date) -> bool:
        """Has a tariff that could price this account up to that day changed since a checkpoint?"""
        named = (each.tariff for each in self.state.agreement.contracts)
        return at is not None and catalog.revised(named, at.catalog_version, through)

    def _rate(self, catalog: Catalog, at: Checkpoint | None) -> list[Rated]:
        state, readings = self.state, self._readings_from(at)
        follows_past = state.past_usage and readings and readings[0].date >= state.past_through
        before = state.past_usage if follows_past and state.past_usage else ZERO
        return rate_readings(state.agreement, readings, catalog, at, before)

    def rate_all(self, catalog: Catalog) -> list[Rated]:
        """Every period from the first reading on."""
        if not self.complete:
            raise NeedsHistory
        return self._rate(catalog, None)

    def rate_unsettled(self, catalog: Catalog) -> list[Rated]:
        """Every period from `unsettled_from` on, and any before it that are at hand."""
        at, through = self.resumed_at, self.resumed_through
        if not self.complete and (
            at is None
            or at.day < through
            or (self.unsettled_from or date.min) <= through
            or self.tariffs_revised(catalog, at, through)
        ):
            raise NeedsHistory
        return self._rate(catalog, at)

    def rate_unbilled(self, catalog: Catalog) -> list[Rated]:
        """The periods that have no bill yet."""
        at = self._checkpoint()
        through = self.resumed_through if self.rewound else self.state.billed_through
        rated = (
            self.rate_all(catalog)
            if self.tariffs_revised(catalog, at, through)
            else self._rate(catalog, at)
        )
        return [each for each in rated if not self.is_billed(each.period.end)]

    def apply(self, entry: Entry) -> None:
        """Changes the account by one event. It never refuses and never prices."""
        data, receivables = entry.data, self.state.receivables
        if receivables.write_offs and self.written_off is None:
            self.written_off = receivables.written_off()
        if type(data) is BillIssued:
            apply_bill(self, data, entry)
        elif isinstance(data, AccountInput):
            apply_input(self, self.find(data.key) if entry.origin.corrects else None, data, entry)
        elif isinstance(data, InputRetracted):
            apply_input(self, self.find(data.key), None, entry)
        elif isinstance(data, LinesIssued):
            apply_lines(self, data, entry)
        elif isinstance(data, LateChargeIssued):
            self.state.late_charges += 1
            self.post(post_late_charge, data, self.state.billed_through, entry.format_1)
        elif isinstance(data, DebitRequested):
            self.post(post_attempt, data.documents, 1)
            self.state.open_debits.append(data)
        elif isinstance(data, DebitFailed):
            apply_debit_failure(self, data)
        elif isinstance(data, TakeoverConfirmed):
            apply_confirmation(self, data)
        elif not isinstance(data, ReminderIssued | DetailsErased):
            raise TypeError(f"An account has no rule for {data.TYPE}.")
        if (self.written_off is not None or receivables.write_offs) and not isinstance(
            data, RATING_INPUTS
        ):
            self.movements.setdefault(entry.originator_version, []).extend(
                move_write_offs(self, entry)
            )
        self.since_resumed.entries.append(entry)
