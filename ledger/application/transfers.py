"""Money that arrives by bank transfer."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from domain.errors import LedgerError
from domain.messages import Message, joined, message_of
from ledger.application.base import FilePath, day_of_issue, today
from ledger.application.layouts import GivenLayout, Layouts
from ledger.application.serving import clear_console_folder
from ledger.audit.erasure import clear_old_pages
from ledger.bank import assigning
from ledger.bank.identifying import GROUND_NAMES, Suggestion
from ledger.bank.receipts import erase_details, find_receipt, with_payers
from ledger.bank.statement import read_statement
from ledger.bank.transfer_import import StatementImport, TransferImport
from ledger.bank.transfer_list import (
    TRANSFER_STATUS_NAMES,
    Transfer,
    UnmatchedMoney,
    list_transfers,
    transfers_named,
    unmatched_money,
)
from ledger.files.disk import name_of
from ledger.files.numbers import parse_amount
from ledger.files.row import shown
from ledger.files.text import parse_account
from ledger.importing.intake import checked_reason
from ledger.store.view import View
from ledger.support.log import logged
from ledger.support.progress import Progress, bulk_work, silent

__all__ = [
    "GROUND_NAMES",
    "TRANSFER_STATUS_NAMES",
    "Suggestion",
    "Transfer",
    "TransferChange",
    "TransferImport",
    "Transfers",
    "parse_shares",
]


@dataclass(frozen=True, slots=True)
class TransferChange:
    """A transfer as a clerk's step has left it."""

    transfer: Transfer
    warnings: list[Message]
    dry_run: bool


class Transfers(Layouts):
    """Money that arrives by bank transfer."""

    def import_transfers(
        self,
        file: FilePath,
        *,
        layout: GivenLayout | None = None,
        encoding: str | None = None,
        dry_run: bool = False,
        progress: Progress = silent,
    ) -> TransferImport:
        """Records a Zengin 01 or 03 file, or a statement as CSV or a workbook. Raises Refused.

        A transfer that says whose it is becomes a payment. The others wait as unmatched money.
        """
        path, now = Path(file), today()
        with logged("transfers import") as counts, bulk_work():
            given = None if layout is None else self._layout_given(layout)
            statement = read_statement(
                path, encoding=encoding, layout=given, saved=self.layouts(), today=now
            )
            origin = replace(self._origin(), file=name_of(path))
            with self._store.writer(keep=not dry_run) as writer:
                done = StatementImport(writer, origin, now, dry_run).run(statement, progress)
            counts.update(
                recorded=done.recorded, matched=done.matched, skipped=done.skipped, dry_run=dry_run
            )
        return done

    def transfers(
        self,
        *,
        everything: bool = False,
        first: date | None = None,
        last: date | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> list[Transfer]:
        """The unmatched transfers with suggestions, oldest first, or `everything`, latest first."""
        with self._store.view() as view:
            return list_transfers(
                view,
                everything=everything,
                first=first or date.min,
                last=last or date.max,
                limit=limit,
                offset=offset,
            )

    def transfer(self, transfer: str) -> Transfer:
        """The transfer with this id. Raises NotFound."""
        with self._store.view() as view:
            return transfers_named(view, [find_receipt(view, transfer).receipt_id])[0]

    def unmatched_money(self) -> UnmatchedMoney:
        """The count and the sum of what waits for a clerk."""
        with self._store.view() as view:
            return unmatched_money(view)

    def assign_transfer(
        self,
        transfer: str,
        accounts: str | Mapping[str, int | None],
        *,
        pays: str | None = None,
        remember: bool = False,
        move: bool = False,
        reason: str | None = None,
        dry_run: bool = False,
    ) -> TransferChange:
        """Makes unmatched money the payment of an account, from the day that it arrived.

        Several accounts come with their amounts, of which None takes the rest. `remember` confirms
        the payer's name for them. `move`, which needs a reason, first undoes all that was done.
        """
        wanted = {accounts: None} if isinstance(accounts, str) else accounts
        origin = self._origin(checked_reason(reason) if move or reason else None)
        with logged("transfers assign"), self._store.writer(keep=not dry_run) as writer:
            receipt = find_receipt(writer, transfer)
            payer, day = _payer(writer, transfer), receipt.recorded.received_on
            if move and receipt.status == "cancelled":
                raise LedgerError(
                    Message(
                        "transfer_is_cancelled",
                        "{transfer} was cancelled, so there is no money to move. If that is "
                        "wrong, run `transfers unassign` first.",
                        transfer=transfer,
                    )
                )
            warnings = assigning.unassign(writer, receipt, payer, None, origin) if move else []
            shares = assigning.shares_of(receipt, wanted, pays, origin)
            warnings += (warning for _, warning in assigning.assign(writer, shares))
            for share in shares if remember else ():
                assigning.remember_payer(writer, share.account, payer, day, origin)
            warnings += filter(None, [assigning.closed_month_notice(writer, day)])
            return _change(writer, transfer, warnings, dry_run)

    def unassign_transfer(
        self, transfer: str, *, reason: str, account: str | None = None, dry_run: bool = False
    ) -> TransferChange:
        """Makes a transfer unmatched money again, or only one account's part of it.

        Its payments are retracted, and its payer's name is no longer confirmed for those accounts.
        """
        origin = self._origin(checked_reason(reason))
        with logged("transfers unassign"), self._store.writer(keep=not dry_run) as writer:
            receipt = find_receipt(writer, transfer)
            warnings = assigning.unassign(
                writer, receipt, _payer(writer, transfer), account, origin
            )
            return _change(writer, transfer, warnings, dry_run)

    def set_transfer_aside(
        self,
        transfer: str,
        *,
        reason: str,
        void: bool = False,
        on: date | None = None,
        dry_run: bool = False,
    ) -> TransferChange:
        """Records that what waits of a transfer pays for no gas, by default from its own day.

        A `void` one is no new money at all: it went back, or is in the books already. Any payments
        that were made of it are then returned.
        """
        origin = self._origin(checked_reason(reason))
        with logged("transfers set-aside"), self._store.writer(keep=not dry_run) as writer:
            receipt = find_receipt(writer, transfer)
            arrived = receipt.recorded.received_on
            if (day := day_of_issue(on) if on else arrived) < arrived:
                raise LedgerError(
                    Message(
                        "set_aside_before_arrival",
                        "The money arrived later, on {day}. Give that day or a later one.",
                        day=arrived,
                    )
                )
            (assigning.cancel if void else assigning.set_aside)(writer, receipt, day, origin)
            return _change(writer, transfer, [], dry_run)

    def forget_transfer(self, transfer: str, *, dry_run: bool = False) -> TransferChange:
        """Erases the payer's details of a transfer that no longer waits. It cannot be undone."""
        with logged("transfers forget"), self._store.writer(keep=not dry_run) as writer:
            receipt = find_receipt(writer, transfer)
            if receipt.waiting:
                raise LedgerError(
                    Message(
                        "transfer_still_waits",
                        "{transfer} is unmatched, and only its payer's name can tell whose it "
                        "is. Assign it or set it aside first.",
                        transfer=transfer,
                    )
                )
            erase_details(writer, [receipt], self._origin())
            change = _change(writer, transfer, [], dry_run)
        if not dry_run:
            clear_console_folder(self)
            clear_old_pages(self._store)
        return change


def parse_shares(typed: Iterable[tuple[str, str]]) -> dict[str, int | None]:
    """Accounts with their amounts, which may be empty, as a clerk typed them. Raises ValueError."""
    shares: dict[str, int | None] = {}
    for account, amount in typed:
        try:
            if (account_id := parse_account(account)) in shares:
                raise ValueError(
                    Message("share_twice", "This account is named twice. Give it one amount.")
                )
            shares[account_id] = parse_amount(amount) if amount.strip() else None
        except ValueError as error:
            raise ValueError(joined([shown(account), message_of(error)], ": ")) from None
    return shares


def _payer(view: View, receipt_id: str) -> str:
    [(_, details)] = with_payers(view, [receipt_id])
    return details.get("payer", "")


def _change(view: View, receipt_id: str, warnings: list[Message], dry_run: bool) -> TransferChange:
    return TransferChange(transfers_named(view, [receipt_id])[0], warnings, dry_run)
