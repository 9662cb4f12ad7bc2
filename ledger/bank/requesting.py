"""Making a debit request, and withdrawing one."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from sqlalchemy import select

from domain.account.aggregate import Account
from domain.dates import next_bank_day
from domain.errors import LedgerError, Problem, Refused
from domain.events.debit_results import WITHDRAWN
from domain.events.documents import DebitFailed, DebitRequested
from domain.events.envelope import Origin
from domain.messages import Message, message_of, phrase, sentences
from ledger.bank.collector import collector_for, own_bank
from ledger.bank.deciding import Decider, Decision
from ledger.bank.layout import MOST_DEBITS
from ledger.bank.request_file import CheckedDetails, check_unused, data_record, write_file
from ledger.bank.requests import (
    ACCOUNTS_A_BATCH,
    DebitRequest,
    asked_in,
    find_request,
    prefix_of,
    request_ids,
)
from ledger.runs.saving import check_unchanged
from ledger.store.bulk import chunks
from ledger.store.store import Store
from ledger.store.view import View
from ledger.store.writer import Writer
from ledger.support.progress import Progress, bulk_work
from ledger.support.safe_files import replacing
from projections.read_models.source import LATEST, UNSETTLED
from projections.read_models.tables import accounts

DEBITS_DETAILED = 1000


@dataclass(frozen=True, slots=True)
class Debit:
    """What one account is asked for. It is `delayed` if we ask only after the day to pay."""

    account: str
    amount: int
    documents: tuple[str, ...]
    delayed: bool


@dataclass(frozen=True, slots=True)
class LeftOut:
    """Money that an account with a mandate owes, and that is not asked for."""

    account: str
    reason: Message
    amount: int


@dataclass(slots=True)
class OtherFile:
    """The debits that are for another collector's file. No `bank` means that for all others."""

    bank: str | None
    debits: int = 0
    total: int = 0


@dataclass(slots=True)
class DebitRun:
    """What one request asks for. With nothing to ask for there is no `request` and no file.

    `details` holds the first thousand debits, and `already_open` the day's earlier requests to
    this collector. `lapsed` are those `left_out` whose mandate no longer holds. A `full` file
    leaves some over. `position` is where the log ended before.
    """

    debit_on: date
    dry_run: bool
    request: str | None = None
    debits: int = 0
    total: int = 0
    delayed: int = 0
    full: bool = False
    already_open: list[str] = field(default_factory=list)
    lapsed: list[LeftOut] = field(default_factory=list)
    details: list[Debit] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    bank: str | None = None
    other_files: list[OtherFile] = field(default_factory=list)
    position: int = 0


@dataclass(frozen=True, slots=True)
class Order:
    """What a clerk asks for: the debits of a day through one collector, of all or some accounts."""

    day: date
    bank: str | None
    only: Sequence[str] | None
    origin: Origin
    progress: Progress


def check_bank_day(day: date) -> None:
    """Raises LedgerError unless banks are open on that day."""
    if next_bank_day(day) != day:
        raise LedgerError(
            Message(
                "banks_closed",
                "Banks are closed on {day}. Debit on {next}.",
                day=day,
                next=next_bank_day(day),
            )
        )


class _Requester:
    """Gathers one request: its figures in `run`, and the data `records` of its file."""

    def __init__(self, view: View, order: Order, dry_run: bool) -> None:
        self._view, self._order = view, order
        self.collector = collector_for(view.catalog, order.bank)
        bank, prefix = own_bank(self.collector), prefix_of(order.day)
        earlier = [find_request(view, each) for each in request_ids(view, prefix)]
        self._request = f"{prefix}{len(earlier) + 1}"
        self._decider = Decider(view.catalog, self._request, order.day)
        self.run = DebitRun(order.day, dry_run, bank=bank, position=view.position)
        self.run.already_open = [x.request for x in earlier if (x.status, x.bank) == ("open", bank)]
        self.records: list[bytes] = []
        self._holders: dict[str, str] = {}
        self._problems: list[Problem] = []

    def batches(self) -> Iterator[list[Account]]:
        """The accounts, with their debits recorded but not saved. Raises Refused at the end."""
        owing = self._owing()
        for done, batch in enumerate(chunks(sorted(owing), ACCOUNTS_A_BATCH)):
            self._order.progress(phrase("Requesting"), done * ACCOUNTS_A_BATCH, len(owing))
            yield list(self._debited(batch, owing))
        if self._problems:
            raise Refused(self._problems)

    def _owing(self) -> dict[str, bool]:
        """The accounts to look at, each with whether it awaits settlement."""
        rows = select(accounts.c.account, accounts.c.unsettled_from.is_not(None))
        execute = self._view.connection.execute
        if self._order.only is None:
            return dict(execute(rows.where(accounts.c.balance > 0)).all())
        found: dict[str, bool] = {}
        for some in chunks(self._order.only, ACCOUNTS_A_BATCH):
            found |= dict(execute(rows.where(accounts.c.account.in_(some))).all())
        for missing in sorted(set(self._order.only) - found.keys()):
            raise self._view.no_account(missing)
        return found

    def _debited(self, batch: list[str], unsettled: dict[str, bool]) -> Iterator[Account]:
        checked = CheckedDetails(self._view, batch)

        def job(account: Account) -> Decision:
            if not account.state.mandates:
                return Decision()
            checked.check(account.account_id)
            found = self._decider.decide(account, checked.details)
            if found.debit and found.debit.bank == self.run.bank:
                account.record(found.debit, self._order.origin)
            return found

        decided = [
            *self._view.work_on([each for each in batch if not unsettled[each]], job, LATEST),
            *self._view.work_on([each for each in batch if unsettled[each]], job, UNSETTLED),
        ]
        for account, found in sorted(decided, key=lambda pair: pair[0].account_id):
            if found.reason:
                self.run.left_out.append(LeftOut(account.account_id, found.reason, found.left_out))
                self.run.lapsed += self.run.left_out[-1:] * found.lapsed
            if found.debit and self._take(account.account_id, found.debit, checked):
                yield account

    def _take(self, account_id: str, debit: DebitRequested, checked: CheckedDetails) -> bool:
        """Puts a debit into this file, if it belongs there and fits."""
        run = self.run
        if debit.bank != run.bank:
            self._note_other_file(debit)
            return False
        if run.debits == MOST_DEBITS:
            run.full = True
            return False
        try:
            self._check_customer_number(account_id, debit.customer_number)
            self.records.append(data_record(debit, checked.details[debit.mandate_digest]))
        except (ValueError, LedgerError) as error:
            fault = message_of(error)
            about = phrase("Account {account}: {fault}", account=account_id, fault=fault)
            self._problems.append(Problem(about.with_code(fault.code)))
            return False
        run.request = self._request
        run.debits += 1
        run.total += debit.amount
        run.delayed += debit.delayed
        if len(run.details) < DEBITS_DETAILED:
            run.details.append(Debit(account_id, debit.amount, debit.documents, debit.delayed))
        return True

    def _note_other_file(self, debit: DebitRequested) -> None:
        others = self.run.other_files
        if not (other := next((each for each in others if each.bank == debit.bank), None)):
            others.append(other := OtherFile(debit.bank))
        other.debits += 1
        other.total += debit.amount

    def _check_customer_number(self, account_id: str, number: str) -> None:
        if (other := self._holders.setdefault(number, account_id)) != account_id:
            raise LedgerError(
                Message(
                    "customer_number_shared",
                    "Account {other} has the customer number {number} too, so their results "
                    "could not be told apart. Correct customer_number in one of the mandates.",
                    other=other,
                    number=number,
                )
            )


def preview_request(store: Store, order: Order) -> DebitRun:
    """What a request would ask for."""
    with bulk_work(), store.view() as view:
        requester = _Requester(view, order, dry_run=True)
        for _ in requester.batches():
            requester.records.clear()
        return requester.run


def make_request(
    store: Store, order: Order, path: Path, separators: bool, previewed_at: int | None
) -> DebitRun:
    """Records a request, and writes its file.

    The file is on the disk before the commit, and gets its name only after it. So no file ever
    stands for a request that is not recorded, and one that is recorded can be written again.
    """
    with bulk_work(), ExitStack() as naming:
        with store.writer() as writer:
            if previewed_at is not None:
                check_unchanged(writer, previewed_at)
            requester = _Requester(writer, order, dry_run=False)
            for batch in requester.batches():
                writer.save_accounts(batch)
            if (run := requester.run).request:
                check_unused(path)
                file = naming.enter_context(replacing(path))
                write_file(
                    file,
                    requester.collector,
                    order.day,
                    requester.records,
                    count=run.debits,
                    total=run.total,
                    separators=separators,
                )
                file.flush()
                os.fsync(file.fileno())
        try:
            naming.close()
        except LedgerError as error:
            remedy = phrase(
                "The request is recorded: run `debit file {request}`.", request=run.request
            )
            raise LedgerError(sentences(error.message, remedy)) from None
    return run


def withdraw(writer: Writer, request: str, origin: Origin) -> DebitRequest:
    """Closes the unanswered debits of a request that never reached the bank."""
    found = find_request(writer, request)
    if found.status == "answered" or found.failed:
        raise LedgerError(
            Message(
                "request_answered",
                "The bank has answered {request}, so it cannot be withdrawn. To give money back, "
                "import a refund.",
                request=request,
            )
        )
    event = DebitFailed(request=request, result=WITHDRAWN)
    lines = asked_in(writer, request).values()
    for batch in chunks(
        (x.account for x in lines if not (x.was_paid or x.failure)), ACCOUNTS_A_BATCH
    ):
        done = writer.work_on(batch, lambda account: account.record(event, origin))
        writer.save_accounts([account for account, _ in done])
    return find_request(writer, request)
