"""Payments rows that replace a recorded payment, which may be on another account."""

from collections.abc import Mapping

from domain.account.aggregate import Account
from domain.account.record import STREAM_PREFIX
from domain.errors import LedgerError
from domain.events.base import InputRetracted
from domain.events.inputs import PaymentReceived
from domain.events.receipts import TRANSFER_PREFIX
from domain.messages import Message
from ledger.bank.receipts import USE_TRANSFERS_ASSIGN, is_receipt_id
from ledger.files import Row
from ledger.importing.intake import Intake
from ledger.importing.retraction import (
    AlreadyRetracted,
    check_may_replace,
    input_at,
    retracted_already,
    withdrawal,
)
from ledger.store.view import View
from ledger.store.writer import Writer


def row_that_moves(view: View, position: int, account_id: str, source: str) -> Row:
    """The row that puts a payment, as it now stands, on another account."""
    entry, data = input_at(view, position)
    if not isinstance(data, PaymentReceived):
        raise LedgerError(
            Message(
                "not_a_payment",
                "Position {position} holds no payment. Give a payment's position, from `history`.",
                position=position,
            )
        )
    holder = view.account(entry.originator_id.removeprefix(STREAM_PREFIX))
    if done := withdrawal(holder.history.entries, position, data):
        raise AlreadyRetracted(retracted_already(done))
    if holder.account_id == account_id:
        raise LedgerError(
            Message(
                "payment_is_there",
                "That payment is on account {account} already. Name the account that should have "
                "it.",
                account=account_id,
            )
        )
    stands, target = holder.find(data.key) or data, view.account(account_id)
    # What it paid was the other account's document.
    values = stands.model_dump(exclude={"pays"}, exclude_none=True)
    if target.find(data.key) and not is_receipt_id(data.reference):
        values["reference"] = f"{data.reference}/{holder.account_id}"
    return Row(data.KIND, values | {"account": account_id, "replaces": position}, source, None)


def free_replaced_payments(writer: Writer, batch: Mapping[str, list[Row]], intake: Intake) -> None:
    """Retracts from other accounts the payments that these rows replace. A bad row is taken out."""
    for rows in batch.values():
        for row in [each for each in rows if each.kind == PaymentReceived.KIND]:
            try:
                if "replaces" in row.values:
                    _free(writer, row, intake)
                elif row.values.get("reference", "").startswith(TRANSFER_PREFIX):
                    _check_not_a_receipt(row.values["reference"])
            except LedgerError as bad:
                column = "replaces" if "replaces" in row.values else "reference"
                intake.refuse(row.problem(column, bad.message))
                rows.remove(row)


def _check_not_a_receipt(reference: str) -> None:
    if is_receipt_id(reference):
        raise LedgerError(USE_TRANSFERS_ASSIGN)


def _free(writer: Writer, row: Row, intake: Intake) -> None:
    position = row.values["replaces"]
    entry, old = input_at(writer, position)
    if not isinstance(old, PaymentReceived):
        return
    _check_not_a_receipt(old.reference)
    _check_not_a_receipt(row.values.setdefault("reference", old.reference))
    holder_id = entry.originator_id.removeprefix(STREAM_PREFIX)
    if holder_id == row.values["account"]:
        return
    holder = writer.account(holder_id)
    taken = writer.account(row.values["account"]).find((old.KIND, row.values["reference"]))
    if done := withdrawal(holder.history.entries, position, old):
        if isinstance(taken, PaymentReceived) and (taken.day, taken.amount) == (
            row.values["paid_on"],
            row.values["amount"],
        ):
            return  # the same file again
        raise AlreadyRetracted(retracted_already(done))
    check_may_replace(intake)
    _check_movable(holder, old)
    if taken:
        raise LedgerError(
            Message(
                "moved_reference_taken",
                "This account has a payment {reference} already. Give the moved one another "
                "reference. If it is the same money, only retract the wrong one.",
                reference=row.values["reference"],
            )
        )
    holder.record(InputRetracted(retracts=position, key=old.key), intake.origin(row))
    writer.save_accounts([holder])


def _check_movable(holder: Account, payment: PaymentReceived) -> None:
    if payment.reference in holder.state.returned:
        raise LedgerError(
            Message(
                "moved_payment_came_back",
                "That payment came back, so there is no money to move. If it did not, retract "
                "its return first.",
            )
        )
    if holder.debit_under(payment.reference):
        raise LedgerError(
            Message(
                "moved_payment_is_a_debit",
                "That payment was debited under account {account}'s own mandate. If it was not "
                "owed, refund it there.",
                account=holder.account_id,
            )
        )
