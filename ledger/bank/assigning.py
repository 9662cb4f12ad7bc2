"""Making a receipt an account's payment, setting it aside, and undoing either."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.money_admission import money_objections
from domain.account.movements import payment_with_return
from domain.catalog.closed_months import booked_later
from domain.dates import DAY, month_of
from domain.errors import LedgerError
from domain.events.base import Details, Input, InputRetracted
from domain.events.documents import account_of
from domain.events.envelope import Origin
from domain.events.inputs import PayerConfirmed, PaymentReceived, PaymentReturned
from domain.events.receipts import ReceiptAssigned, ReceiptReleased, ReceiptSetAside
from domain.messages import Message
from domain.receipt.aggregate import Receipt
from domain.receipt.payer_names import payer_key
from ledger.store.bulk import insert_rows
from ledger.store.chain import seal
from ledger.store.schema import personal
from ledger.store.writer import Writer


class Share(NamedTuple):
    """So much of a receipt is to be this account's payment. It `pays` that document first."""

    receipt: Receipt
    account: str
    amount: int
    pays: str | None
    origin: Origin


def shares_of(
    receipt: Receipt, wanted: Mapping[str, int | None], pays: str | None, origin: Origin
) -> list[Share]:
    """What a clerk asks for, checked against what waits. One account may take the rest."""
    name, amounts = receipt.receipt_id, [each for each in wanted.values() if each is not None]
    _check_waits(receipt)
    if not wanted or len(wanted) - len(amounts) > 1:
        raise LedgerError(
            Message(
                "shares_need_amounts",
                "Name an account. With several, give the amount of each but one.",
            )
        )
    rest = receipt.waiting - sum(amounts)
    shares = {account: rest if amount is None else amount for account, amount in wanted.items()}
    if rest < 0 or any(type(each) is not int or each <= 0 for each in shares.values()):
        raise LedgerError(
            Message(
                "shares_do_not_fit",
                "{waiting:,} yen of {transfer} are unmatched. Give each account at least 1 yen, "
                "and no more than that in all.",
                waiting=receipt.waiting,
                transfer=name,
            )
        )
    for account in sorted(shares.keys() & receipt.shares):
        raise LedgerError(
            Message(
                "share_exists",
                "Account {account} already has a part of {transfer}. Unassign that first, and "
                "then assign the whole.",
                account=account,
                transfer=name,
            )
        )
    # With several accounts, a document is paid by its own. Any other refuses it.
    owner = account_of(pays) if pays and account_of(pays) in shares else None
    return [
        Share(receipt, account, amount, pays if owner in (None, account) else None, origin)
        for account, amount in shares.items()
    ]


def _check_waits(receipt: Receipt) -> None:
    if not receipt.waiting:
        raise LedgerError(
            Message(
                "transfer_not_waiting",
                "Nothing of {transfer} is unmatched. To change what was done with it, run "
                "`transfers unassign` first.",
                transfer=receipt.receipt_id,
            )
        )


def assign(writer: Writer, shares: Sequence[Share]) -> list[tuple[Share, Message]]:
    """Records each share as a payment of the day that the money arrived. Returns the warnings."""
    by_account: dict[str, list[Share]] = defaultdict(list)
    for share in shares:
        by_account[share.account].append(share)

    def pay(account: Account) -> list[tuple[Share, Message]]:
        warnings = []
        for share in by_account[account.account_id]:
            payment = PaymentReceived(
                reference=share.receipt.receipt_id,
                paid_on=share.receipt.recorded.received_on,
                amount=share.amount,
                method="transfer",
                pays=share.pays,
            )
            account.record(payment, share.origin)
            for objection in money_objections(account, payment):
                if objection.refuses:
                    raise LedgerError(objection.message)
                warnings.append((share, objection.message))
        return warnings

    paid = list(writer.work_on(list(by_account), pay))
    for missing in sorted(by_account.keys() - {account.account_id for account, _ in paid}):
        raise writer.no_account(missing)
    for share in shares:
        share.receipt.record(
            ReceiptAssigned(account=share.account, amount=share.amount), share.origin
        )
    writer.save_receipts([share.receipt for share in shares])
    writer.save_accounts([account for account, _ in paid])
    return [each for _, warnings in paid for each in warnings]


def closed_month_notice(writer: Writer, day: date) -> Message | None:
    """The notice that money of this day is booked in a later month, if it is."""
    month, open_month = month_of(day), writer.catalog.first_open_month()
    return booked_later(month, open_month) if month < open_month else None


def remember_payer(
    writer: Writer, account_id: str, payer: str, since: date, origin: Origin
) -> None:
    """Confirms that transfers under this name are the account's."""
    if not payer_key(payer):
        raise LedgerError(
            Message(
                "no_payer_to_remember",
                "This transfer has no payer's name to remember. Assign it without that.",
            )
        )
    account, details = writer.account(account_id), writer.details([account_id])
    if _confirmations(account, details, payer):
        return
    # An account's names are told apart by their days.
    while any(each.since == since for each in account.state.payers):
        since += DAY
    sealed = seal(account_id, {"payer": payer})
    insert_rows(writer.connection, personal, [sealed])
    account.record(PayerConfirmed(since=since, personal=sealed.digest), origin)
    writer.save_accounts([account])
    writer.save_customers([account], details | {sealed.digest: {"payer": payer}})


def _confirmations(account: Account, details: Details, payer: str) -> list[PayerConfirmed]:
    names = ((x, details.get(x.personal or "", {}).get("payer")) for x in account.state.payers)
    return [each for each, name in names if name and payer_key(name) == payer_key(payer)]


def unassign(
    writer: Writer, receipt: Receipt, payer: str, only: str | None, origin: Origin
) -> list[Message]:
    """Lets all of a receipt wait again, or `only` one account's share. Returns the warnings."""
    if only is not None and only not in receipt.shares:
        raise LedgerError(
            Message(
                "no_share",
                "Account {account} has no part of {transfer}. `transfers list --all` shows whose "
                "it is.",
                account=only,
                transfer=receipt.receipt_id,
            )
        )
    warnings = []
    for account in writer.replay([only] if only else sorted(receipt.shares)):
        details = writer.details([account.account_id])
        paid, back = payment_with_return(account.history.inputs, receipt.receipt_id)
        # Or the next transfer under this name would go astray in the same way.
        names = _confirmations(account, details, payer)
        for each in filter(None, (paid, back, *names)):
            _retract(account, each, origin)
        receipt.record(ReceiptReleased(account=account.account_id), origin)
        writer.save_accounts([account])
        if names:
            writer.save_customers([account], details)
            warnings.append(
                Message(
                    "payer_forgotten",
                    "The payer's name is no longer confirmed for account {account}.",
                    account=account.account_id,
                )
            )
    if receipt.set_aside and only is None:
        receipt.record(ReceiptReleased(), origin)
    writer.save_receipts([receipt])
    return warnings


def _retract(account: Account, data: Input, origin: Origin) -> None:
    position = next(
        each.position for each in reversed(account.history.entries) if each.data == data
    )
    account.record(InputRetracted(retracts=position, key=data.key), origin)


def set_aside(writer: Writer, receipt: Receipt, day: date, origin: Origin) -> None:
    """Records that what waits of a receipt is money for something other than gas."""
    _check_waits(receipt)
    receipt.record(ReceiptSetAside(set_aside_on=day), origin)
    writer.save_receipts([receipt])


def cancel(writer: Writer, receipt: Receipt, day: date, origin: Origin) -> None:
    """Takes a whole receipt back. Each payment that was made of it is returned on that day."""
    if receipt.status == "cancelled":
        return
    returned = writer.replay(sorted(receipt.shares))
    for account in returned:
        paid, back = payment_with_return(account.history.inputs, receipt.receipt_id)
        if paid and not back:
            account.record(PaymentReturned(reference=paid.reference, returned_on=day), origin)
    receipt.record(ReceiptSetAside(set_aside_on=day, cancelled=True), origin)
    writer.save_receipts([receipt])
    writer.save_accounts(returned)
