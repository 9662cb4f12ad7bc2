"""The billing run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.billing import BillingOrder, Doubt, Hold, issue_bills
from domain.account.settling import below_open_debit
from domain.catalog.aggregate import Catalog
from domain.events.documents import BillIssued
from domain.messages import Message, phrase
from ledger.runs.batches import Runner
from ledger.runs.saving import issue
from projections.read_models.source import LATEST, Start
from projections.read_models.tables import accounts
from projections.settlement.differences import differences

ACCOUNTS_A_BATCH = 1000
BILLS_DETAILED = 1000


@dataclass(frozen=True, slots=True)
class BillPreview:
    """A bill that a dry run would issue."""

    account: str
    bill: str
    period_start: date
    period_end: date
    tariff: str
    usage: Decimal
    estimated: bool
    total: int
    due_on: date


@dataclass(slots=True)
class BillingRun:
    """What a billing run did. `total` contains `tax`.

    `needs` counts the held accounts that wait for each thing. `settlements` withdrew the bills
    that new ones replace. A dry run's `details` hold its first thousand bills, and its `position`
    is where the log stood at its start.
    """

    through: date
    issued_on: date
    dry_run: bool
    bills: int = 0
    accounts: int = 0
    total: int = 0
    tax: int = 0
    late_charges: int = 0
    late_charge_total: int = 0
    held: list[Hold] = field(default_factory=list)
    needs: dict[str, int] = field(default_factory=dict)
    implausible: list[Doubt] = field(default_factory=list)
    awaiting_settlement: int = 0
    position: int = 0
    overdue_on_arrival: int = 0
    settlements: int = 0
    settlement_total: int = 0
    warnings: list[Message] = field(default_factory=list)
    details: list[BillPreview] = field(default_factory=list)

    def add(self, billed: "AccountBilled") -> None:
        """Counts one account in."""
        self.bills += billed.bills
        self.accounts += bool(billed.bills)
        self.total += billed.total
        self.tax += billed.tax
        self.overdue_on_arrival += billed.overdue
        self.late_charges += len(billed.late_charges)
        self.late_charge_total += sum(billed.late_charges)
        self.settlements += len(billed.settlements)
        self.settlement_total += sum(billed.settlements)
        self.implausible += billed.doubts
        self.details += billed.previews[: BILLS_DETAILED - len(self.details)]
        if billed.warning:
            self.warnings.append(billed.warning)
        if billed.hold:
            self.held.append(billed.hold)
            for need in billed.hold.needs:
                self.needs[need] = self.needs.get(need, 0) + 1


class AccountBilled(NamedTuple):
    """What billing one account did, in little enough to cross from a worker quickly."""

    bills: int
    total: int
    tax: int
    overdue: int
    late_charges: list[int]
    settlements: list[int]
    doubts: list[Doubt]
    hold: Hold | None
    warning: Message | None
    previews: list[BillPreview]


@dataclass(frozen=True, slots=True)
class Bill:
    """The command that bills each account."""

    order: BillingOrder
    dry_run: bool
    start: Start = LATEST

    def run(self, account: Account, catalog: Catalog) -> AccountBilled:
        """Bills one account."""
        done = issue_bills(account, catalog, self.order, differences)
        total = tax = overdue = 0
        for bill in done.bills:
            total, tax = total + bill.price.total, tax + bill.price.tax
            overdue += (bill.early_until or bill.due_on) < bill.issued_on
        late = [each.amount for each in done.late_charges]
        settled = [each.total for each in done.settlements]
        fell = settled or min(late, default=0) < 0 or total < 0
        return AccountBilled(
            bills=len(done.bills),
            total=total,
            tax=tax,
            overdue=overdue,
            late_charges=late,
            settlements=settled,
            doubts=done.doubts,
            hold=done.hold,
            warning=below_open_debit(account) if fell else None,
            previews=[_preview(account, each) for each in done.bills] if self.dry_run else [],
        )


def _preview(account: Account, bill: BillIssued) -> BillPreview:
    return BillPreview(
        account=account.account_id,
        bill=bill.bill,
        period_start=bill.period_start,
        period_end=bill.period_end,
        tariff=bill.price.tariff,
        usage=bill.price.usage,
        estimated=bill.estimated,
        total=bill.price.total,
        due_on=bill.due_on,
    )


def run_billing(
    runner: Runner, command: Bill, only: Sequence[str] | None, previewed_at: int | None
) -> BillingRun:
    """Bills the accounts that have work by the order's last day, or `only` those named."""
    order, dry_run = command.order, command.dry_run
    through = order.through.isoformat()
    # A fall that is yet to be settled can pass a late payment on to the final bill.
    ended_unsettled = (accounts.c.closed == 1) & accounts.c.unsettled_from.is_not(None)
    with runner.store.view() as view:
        run = BillingRun(order.through, order.on, dry_run, position=view.position)
    for billed in issue(
        runner,
        phrase("Billing"),
        command,
        (accounts.c.to_bill <= through)
        | (ended_unsettled & (accounts.c.billed_through <= through)),
        only=only,
        size=ACCOUNTS_A_BATCH,
        dry_run=dry_run,
        previewed_at=previewed_at,
    ):
        run.add(billed)
    with runner.store.view() as view:
        run.awaiting_settlement = view.awaiting()
        run.position = run.position if dry_run else view.position
    return run
