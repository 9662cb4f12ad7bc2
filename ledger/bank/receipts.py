"""Finding a bank receipt, and what the rest of the ledger may do to one."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import count

from sqlalchemy import delete, func, select

from domain.account.aggregate import Account
from domain.errors import NotFound
from domain.events.base import DetailsErased
from domain.events.envelope import Origin
from domain.events.inputs import PaymentReceived
from domain.events.receipts import TRANSFER_PREFIX, ReceiptReleased
from domain.messages import Message
from domain.receipt.aggregate import RECEIPT_PREFIX, Receipt
from ledger.store.bulk import chunks
from ledger.store.schema import personal
from ledger.store.view import View
from ledger.store.writer import Writer
from projections.read_models.tables import receipts

USE_TRANSFERS_ASSIGN = Message(
    "reference_of_a_receipt",
    "This is money from a bank's statement. To give it to another account, run `transfers assign "
    "TRANSFER ACCOUNT --move`.",
)
RECEIPTS_A_BATCH = 1000
_RECEIPT_ID = re.compile(TRANSFER_PREFIX + r"[0-9]{8}-[0-9]{4,}")


def is_receipt_id(reference: str) -> bool:
    """Has a payment's reference the form of a receipt's id?"""
    return bool(_RECEIPT_ID.fullmatch(reference))


def find_receipt(view: View, receipt_id: str) -> Receipt:
    """The receipt with this id. Raises NotFound."""
    for receipt in view.receipts([receipt_id]) if is_receipt_id(receipt_id) else ():
        return receipt
    raise NotFound(
        Message(
            "no_such_transfer",
            "There is no transfer {transfer!r}. `transfers list --all` names them.",
            transfer=receipt_id[:40],
        )
    )


def receipt_ids(view: View, day: date) -> Iterator[str]:
    """The ids that the next receipts of a day will get."""
    taken = view.connection.scalar(select(func.count()).where(receipts.c.received_on == str(day)))
    prefix = f"{TRANSFER_PREFIX}{day.isoformat().replace('-', '')}"
    return (f"{prefix}-{serial:04}" for serial in count((taken or 0) + 1))


def with_payers(view: View, ids: Sequence[str]) -> Iterator[tuple[Receipt, Mapping[str, str]]]:
    """Receipts, each with its `payer`, `payer_code` and `note` unless those were erased."""
    for some in chunks(ids, RECEIPTS_A_BATCH):
        details = view.details([RECEIPT_PREFIX + each for each in some])
        for receipt in view.receipts(some):
            yield receipt, details.get(receipt.recorded.personal or "", {})


def release_share(writer: Writer, account_id: str, reference: str, origin: Origin) -> None:
    """Lets money wait as unmatched again, after the payment that was made of it was retracted."""
    for receipt in writer.receipts([reference]) if is_receipt_id(reference) else ():
        if account_id in receipt.shares:
            receipt.record(ReceiptReleased(account=account_id), origin)
            writer.save_receipts([receipt])


def erase_receipts_of(writer: Writer, account: Account, origin: Origin) -> int:
    """Erases the payers' details of the transfers that paid an account. Returns how many."""
    references = {each.reference for each in account.history.standing(PaymentReceived)}
    return erase_details(writer, writer.receipts(sorted(filter(is_receipt_id, references))), origin)


def erase_details(writer: Writer, found: Sequence[Receipt], origin: Origin) -> int:
    """Erases the payers' details of these receipts, and returns how many had any."""
    erased = []
    for receipt in found:
        if writer.connection.execute(
            delete(personal).where(personal.c.account == receipt.id)
        ).rowcount:
            receipt.record(DetailsErased(), origin)
            erased.append(receipt)
    writer.save_receipts(erased)
    return len(erased)
