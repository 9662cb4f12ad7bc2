"""The settlement run, and the figures that a retailer must tell its regulator."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from domain.account.aggregate import Account
from domain.account.billing import Hold
from domain.catalog.aggregate import Catalog
from domain.errors import Held
from domain.events.documents import LateChargeIssued, SettlementLine
from domain.events.envelope import Origin
from ledger.runs.batches import Runner
from ledger.runs.saving import check_unchanged, issue
from ledger.store.view import View
from ledger.store.writer import Writer
from projections.read_models.tables import accounts
from projections.settlement.differences import settle

ACCOUNTS_A_BATCH = 250
ACCOUNTS_DETAILED = 1000


@dataclass(slots=True)
class DifferenceSizes:
    """Sizes in yen, all positive."""

    count: int = 0
    total: int = 0
    smallest: int | None = None
    largest: int | None = None

    def add(self, amount: int) -> None:
        self.count += 1
        self.total += amount
        self.smallest = min(amount, self.smallest or amount)
        self.largest = max(amount, self.largest or amount)


@dataclass(frozen=True, slots=True)
class AccountSettled:
    account: str
    settlement: str | None = None
    due_on: date | None = None
    total: int = 0
    lines: Sequence[SettlementLine] = ()
    late_charges: Sequence[LateChargeIssued] = ()
    hold: Hold | None = None


@dataclass(slots=True)
class SettlementRun:
    """`total` is what is charged, net. Waived amounts count among the undercharges too.

    `details` holds the first thousand accounts. `position` is where the log stood at the start.
    """

    issued_on: date
    dry_run: bool
    position: int
    replayed: int = 0
    accounts: int = 0
    settlements: int = 0
    bills: int = 0
    first_period_start: date | None = None
    last_period_end: date | None = None
    total: int = 0
    overcharges: DifferenceSizes = field(default_factory=DifferenceSizes)
    undercharges: DifferenceSizes = field(default_factory=DifferenceSizes)
    uplift: int = 0
    waived: int = 0
    late_charge_total: int = 0
    time_barred: int = 0
    held: list[Hold] = field(default_factory=list)
    details: list[AccountSettled] = field(default_factory=list)

    def add(self, done: AccountSettled) -> None:
        self.replayed += 1
        if done.hold:
            self.held.append(done.hold)
        if not (done.lines or done.late_charges):
            return
        self.accounts += 1
        self.settlements += bool(done.settlement)
        self.late_charge_total += sum(each.amount for each in done.late_charges)
        self.total += done.total
        if len(self.details) < ACCOUNTS_DETAILED:
            self.details.append(done)
        for line in done.lines:
            self.waived += line.waived
            self.time_barred += line.time_barred
            if not (line.period_start and line.period_end):
                self.uplift += line.amount
                continue
            self.bills += 1
            self.first_period_start = min(line.period_start, self.first_period_start or date.max)
            self.last_period_end = max(line.period_end, self.last_period_end or date.min)
            if line.amount < 0:
                self.overcharges.add(-line.amount)
            elif (short := line.amount + line.waived) > 0:
                self.undercharges.add(short)


@dataclass(frozen=True, slots=True)
class Settle:
    origin: Origin
    on: date
    waive: bool

    def load(self, view: View, numbers: Sequence[str]) -> Iterable[Account]:
        return view.replay_each(numbers)

    def run(self, account: Account, catalog: Catalog) -> AccountSettled:
        try:
            done = settle(account, catalog, self.origin, on=self.on, waive=self.waive)
        except Held as held:
            account.collect_entries()
            return AccountSettled(
                account.account_id, hold=Hold(account.account_id, None, held.needs)
            )
        issued = done.settlement
        name, due_on = (issued.settlement, issued.due_on) if issued else (None, None)
        total = issued.total if issued else 0
        return AccountSettled(
            account.account_id, name, due_on, total, done.lines, done.late_charges
        )


def _update_marks(writer: Writer, results: dict[str, AccountSettled]) -> None:
    writer.mark([number for number, done in results.items() if done.hold])
    writer.mark([number for number, done in results.items() if not done.hold], marked=False)


def run_settlement(
    runner: Runner,
    command: Settle,
    only: Sequence[str] | None,
    everyone: bool,
    dry_run: bool,
    previewed_at: int | None,
) -> SettlementRun:
    where = [] if everyone else [accounts.c.marked == 1]
    with runner.store.view() as view:
        run = SettlementRun(command.on, dry_run, view.position)
        if previewed_at is not None:
            scope = where if only is None else [accounts.c.account.in_(only)]
            check_unchanged(view, previewed_at, *scope)
    for done in issue(
        runner,
        "Settling",
        command,
        *where,
        only=only,
        size=ACCOUNTS_A_BATCH,
        dry_run=dry_run,
        finish=_update_marks,
        previewed_at=previewed_at,
    ):
        run.add(done)
    return run
