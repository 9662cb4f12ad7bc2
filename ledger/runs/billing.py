"""The billing run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.billing import Doubt, Hold, issue_bills
from domain.catalog.aggregate import Catalog
from domain.events.envelope import Origin
from ledger.runs.batches import Runner
from ledger.runs.saving import issue
from ledger.store.view import View
from projections.read_models.tables import accounts

ACCOUNTS_A_BATCH = 1000


@dataclass(slots=True)
class BillingRun:
    """`total` contains `tax`. `needs` counts the held accounts that wait for each thing."""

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


class Billed(NamedTuple):
    bills: int
    total: int
    tax: int
    late_charges: list[int]
    doubts: list[Doubt]
    hold: Hold | None


@dataclass(frozen=True, slots=True)
class Bill:
    origin: Origin
    through: date
    on: date
    hold_implausible: bool

    def load(self, view: View, numbers: Sequence[str]) -> Iterable[Account]:
        return view.load_each(numbers)

    def run(self, account: Account, catalog: Catalog) -> Billed:
        done = issue_bills(
            account,
            catalog,
            self.origin,
            through=self.through,
            on=self.on,
            hold_implausible=self.hold_implausible,
        )
        total = tax = 0
        for bill in done.bills:
            total, tax = total + bill.price.total, tax + bill.price.tax
        late = [each.amount for each in done.late_charges]
        return Billed(len(done.bills), total, tax, late, done.doubts, done.hold)


def run_billing(
    runner: Runner, bill: Bill, only: Sequence[str] | None, dry_run: bool
) -> BillingRun:
    run = BillingRun(bill.through, bill.on, dry_run)
    waiting = accounts.c.to_bill <= bill.through.isoformat()
    for billed in issue(
        runner, "Billing", bill, waiting, only=only, size=ACCOUNTS_A_BATCH, dry_run=dry_run
    ):
        run.bills += billed.bills
        run.accounts += bool(billed.bills)
        run.total += billed.total
        run.tax += billed.tax
        run.late_charges += len(billed.late_charges)
        run.late_charge_total += sum(billed.late_charges)
        run.implausible += billed.doubts
        if billed.hold:
            run.held.append(billed.hold)
            for need in billed.hold.needs:
                run.needs[need] = run.needs.get(need, 0) + 1
    with runner.store.view() as view:
        run.awaiting_settlement, run.position = view.awaiting(), view.position
    return run
