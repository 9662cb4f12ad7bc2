"""Issuing bills and settlements."""

from collections.abc import Sequence
from datetime import date

from domain.account.billing import BillingOrder
from ledger.application.base import OpenLedger, day_of_issue, ids
from ledger.importing.intake import checked_reason
from ledger.runs.batches import Runner
from ledger.runs.billing import Bill, BillingRun, run_billing
from ledger.runs.settling import SettlementRun, run_settlement
from ledger.support.log import logged
from ledger.support.progress import Progress, silent
from projections.settlement.settle import SettlingOrder


class Billing(OpenLedger):
    """Issuing bills and settlements."""

    def bill(
        self,
        through: date,
        *,
        on: date | None = None,
        accounts: str | Sequence[str] | None = None,
        hold_implausible: bool = False,
        check_first_bills: bool = False,
        dry_run: bool = False,
        previewed_at: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> BillingRun:
        """Bills every period that ends by `through`, with the late charges that it carries.

        `check_first_bills` doubts a first bill that is more than a home uses. Given a dry run's
        `position` as `previewed_at`, it raises Changed rather than differ from that run.
        """
        order = BillingOrder(
            origin=self._origin(),
            through=through,
            on=day_of_issue(on),
            hold_implausible=hold_implausible,
            check_first_bills=check_first_bills,
            named=accounts is not None,
        )
        runner = Runner(self._store, progress, workers, scheduler)
        with logged("bill --dry-run" if dry_run else "bill") as counts:
            run = run_billing(runner, Bill(order, dry_run), ids(accounts), previewed_at)
            counts.update(bills=run.bills, late_charges=run.late_charges, held=len(run.held))
        return run

    def settle(
        self,
        accounts: str | Sequence[str] | None = None,
        *,
        all_accounts: bool = False,
        on: date | None = None,
        waive_undercharges: bool = False,
        reason: str | None = None,
        dry_run: bool = False,
        previewed_at: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> SettlementRun:
        """Re-rates the accounts that a change has reached, and issues each one's differences.

        Given a dry run's `position` as `previewed_at`, it raises Changed rather than differ.
        """
        origin = self._origin(checked_reason(reason) if waive_undercharges else reason)
        order = SettlingOrder(origin, day_of_issue(on), waive_undercharges, accounts is not None)
        runner = Runner(self._store, progress, workers, scheduler)
        with logged("settle --dry-run" if dry_run else "settle") as counts:
            run = run_settlement(runner, order, ids(accounts), all_accounts, dry_run, previewed_at)
            counts.update(replayed=run.replayed, settlements=run.settlements, held=len(run.held))
        return run
