"""`forget`: erasing a closed account's personal details."""

import json
from collections.abc import Iterator, Sequence
from typing import Self

from sqlalchemy import delete, or_

from domain.account.aggregate import Account
from domain.account.billing import next_work
from domain.errors import LedgerError
from domain.events.base import DetailsErased
from domain.events.envelope import Origin
from domain.messages import Message
from ledger.bank.receipts import erase_receipts_of
from ledger.store.schema import api_requests, personal
from ledger.store.scrubbing import scrub
from ledger.store.store import Store
from ledger.store.writer import Writer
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
        _drop_answers(writer, account_id)
        erased = writer.connection.execute(delete(personal).where(personal.c.account == account_id))
        if count := erased.rowcount:
            account.record(DetailsErased(), origin)
            writer.save_accounts([account])
            writer.save_customers([account], {})
        count += erase_receipts_of(writer, account, origin)
    return Erased(count, list(_warnings(account)))


def clear_old_pages(store: Store) -> None:
    """Clears the storage of the details that were deleted, or says why it could not."""
    scrub(store.database, (personal, api_requests, *BY_ACCOUNT))


def _drop_answers(writer: Writer, account_id: str) -> None:
    """An answer that the API keeps for a retry may quote the details in a warning."""
    answer, details = api_requests.c.response, writer.details([account_id]).values()
    # A short code, such as a bank's, names nobody and would match the answers of others.
    for text in {x for each in details for x in each.values() if not (x.isdigit() and len(x) < 7)}:
        spellings = {json.dumps(text, ensure_ascii=escaped)[1:-1] for escaped in (False, True)}
        quoted = or_(*(answer.contains(each, autoescape=True) for each in spellings))
        writer.connection.execute(delete(api_requests).where(quoted))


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
