"""Making a request, and withdrawing one."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from sqlalchemy import func, select

from domain.account.aggregate import Account
from domain.account.debits import WITHDRAWN, debit_for, lapse, needs_history
from domain.dates import next_bank_day
from domain.errors import LedgerError, Problem, Refused
from domain.events.documents import DebitFailed, DebitRequested
from domain.events.envelope import Origin
from ledger.bank.collector import required
from ledger.bank.layout import MOST_DEBITS
from ledger.bank.request_file import check_unused, data_record, write_request
from ledger.bank.requests import (
    ACCOUNTS_A_BATCH,
    DebitRequest,
    asked_in,
    find_request,
    ids_on,
    next_id,
)
from ledger.store.bulk import chunks
from ledger.store.store import Store
from ledger.store.view import View
from ledger.store.writer import Writer
from ledger.support.progress import Progress, bulk_work
from ledger.support.safe_files import replacing
from projections.read_models.source import Details
from projections.read_models.tables import accounts

DEBITS_DETAILED = 1000


@dataclass(frozen=True, slots=True)
class Debit:
    account: str
    amount: int
    documents: tuple[str, ...]
    delayed: bool


@dataclass(frozen=True, slots=True)
class Lapsed:
    """An account that owes money, and whose mandate no longer holds."""

    account: str
    reason: str


@dataclass(slots=True)
class DebitRun:
    """With nothing to ask for there is no `request` and no file. A `full` file leaves some over.

    `details` holds the first thousand debits, and `already_open` the day's earlier requests.
    """

    debit_on: date
    dry_run: bool
    request: str | None = None
    debits: int = 0
    total: int = 0
    delayed: int = 0
    full: bool = False
    already_open: list[str] = field(default_factory=list)
    lapsed: list[Lapsed] = field(default_factory=list)
    details: list[Debit] = field(default_factory=list)


def load(view: View, numbers: Sequence[str], in_full: Callable[[Account], bool]) -> list[Account]:
    """From snapshots, except where there is none or `in_full` says that it will not do."""
    found = dict(view.resume(numbers))
    again = [number for number, account in found.items() if not account or in_full(account)]
    found |= {account.account_id: account for account in view.replay_each(again)}
    return [account for number in numbers if (account := found[number])]


class Requester:
    def __init__(self, view: View, day: date, dry_run: bool, origin: Origin) -> None:
        if next_bank_day(day) != day:
            raise LedgerError(f"Banks are closed on {day}. Debit on {next_bank_day(day)}.")
        required(view.catalog.collector)
        self.view, self.origin, self.request = view, origin, next_id(view, day)
        earlier = [r for r in ids_on(view, day) if find_request(view, r).status == "open"]
        self.run = DebitRun(day, dry_run, already_open=earlier)
        self._holders: dict[str, str] = {}
        self._problems: list[Problem] = []

    def batches(self, only: Sequence[str] | None, progress: Progress) -> Iterator[list[Account]]:
        """The accounts, with their debits recorded but not saved. Raises Refused at the end."""
        view, day = self.view, self.run.debit_on
        for number in only or ():
            if not view.connection.scalar(select(func.count()).where(accounts.c.account == number)):
                view.account(number)  # raises, with the likely match
        owing = select(accounts.c.account).where(accounts.c.balance > 0)
        numbers = sorted(view.connection.scalars(owing) if only is None else set(only))
        for done, batch in enumerate(chunks(numbers, ACCOUNTS_A_BATCH)):
            progress("Requesting", done * ACCOUNTS_A_BATCH, len(numbers))
            loaded = load(view, batch, lambda a: bool(a.state.mandates) and needs_history(a, day))
            payers = [account for account in loaded if account.state.mandates]
            details = view.details([account.account_id for account in payers])
            for account in payers:
                self._ask(account, details)
            yield payers
        if self._problems:
            raise Refused(self._problems)

    def _ask(self, account: Account, details: Details) -> None:
        run, number = self.run, account.account_id
        debit = debit_for(account, details, self.request, run.debit_on)
        if debit is None:
            reason = lapse(account, details, run.debit_on)
            if reason and account.state.receivables.balance > 0:
                run.lapsed.append(Lapsed(number, reason))
        elif run.debits == MOST_DEBITS:
            run.full = True
        elif fault := self._fault(number, debit, details):
            self._problems.append(Problem(f"Account {number}: {fault}"))
        else:
            account.record(debit, self.origin)
            run.request = self.request
            run.debits += 1
            run.total += debit.amount
            run.delayed += debit.delayed
            if len(run.details) < DEBITS_DETAILED:
                run.details.append(Debit(number, debit.amount, debit.documents, debit.delayed))

    def _fault(self, number: str, debit: DebitRequested, details: Details) -> str | None:
        if (other := self._holders.setdefault(debit.customer_number, number)) != number:
            return (
                f"Account {other} has the customer number {debit.customer_number} too, so their "
                "results could not be told apart. Correct customer_number in one of the mandates."
            )
        try:
            data_record(debit, details[debit.mandate_digest])
        except (ValueError, LedgerError) as error:
            return str(error)
        return None


def preview_request(
    store: Store, day: date, only: Sequence[str] | None, origin: Origin, progress: Progress
) -> DebitRun:
    with bulk_work(), store.view() as view:
        requester = Requester(view, day, True, origin)
        for _ in requester.batches(only, progress):
            pass
        return requester.run


def make_request(
    store: Store,
    day: date,
    only: Sequence[str] | None,
    origin: Origin,
    progress: Progress,
    path: Path,
    separators: bool,
) -> DebitRun:
    """The file is on the disk before the commit, and gets its name only after it.

    So no file ever stands for a request that is not recorded, and one that is can be written again.
    """
    with bulk_work(), ExitStack() as naming:
        with store.writer() as writer:
            requester = Requester(writer, day, False, origin)
            for batch in requester.batches(only, progress):
                writer.save_accounts(batch)
            if requester.run.request:
                check_unused(path)
                file = naming.enter_context(replacing(path))
                write_request(writer, find_request(writer, requester.request), file, separators)
                file.flush()
                os.fsync(file.fileno())
        try:
            naming.close()
        except LedgerError as error:
            raise LedgerError(
                f"{error} The request is recorded: run `debit file {requester.request}`."
            ) from None
    return requester.run


def withdraw(writer: Writer, request: str, origin: Origin) -> DebitRequest:
    found = find_request(writer, request)
    if found.status == "answered":
        raise LedgerError(
            f"The bank has answered {request}, so it cannot be withdrawn. "
            "To give money back, import a refund."
        )
    if found.status == "open":
        unpaid = [line.account for line in asked_in(writer, request).values() if not line.was_paid]
        for batch in chunks(unpaid, ACCOUNTS_A_BATCH):
            loaded = load(writer, batch, lambda account: account.state.receivables.abridged)
            for account in loaded:
                account.record(DebitFailed(request=request, result=WITHDRAWN), origin)
            writer.save_accounts(loaded)
    return find_request(writer, request)
