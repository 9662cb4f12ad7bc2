"""Checks of bank receipts against their rows, and against the payments that were made of them."""

from collections import Counter
from collections.abc import Iterator, Sequence

from eventsourcing.domain import OriginatorVersionError
from sqlalchemy import select

from domain.account.record import STREAM_PREFIX
from domain.dates import iso
from domain.events.envelope import Entry
from domain.events.inputs import PaymentReceived
from domain.events.receipts import ReceiptAssigned
from domain.messages import Message
from domain.receipt.aggregate import RECEIPT_PREFIX, Receipt
from ledger.audit.details_check import StoredDetails
from ledger.audit.findings import MISFITS, Checked, Finding, misfit
from ledger.audit.row_check import check_rows
from ledger.store.mapper import MAPPER
from ledger.store.view import View
from projections.read_models.rows import Row, receipt_row, receipt_rows
from projections.read_models.tables import postings, receipts


def check_receipts(view: View, receipt_ids: Sequence[str], since: int) -> Checked:
    """Checks what these receipts recorded after a position."""
    streams = [RECEIPT_PREFIX + each for each in receipt_ids]
    details, later = StoredDetails(view.connection, streams), _written_meanwhile(view, receipt_ids)
    checked, replayed = Checked(), []
    rows: list[tuple[str, Row]] = []
    for stream, records in view.recorder.select_streams(streams).items():
        receipt = Receipt.replay(stream.removeprefix(RECEIPT_PREFIX))
        for entry in map(MAPPER.to_domain_event, records):
            try:
                entry.mutate(receipt)
                if receipt.unassigned < 0 or min(receipt.shares.values(), default=1) <= 0:
                    raise ValueError(receipt.shares)
            except (OriginatorVersionError, *MISFITS):
                return Checked([misfit(entry.position)], whole=False)
            if entry.position > since:
                checked.events += 1
                made = receipt_rows(receipt, entry, view.catalog.first_open_month(entry.position))
                rows += [(table, (*row, entry.position)) for table, row in made]
        replayed.append(receipt)
        if receipt.receipt_id in later:
            checked.rows[receipts.name] += 1
        else:
            rows.append((receipts.name, (*receipt_row(receipt), entry.position)))
            checked.findings += details.check(stream, receipt.entries, whole=True)
    checked.add(check_rows(view.connection, rows))
    checked.findings += _check_shares(view, replayed)
    return checked


def _written_meanwhile(view: View, receipt_ids: Sequence[str]) -> set[str]:
    later = receipts.c.position.between(view.position + 1, view.recorder.head.position)
    query = select(receipts.c.receipt).where(receipts.c.receipt.in_(receipt_ids), later)
    return set(view.connection.execute(query).scalars())


def _check_shares(view: View, replayed: Sequence[Receipt]) -> Iterator[Finding]:
    """Is each share a payment of its account, on the day that the money arrived?"""
    row = postings.c
    query = select(row.document, row.account, row.day, row.amount).where(
        row.account.in_({each for receipt in replayed for each in _ever_assigned(receipt)}),
        row.document.in_([each.receipt_id for each in replayed]),
        row.kind == "payment",
        row.position + 0 <= view.position,  # + 0 keeps the planner on the account's index
    )
    paid: dict[str, Counter[tuple[str, str]]] = {each.receipt_id: Counter() for each in replayed}
    for document, account_id, day, amount in view.connection.execute(query):
        paid[document][account_id, day] -= amount
    for receipt in replayed:
        day = iso(receipt.recorded.received_on)
        if paid[receipt.receipt_id] != Counter(
            {(x, day): yen for x, yen in receipt.shares.items()}
        ):
            yield _differs(receipt.entries[-1].position, receipt.receipt_id)


def check_payments(view: View, entries: Sequence[Entry]) -> Iterator[Finding]:
    """Was each of these payments, whose reference is a receipt's id, assigned from that receipt?"""
    paid = [(entry, entry.data) for entry in entries if isinstance(entry.data, PaymentReceived)]
    shares = {
        (receipt.receipt_id, STREAM_PREFIX + each.data.account, each.data.amount)
        for receipt in view.receipts([payment.reference for _, payment in paid])
        for each in receipt.entries
        if isinstance(each.data, ReceiptAssigned)
    }
    for entry, payment in paid:
        if (payment.reference, entry.originator_id, payment.amount) not in shares:
            yield _differs(entry.position, payment.reference)


def _ever_assigned(receipt: Receipt) -> list[str]:
    return [x.data.account for x in receipt.entries if isinstance(x.data, ReceiptAssigned)]


def _differs(position: int, receipt_id: str) -> Finding:
    return Finding(
        position,
        Message(
            "receipt_differs",
            "The bank receipt {receipt} and the payments that were made of it do not agree.",
            receipt=receipt_id,
        ),
    )
