"""An account's documents as they went out, read from its events."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date

from domain.account.aggregate import Account
from domain.dates import DAY, Month, month_of
from domain.errors import NeedsHistory
from domain.events.documents import (
    BillIssued,
    LateChargeIssued,
    PeriodsRerated,
    ReminderIssued,
    SettlementIssued,
    UnderchargeWaived,
)
from domain.events.envelope import Entry
from domain.events.inputs import PaymentReceived
from projections.invoices.bill import bill_body
from projections.invoices.collecting import PaymentReceipt, Reminder, arrears_of, paid_by
from projections.invoices.invoice import Invoice, late_of
from projections.invoices.letter import Letter, Offices, completed, recipient
from projections.invoices.paying import ByDebit, debit_day_after, is_debited
from projections.invoices.settlement import settlement_body
from projections.invoices.usage import Use, usage_records, year_of_use
from projections.read_models.source import Source

Paper = Invoice | Reminder | PaymentReceipt

# The field that holds the id of each kind of document.
_IDS: dict[type, str] = {
    BillIssued: "bill",
    SettlementIssued: "settlement",
    LateChargeIssued: "late_charge",
    ReminderIssued: "reminder",
}


def _id(entry: Entry) -> str:
    field = _IDS.get(type(entry.data))
    return getattr(entry.data, field) if field else ""


def _joins(first: Entry, entry: Entry) -> bool:
    """Does an entry belong on the paper that begins with `first`?"""
    head, data = first.data, entry.data
    if type(head) not in (BillIssued, SettlementIssued, LateChargeIssued):
        return False
    if isinstance(data, LateChargeIssued | SettlementIssued) and data.issued_with:
        return data.issued_with == _id(first)
    # One run records all that it issues to an account at one moment.
    return entry.timestamp == first.timestamp and (
        isinstance(data, UnderchargeWaived | PeriodsRerated)
        or (isinstance(data, LateChargeIssued) and not isinstance(head, BillIssued))
    )


def _spans(entries: Sequence[Entry]) -> Iterator[tuple[int, int]]:
    """Where each paper, or each other entry, begins and ends."""
    first = 0
    for at in range(1, len(entries) + 1):
        if at == len(entries) or not _joins(entries[first], entries[at]):
            yield first, at
            first = at


class Papers:
    """Reads the documents of a batch of accounts. `months` are those of the bills among them.

    For `corrected` copies it takes the retailer and the customers as they now stand.
    """

    def __init__(
        self,
        source: Source,
        account_ids: Sequence[str],
        months: Collection[Month] = (),
        corrected: bool = False,
    ) -> None:
        self._source, self._offices = source, Offices(source)
        self._details = source.details(account_ids)
        self._months, self._usage = months, usage_records(source, account_ids, months)
        found = source.work_on(account_ids, lambda _: None) if corrected else ()
        self._today = {account.account_id: account for account, _ in found}

    def issued(
        self, account: Account, entries: Sequence[Entry], wanted: Collection[str]
    ) -> tuple[list[Paper], set[str]]:
        """The papers that bear the wanted ids, in order of issue, and the ids that none bears.

        `account` stands just before `entries`, and applies them as far as need be.
        """
        papers, missing = list[Paper](), set(wanted)
        for first, end in _spans(entries):
            if not missing:
                break
            paper = entries[first:end]
            if missing.isdisjoint(ids := [_id(entry) for entry in paper]):
                for entry in paper:
                    entry.mutate(account)
                continue
            missing.difference_update(ids)
            if isinstance(paper[0].data, ReminderIssued):
                papers.append(self._reminder(account, paper[0], paper[0].data, entries[end:]))
            else:
                papers.append(self._invoice(account, paper, entries[end:]))
        if missing and not account.complete:
            raise NeedsHistory
        return papers, missing

    def receipt(
        self, account: Account, entries: Sequence[Entry], payment: PaymentReceived
    ) -> PaymentReceipt:
        """The receipt for a payment that stands. `account` is blank, and `entries` are all its."""
        end = 1 + max(at for at, entry in enumerate(entries) if entry.data == payment)
        for entry in entries[:end]:
            entry.mutate(account)
        document, day = f"{account.account_id}/{payment.reference}", payment.paid_on
        letter = self._letter(account, entries[end - 1].position, document, day, day, entries[end:])
        return PaymentReceipt(letter, payment, paid_by(account, payment))

    def _letter(
        self,
        account: Account,
        position: int,
        document: str,
        issued_on: date,
        held_on: date,
        later: Sequence[Entry],
    ) -> Letter:
        if today := self._today.get(account.account_id):
            holder, contact = recipient(today, self._details, held_on, date.max)
            office = self._offices.corrected(position)
        else:
            holder, contact = recipient(account, self._details, held_on, issued_on)
            office = self._offices.at(position)
        letter = Letter(
            document, account.account_id, issued_on, office, holder, contact, today is not None
        )
        if today or (letter.addressee and (holder.address or contact.mailing_address)):
            return letter
        return completed(letter, held_on, later, self._details)

    def _reminder(
        self, account: Account, entry: Entry, issued: ReminderIssued, later: Sequence[Entry]
    ) -> Reminder:
        if not account.complete:
            raise NeedsHistory
        entry.mutate(account)
        day = issued.issued_on
        letter = self._letter(account, entry.position, issued.reminder, day, day, later)
        return Reminder(letter, issued, arrears_of(account, issued))

    def _invoice(self, account: Account, paper: Sequence[Entry], later: Sequence[Entry]) -> Invoice:
        head, position = paper[0].data, paper[0].position
        if not isinstance(head, BillIssued | SettlementIssued | LateChargeIssued):
            raise TypeError(f"No paper begins with {head.TYPE}.")
        bill, settlement, late = None, None, []
        held_on, carried = head.issued_on, account.balance
        if isinstance(head, BillIssued):
            held_on = head.period_end - DAY  # who takes over on the reading day used none of it
            bill = bill_body(
                account,
                head,
                self._source.catalog_at(head.catalog_version),
                year_of_use(self._usage_for(account.account_id, head), head.period_end, position),
            )
        for entry in paper:
            entry.mutate(account)
            if isinstance(entry.data, LateChargeIssued):
                late.append(late_of(account, entry.data))
            elif isinstance(entry.data, SettlementIssued):
                settlement = settlement_body(account, entry.data, self._offices.catalog(position))
        letter = self._letter(account, position, _id(paper[0]), head.issued_on, held_on, later)
        debit_on = debit_day_after(account, letter.office.settings.debit_day, head.issued_on)
        payer = self._today.get(account.account_id, account)
        day = debit_on or max(head.due_on, head.issued_on)
        debited = is_debited(payer, self._details, held_on, day)
        requested = sum([each.amount for each in account.state.open_debits])
        return Invoice(
            letter=letter,
            due_on=head.due_on,
            bill=bill,
            settlement=settlement,
            late=tuple(late),
            carried=carried,
            being_debited=max(0, min(requested, carried)),
            balance=account.balance,
            debit=ByDebit(debit_on) if debited else None,
        )

    def _usage_for(self, account_id: str, bill: BillIssued) -> Sequence[Use]:
        month = month_of(bill.period_end)
        if month in self._months:
            return self._usage[account_id]
        # The bill was asked for by the id of a late charge on it.
        return usage_records(self._source, [account_id], [month])[account_id]
