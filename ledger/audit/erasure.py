"""`forget`: erasing a closed account's personal details."""

from collections.abc import Iterator, Sequence
from typing import Self

from sqlalchemy import delete

from domain.account.aggregate import Account
from domain.account.billing import next_work
from domain.errors import LedgerError
from domain.events.base import DetailsErased
from domain.events.envelope import Origin
from domain.messages import Message
from ledger.bank.receipts import erase_receipts_of
from ledger.store.schema import personal
from ledger.store.scrubbing import scrub
from ledger.store.store import Store
from projections.read_models.tables import BY_ACCOUNT


class Erased(int):
    """How many records of personal details were erased, with what the clerk should know of it."""

    warnings: Sequence[Message]

    def __new__(cls, records: int, warnings: Sequence[Message] = ()) -> Self:
        erased = super().__new__(cls, records)
        erased.warnings = warnings
        return erased


def erase_details(
    store: Store, account_id: str, origin: Origin, *, dry_run: bool = False
) -> Erased:
    """Deletes the details of the account and of its bank receipts."""
    with store.writer(keep=not dry_run) as writer:
        account = writer.account(account_id)
        _check(account)
        erased = writer.connection.execute(delete(personal).where(personal.c.account == account_id))
        if count := erased.rowcount:
            account.record(DetailsErased(), origin)
            writer.save_accounts([account])
            writer.save_customers([account], {})
        count += erase_receipts_of(writer, account, origin)
    return Erased(count, list(_warnings(account)))


def clear_old_pages(store: Store) -> None:
    """Clears the storage of the details that were deleted, or says why it could not."""
    scrub(store.database, (personal, *BY_ACCOUNT))


def _check(account: Account) -> None:
    if not account.closed:
        raise LedgerError(
            Message(
                "forget_in_supply",
                "Account {account} is still supplied. Import its closing reading first.",
                account=account.account_id,
            )
        )
    for debit in account.state.open_debits:
        raise LedgerError(
            Message(
                "forget_with_open_debit",
                "The debit {request} of account {account} is still open, and its file needs the "
                "bank details. Import the bank's result, or withdraw the request, first.",
                account=account.account_id,
                request=debit.request,
            )
        )


def _warnings(account: Account) -> Iterator[Message]:
    account_id, balance = account.account_id, account.balance
    if balance > 0:
        yield Message(
            "forget_with_debt",
            "Account {account} still owes {amount:,} yen. Without a name and an address, the "
            "debt cannot be collected.",
            account=account_id,
            amount=balance,
        )
    if balance < 0:
        yield Message(
            "forget_with_credit",
            "Account {account} has {amount:,} yen of credit. Without a name and an address, it "
            "cannot be refunded.",
            account=account_id,
            amount=-balance,
        )
    if account.unsettled_from or next_work(account):
        yield Message(
            "forget_with_work_left",
            "Account {account} still awaits a bill or a settlement, which will have no addressee.",
            account=account_id,
        )
