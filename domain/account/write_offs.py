"""The movements by which an event changes what stands written off."""

from collections.abc import Mapping
from datetime import date
from itertools import chain

from domain.account.movements import Movement, MovementKind, write_off_movements
from domain.account.record import AccountRecord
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


def write_offs_moved(
    account: AccountRecord,
    entry: Entry,
    before: Mapping[str, ByTaxClass],
    after: Mapping[str, ByTaxClass],
) -> list[Movement]:
    """The movements of an entry, from what stood of each write-off before it and after it."""
    receivables, data = account.state.receivables, entry.data
    about = (
        data if isinstance(data, AccountInput) else account.corrected.get(entry.originator_version)
    )
    moved = []
    own = about.reference if isinstance(about, DebtWrittenOff) else None
    if own:
        moved += _undone(account, own)
    for write_off in receivables.write_offs:
        reference = write_off.reference
        if reference == own:
            moved += _made(receivables, write_off, after.get(reference, ()))
        elif change := by_tax_class(after.get(reference, ()), before.get(reference, ())):
            kind, day = _reason(about or data, receivables)
            moved += write_off_movements(kind, max(day, write_off.day), reference, change)
    return moved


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
    covered = receivables.allocate(day).written_off().get(reference, ())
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
