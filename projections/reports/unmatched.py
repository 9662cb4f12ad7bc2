"""Money that has arrived at the bank, and waits for a clerk to say whose it is (仮受金)."""

from datetime import date

from sqlalchemy import func, select

from domain.messages import phrase, term
from domain.receipt.aggregate import RECEIPT_PREFIX
from projections.read_models.source import Source
from projections.read_models.tables import postings, receipts
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen
from projections.reports.queries import pieces, within


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    r, p = receipts.c, postings.c
    waits = r.status == "unmatched"
    query = select(r.received_on, r.receipt, r.amount, r.personal).where(
        waits if source.current else waits | (r.position > source.position),
        *within(func.substr(r.received_on, 1, 7), filters),
    )
    for piece in pieces(source, query, (r.received_on, r.receipt), after, largest=512):
        ids = [row.receipt for row in piece]
        sums = select(p.document, func.sum(p.amount)).group_by(p.document)
        sums = sums.where(p.account == "", p.document.in_(ids), p.position <= source.position)
        waiting = {receipt: -int(amount) for receipt, amount in source.connection.execute(sums)}
        details = source.details([RECEIPT_PREFIX + each for each in ids])
        for day, receipt, amount, personal in piece:
            if left := waiting.get(receipt):
                said = (details.get(personal, {}).get(x) for x in ("payer", "payer_code", "note"))
                yield (day, receipt), (receipt, date.fromisoformat(day), *said, amount, left)


UNMATCHED = Report(
    "unmatched",
    term("report", "Unmatched money"),
    phrase("Which bank receipts still wait to be assigned to an account?"),
    (
        Column("receipt", term("column", "Receipt")),
        Column("received_on", term("column", "Received on"), "date"),
        Column("payer", term("column", "Payer")),
        Column("payer_code", term("column", "Payer's code")),
        Column("note", term("column", "Note")),
        d.AMOUNT,
        yen("waiting", term("column", "Unmatched")),
    ),
    d.MONTHS,
    _rows,
    key=(str, str),
)
