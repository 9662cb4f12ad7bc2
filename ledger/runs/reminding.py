"""The run that issues reminders and notices of a supply stop."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import func, select

from domain.account.aggregate import Account
from domain.account.debits import holder_since
from domain.account.reminders import reminder_for
from domain.catalog.aggregate import Catalog
from domain.dates import iso
from domain.events.documents import ReminderStage
from domain.events.envelope import Origin
from domain.messages import Message, phrase, term
from ledger.runs.batches import Runner
from ledger.runs.saving import issue
from ledger.store.view import View
from projections.read_models.source import LATEST, Start
from projections.read_models.tables import accounts, receipts
from projections.settlement.pending import pending

ACCOUNTS_A_BATCH = 500
STAGE_NAMES: dict[ReminderStage, Message] = {
    "reminder": term("reminder stage", "Reminder"),
    "first_notice": term("reminder stage", "First notice of a stop"),
    "second_notice": term("reminder stage", "Last notice of a stop"),
}


@dataclass(frozen=True, slots=True)
class Reminded:
    """One reminder, or one notice that supply stops on `stop_on`."""

    account: str
    reminder: str
    stage: ReminderStage
    amount: int
    pay_by: date
    stop_on: date | None
    documents: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class NotReminded:
    """An account that would have been reminded, and why it was not."""

    account: str
    reason: Message


@dataclass(slots=True)
class ReminderRun:
    """What a run issued, or as a dry run would issue. `total` is all that it asks for."""

    issued_on: date
    dry_run: bool
    position: int
    total: int = 0
    reminders: list[Reminded] = field(default_factory=list)
    left_out: list[NotReminded] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class NewHolders:
    """The job that finds when each holder came, where that was by a contract of their own."""

    on: date

    def __call__(self, view: View, account_ids: Sequence[str]) -> dict[str, date]:
        details = view.details(account_ids)
        found = view.work_on(account_ids, lambda each: holder_since(each, details, self.on))
        return {account.account_id: since for account, since in found if since}


@dataclass(frozen=True, slots=True)
class Remind:
    """The command for one account. No holder is reminded of a former holder's debts."""

    origin: Origin
    on: date
    new_holders: Mapping[str, date]
    start: Start = LATEST

    def run(self, account: Account, catalog: Catalog) -> Reminded | NotReminded | None:
        """Records the document that is due, unless a settlement may take its debt away."""
        account_id = account.account_id
        due = reminder_for(account, catalog.settings, self.on, self.new_holders.get(account_id))
        if due is None:
            return None
        held, amounts = pending(account, catalog, self.on)
        if held:
            return NotReminded(account_id, held)
        if any(amount < 0 for amount in amounts):
            reason = Message(
                "reminder_awaits_settlement",
                "a pending settlement would lower one of its bills, so run `settle` first",
            )
            return NotReminded(account_id, reason)
        account.record(due, self.origin)
        documents = tuple(dict.fromkeys(each.document for each in due.arrears))
        return Reminded(
            account_id, due.reminder, due.stage, due.total, due.pay_by, due.stop_on, documents
        )


def run_reminders(
    runner: Runner,
    origin: Origin,
    on: date,
    only: Sequence[str] | None,
    dry_run: bool,
    previewed_at: int | None,
) -> ReminderRun:
    """Reminds the accounts with something overdue, or `only` those named."""
    overdue, size = accounts.c.oldest_due < iso(on), ACCOUNTS_A_BATCH
    with runner.store.view() as view:
        run = ReminderRun(on, dry_run, view.position, warnings=_unmatched_money(view))
    new_holders: dict[str, date] = {}
    here = Runner(runner.store)
    for _, found in here.map("", NewHolders(on), overdue, only=only, size=size):
        new_holders |= found
    for result in issue(
        runner,
        phrase("Reminding"),
        Remind(origin, on, new_holders),
        overdue,
        only=only,
        size=size,
        dry_run=dry_run,
        previewed_at=previewed_at,
    ):
        if isinstance(result, Reminded):
            run.reminders.append(result)
            run.total += result.amount
        elif result:
            run.left_out.append(result)
    if not dry_run:
        with runner.store.view() as view:
            run.position = view.position
    return run


def _unmatched_money(view: View) -> list[Message]:
    waiting = select(func.count()).where(receipts.c.status == "unmatched")
    if not (count := view.connection.execute(waiting).scalar_one()):
        return []
    return [
        Message(
            "reminding_with_unmatched_money",
            "Bank receipts that no account has yet: {count:,}. Assign them first, as someone who "
            "is reminded may have paid.",
            count=count,
        )
    ]
