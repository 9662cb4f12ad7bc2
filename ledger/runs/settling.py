"""The settlement run, and the figures that a retailer must tell its regulator."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from domain.account.aggregate import Account
from domain.account.billing import Hold
from domain.account.settling import below_open_debit
from domain.catalog.aggregate import Catalog
from domain.errors import Held
from domain.events.documents import LateChargeIssued, PeriodsRerated, SettlementIssued
from domain.events.settlement_line import SettlementLine
from domain.messages import Message, phrase
from ledger.runs.batches import Runner
from ledger.runs.saving import issue
from ledger.store.marks import clear_marks, mark
from ledger.store.writer import Writer
from projections.read_models.source import HISTORY, UNSETTLED, Start
from projections.read_models.tables import accounts
from projections.settlement.settle import SettlingOrder, settle

ACCOUNTS_A_BATCH = 250
ACCOUNTS_DETAILED = 1000


@dataclass(slots=True)
class DifferenceSizes:
    """How many differences of one sign there were, and their sizes in yen, all positive."""

    count: int = 0
    total: int = 0
    smallest: int | None = None
    largest: int | None = None

    def add(self, amount: int) -> None:
        """Counts one difference in."""
        self.count += 1
        self.total += amount
        self.smallest = min(amount, self.smallest or amount)
        self.largest = max(amount, self.largest or amount)


@dataclass(frozen=True, slots=True)
class AccountSettled:
    """What settling did to one account. `rerated` periods kept their totals."""

    account: str
    settlement: str | None = None
    due_on: date | None = None
    total: int = 0
    lines: Sequence[SettlementLine] = ()
    late_charges: Sequence[LateChargeIssued] = ()
    hold: Hold | None = None
    rerated: int = 0
    warning: Message | None = None


@dataclass(slots=True)
class SettlementRun:
    """What a settlement run did. `total` is what is charged, net.

    Waived amounts count among the undercharges too. `rerated` periods kept their totals.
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
    rerated: int = 0
    warnings: list[Message] = field(default_factory=list)

    def add(self, done: AccountSettled) -> None:
        """Counts one account in."""
        self.replayed += 1
        self.rerated += done.rerated
        if done.warning:
            self.warnings.append(done.warning)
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
    """The command that settles each account."""

    order: SettlingOrder
    start: Start

    def run(self, account: Account, catalog: Catalog) -> AccountSettled:
        """Settles one account, or says what it waits for."""
        account_id = account.account_id
        try:
            done = settle(account, catalog, self.order)
        except Held as held:
            return AccountSettled(account_id, hold=Hold(account_id, None, held.needs))
        issued = next((x for x in done.documents if isinstance(x, SettlementIssued)), None)
        silent = [x for x in done.documents if isinstance(x, PeriodsRerated)]
        lines = [line for x in done.documents if x not in silent for line in x.lines]
        return AccountSettled(
            account=account_id,
            settlement=issued.settlement if issued else None,
            due_on=issued.due_on if issued else None,
            total=issued.total if issued else 0,
            lines=sorted(lines, key=lambda line: line.period_end or date.max),
            late_charges=done.late_charges,
            rerated=sum(len(each.lines) for each in silent),
            warning=below_open_debit(account) if issued or done.late_charges else None,
        )


def _update_marks(writer: Writer, results: dict[str, AccountSettled]) -> None:
    if held := [account_id for account_id, done in results.items() if done.hold]:
        mark(writer.connection, date.min, accounts.c.account.in_(held))
    clear_marks(
        writer.connection, [account_id for account_id, done in results.items() if not done.hold]
    )


def run_settlement(
    runner: Runner,
    order: SettlingOrder,
    only: Sequence[str] | None,
    everyone: bool,
    dry_run: bool,
    previewed_at: int | None,
) -> SettlementRun:
    """Settles the marked accounts from the first period that a change can reach.

    `everyone`, and the accounts that are named, are replayed in full.
    """
    with runner.store.view() as view:
        run = SettlementRun(order.on, dry_run, view.position)
    for done in issue(
        runner,
        phrase("Settling"),
        Settle(order, HISTORY if everyone or only is not None else UNSETTLED),
        *([] if everyone else [accounts.c.unsettled_from.is_not(None)]),
        only=only,
        size=ACCOUNTS_A_BATCH,
        dry_run=dry_run,
        finish=_update_marks,
        previewed_at=previewed_at,
    ):
        run.add(done)
    return run
