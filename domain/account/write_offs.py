"""The movements by which an event changes what stands written off."""

from datetime import date
from itertools import chain

from domain.account.movements import Movement, MovementKind, write_off_movements
from domain.account.record import AccountRecord
from domain.errors import NeedsHistory
from domain.events.base import Event
from domain.events.documents import BillIssued, LateChargeIssued, LinesIssued
from domain.events.envelope import Entry
from domain.events.inputs import (
    AccountInput,
    DebtWrittenOff,
    PaymentReceived,
    PaymentReturned,
    RefundPaid,
)
from domain.money.receivables import Receivables
from domain.money.records import WriteOff
from domain.tax import ByTaxClass, Taxed, by_tax_class

WRITE_OFF_KINDS = ("write_off", "recovery", "write_off_lapsed")
# The events that move the balance, and whose schema tells which release recorded them.
_END_FORMAT_1 = (BillIssued, LinesIssued, LateChargeIssued, PaymentReceived, DebtWrittenOff)


def move_write_offs(account: AccountRecord, entry: Entry) -> list[Movement]:
    """The movements of an entry that the account has applied. It notes what then stands."""
    receivables, data = account.state.receivables, entry.data
    about = (
        data if isinstance(data, AccountInput) else account.corrected.get(entry.originator_version)
    )
    own = about.reference if isinstance(about, DebtWrittenOff) else None
    moved = _undone(account, own) if own else []
    present_rules = isinstance(data, _END_FORMAT_1) and not entry.format_1
    if (own and entry.format_1) or (receivables.write_offs_as_money and not present_rules):
        # Its reports stand as they were: a write-off was posted whole, and nothing took it back.
        receivables.write_offs_as_money, account.written_off = bool(receivables.write_offs), {}
        return moved + [
            each
            for write_off in receivables.write_offs
            if write_off.reference == own
            for each in _made(receivables, write_off, ())
            if each.kind == "write_off"
        ]
    before = account.written_off or {}
    if receivables.write_offs_as_money:
        if not account.complete:
            raise NeedsHistory
        before = {x.reference: _posted(account, x.reference) for x in receivables.write_offs}
        receivables.write_offs_as_money = False
    account.written_off = after = receivables.written_off()
    for write_off in receivables.write_offs:
        reference = write_off.reference
        if reference == own:
            moved += _made(receivables, write_off, after.get(reference, ()))
        elif change := by_tax_class(after.get(reference, ()), before.get(reference, ())):
            kind, day = _reason(about or data, receivables)
            moved += write_off_movements(kind, max(day, write_off.day), reference, change)
    return moved


def _posted(account: AccountRecord, reference: str) -> ByTaxClass:
    """What the movements so far have written off under a reference."""
    undone = _undone(account, reference)
    return by_tax_class(
        Taxed(each.tax_class or "outside", each.amount, each.tax) for each in undone
    )


def _undone(account: AccountRecord, reference: str) -> list[Movement]:
    """Takes back all that was ever posted for a write-off, each on its own day."""
    posted: dict[tuple[MovementKind, date], list[Taxed]] = {}
    for each in chain.from_iterable(account.movements.values()):
        if each.kind in WRITE_OFF_KINDS and each.reference == reference and each.tax_class:
            posted.setdefault((each.kind, each.day), []).append(
                Taxed(each.tax_class, each.amount, each.tax)
            )
    return [
        each
        for (kind, day), amounts in posted.items()
        for each in write_off_movements(kind, day, reference, by_tax_class(amounts))
    ]


def _made(receivables: Receivables, write_off: WriteOff, stands: ByTaxClass) -> list[Movement]:
    """A write-off as it was recorded, and what later payments have already recovered of it."""
    day, reference = write_off.day, write_off.reference
    covered = receivables.written_off(day).get(reference, ())
    spare = by_tax_class([Taxed("outside", write_off.amount - sum(x.total for x in covered))])
    last_paid = max([day, *(each.day for each in receivables.credits)])
    return [
        *write_off_movements("write_off", day, reference, by_tax_class([*covered, *spare])),
        *write_off_movements("write_off_lapsed", day, reference, by_tax_class((), spare)),
        *write_off_movements("recovery", last_paid, reference, by_tax_class(stands, covered)),
    ]


def _reason(data: Event, receivables: Receivables) -> tuple[MovementKind, date]:
    """Whether money or a changed debt moved a write-off, and on which day."""
    if isinstance(data, PaymentReceived | PaymentReturned | RefundPaid):
        return "recovery", data.day
    if isinstance(data, BillIssued):
        at = receivables.find(data.bill)
        if at is not None and receivables.debts[at].kind == "bill":
            return "recovery", data.period_end  # it claims money that had counted as recovered
    if isinstance(data, BillIssued | LinesIssued | LateChargeIssued):
        return "write_off_lapsed", data.issued_on
    if isinstance(data, AccountInput):
        return "write_off_lapsed", data.day
    raise TypeError(f"{data.TYPE} cannot move a write-off.")
