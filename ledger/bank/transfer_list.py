"""Bank transfers as a clerk sees them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import func, select

from domain.messages import Message, term
from domain.receipt.aggregate import ReceiptStatus
from ledger.bank.identifying import Ground, Suggestion, identify
from ledger.bank.receipts import RECEIPTS_A_BATCH, with_payers
from ledger.store.bulk import chunks
from ledger.store.view import View
from projections.read_models.tables import receipts

TRANSFER_STATUS_NAMES: dict[ReceiptStatus, Message] = {
    "unmatched": term("transfer", "unmatched"),
    "assigned": term("transfer", "assigned"),
    "set_aside": term("transfer", "set aside"),
    "cancelled": term("transfer", "cancelled"),
}


@dataclass(frozen=True, slots=True)
class Assigned:
    """The part of a transfer that is one account's payment."""

    account: str
    amount: int


@dataclass(slots=True)
class Transfer:
    """Money that arrived at the bank, of which `waiting` is unmatched.

    While any is, it has `suggestions`, and a `doubt` if it may be in the ledger already. Only an
    import's result says what it was `matched_by`.
    """

    transfer: str
    received_on: date
    amount: int
    payer: str | None
    payer_code: str | None
    note: str | None
    status: ReceiptStatus
    waiting: int
    assigned: list[Assigned]
    suggestions: list[Suggestion] = field(default_factory=list)
    doubt: Message | None = None
    matched_by: Ground | None = None


@dataclass(frozen=True, slots=True)
class UnmatchedMoney:
    """How many transfers wait for a clerk, and with how many yen."""

    transfers: int
    total: int


def transfers_named(view: View, receipt_ids: Sequence[str]) -> list[Transfer]:
    """These transfers, in the same order."""
    found = {}
    for some in chunks(with_payers(view, receipt_ids), RECEIPTS_A_BATCH):
        for receipt, payer in some:
            found[receipt.receipt_id] = Transfer(
                transfer=receipt.receipt_id,
                received_on=receipt.recorded.received_on,
                amount=receipt.recorded.amount,
                payer=payer.get("payer") or None,
                payer_code=payer.get("payer_code") or None,
                note=payer.get("note") or None,
                status=receipt.status,
                waiting=receipt.waiting,
                assigned=[Assigned(*each) for each in receipt.shares.items()],
            )
        waiting = [each for each in some if each[0].waiting]
        for (receipt, _), finding in zip(waiting, identify(view, waiting), strict=True):
            transfer = found[receipt.receipt_id]
            transfer.suggestions, transfer.doubt = finding.suggestions, finding.doubt
    return [found[each] for each in receipt_ids]


def list_transfers(
    view: View, *, everything: bool, first: date, last: date, limit: int | None, offset: int
) -> list[Transfer]:
    """The unmatched transfers of those days, oldest first, or `everything`, latest first."""
    row = receipts.c
    ids = select(row.receipt).where(row.received_on.between(str(first), str(last)))
    if everything:
        ids = ids.order_by(row.received_on.desc(), row.receipt.desc())
    else:
        ids = ids.where(row.status == "unmatched").order_by(row.received_on, row.receipt)
    return transfers_named(view, view.connection.scalars(ids.limit(limit).offset(offset)).all())


def unmatched_money(view: View) -> UnmatchedMoney:
    """All that waits."""
    figures = select(func.count(), func.sum(receipts.c.waiting))
    count, total = view.connection.execute(figures.where(receipts.c.status == "unmatched")).one()
    return UnmatchedMoney(count, int(total or 0))
