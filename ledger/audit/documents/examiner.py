"""Goes through an account's events, and says of each document whether it follows."""

from collections.abc import Iterator
from datetime import date

from domain.account.aggregate import Account
from domain.account.settling import Differences
from domain.catalog.aggregate import Catalog
from domain.errors import NeedsHistory
from domain.events.base import Details, DetailsErased, InputRetracted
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
from domain.events.inputs import AccountInput
from domain.messages import Message
from domain.rating.periods import Rated
from ledger.audit.documents import format_1
from ledger.audit.documents.bills import bill_follows, confirmation_follows
from ledger.audit.documents.collecting import debit_follows, failure_follows, reminder_follows
from ledger.audit.documents.late_charges import due_with, is_the_same
from ledger.audit.documents.settlements import lines_follow
from projections.settlement.differences import differences


class Examiner:
    """Examines one account's events in order, each just before the account applies it.

    A run derives several documents at once. So does this, and keeps the rest for their turn.
    """

    def __init__(self, account: Account, details: Details) -> None:
        self._account, self._details = account, details
        self._catalog: Catalog | None = None
        self._forget()

    def _forget(self) -> None:
        self._unbilled: dict[date, Rated] = {}
        self._late_charges: list[LateChargeIssued] = []
        self._differences: Differences | None = None

    def fault_in(self, entry: Entry, catalog: Catalog) -> Message | None:
        """What is wrong with an event, if anything. `catalog` is the one of its time."""
        data = entry.data
        if isinstance(data, AccountInput | InputRetracted | DetailsErased):
            self._forget()
            return None
        if catalog is not self._catalog:
            self._catalog = catalog
            self._forget()
        if not isinstance(data, LateChargeIssued):
            self._late_charges = []
        if not isinstance(data, LinesIssued):
            self._differences = None
        if self._follows(entry, catalog):
            return None
        if not self._account.complete:
            raise NeedsHistory  # only the events themselves can prove a document wrong
        return _fault(entry)

    def _follows(self, entry: Entry, catalog: Catalog) -> bool:
        account, data, old = self._account, entry.data, entry.format_1
        match data:
            case BillIssued():
                return self._bill_follows(data, catalog, old)
            case LateChargeIssued() if old:
                return format_1.late_charge_is_possible(account, catalog, data)
            case LateChargeIssued():
                return self._late_charge_follows(data, catalog)
            case LinesIssued() if old:
                return format_1.lines_follow(account, data, self._found(catalog, data.issued_on))
            case LinesIssued():
                return self._lines_follow(data, catalog, may_waive=bool(entry.origin.reason))
            case DebitRequested() if old:
                return account.complete and format_1.debit_is_possible(account, data)
            case DebitRequested():
                return debit_follows(account, catalog, self._details, data)
            case DebitFailed():
                return failure_follows(account, data)
            case ReminderIssued():
                return reminder_follows(account, catalog, self._details, data)
            case TakeoverConfirmed():
                return confirmation_follows(account, catalog, data)
        raise TypeError(f"Nothing derives {data.TYPE} again.")

    def _bill_follows(self, bill: BillIssued, catalog: Catalog, old: bool) -> bool:
        account = self._account
        if bill.period_end not in self._unbilled:
            self._unbilled = {each.period.end: each for each in account.rate_unbilled(catalog)}
        rated = self._unbilled.pop(bill.period_end, None)
        account.carry_forward()
        return rated is not None and bill_follows(account, catalog, bill, rated, old)

    def _late_charge_follows(self, late: LateChargeIssued, catalog: Catalog) -> bool:
        due = self._late_charges
        if not (due and is_the_same(late, due[0])):
            due = due_with(self._account, catalog, late)
        self._late_charges = due[1:]
        return bool(due)

    def _lines_follow(self, issued: LinesIssued, catalog: Catalog, may_waive: bool) -> bool:
        for found in self._candidates(catalog, issued.issued_on, may_waive):
            if lines_follow(self._account, issued, found):
                done = {line.subject for line in issued.lines}
                left = [line for line in found.lines if line.subject not in done]
                self._differences = found._replace(lines=left)
                return True
        return False

    def _candidates(self, catalog: Catalog, on: date, may_waive: bool) -> Iterator[Differences]:
        """What is left of the same run, and then what a run finds that charges, or that waives."""
        if self._differences:
            yield self._differences
        yield self._found(catalog, on)
        if may_waive:  # nothing is waived without a reason
            yield self._found(catalog, on, waive=True)

    def _found(self, catalog: Catalog, on: date, waive: bool = False) -> Differences:
        if not self._account.complete:
            raise NeedsHistory
        return differences(self._account, catalog, on, waive)


def _fault(entry: Entry) -> Message:
    match data := entry.data:
        case BillIssued():
            return Message(
                "bill_does_not_follow",
                "Bill {bill} does not follow from its inputs.",
                bill=data.bill,
            )
        case LateChargeIssued():
            return Message(
                "late_charge_does_not_follow",
                "Late charge {document} does not follow from the bills and the payments.",
                document=data.late_charge,
            )
        case LinesIssued():
            return Message(
                "settlement_does_not_follow", "The settlement does not follow from its inputs."
            )
        case DebitRequested() | DebitFailed():
            return Message(
                "debit_does_not_follow",
                "The debit {request} does not follow from what was owed and asked for.",
                request=data.request,
            )
        case ReminderIssued():
            return Message(
                "reminder_does_not_follow",
                "Reminder {document} does not follow from what was overdue.",
                document=data.reminder,
            )
        case TakeoverConfirmed():
            return Message(
                "takeover_does_not_follow",
                "The confirmed prices of the past bills do not follow from their inputs.",
            )
    raise TypeError(f"No finding is worded for {data.TYPE}.")
