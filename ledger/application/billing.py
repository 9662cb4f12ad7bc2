"""Issuing bills and settlements."""

from collections.abc import Sequence
from datetime import date

from ledger.application.base import OpenLedger, ids, today
from ledger.importing.intake import checked_reason
from ledger.runs.batches import Runner
from ledger.runs.billing import Bill, BillingRun, run_billing
from ledger.runs.settling import Settle, SettlementRun, run_settlement
from ledger.support.progress import Progress, silent


class Billing(OpenLedger):
    def bill(
        self,
        through: date,
        *,
        on: date | None = None,
        accounts: str | Sequence[str] | None = None,
        hold_implausible: bool = False,
        dry_run: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> BillingRun:
        command = Bill(self._origin(), through, on or today(), hold_implausible)
        runner = Runner(self._store, progress, workers, scheduler)
        return run_billing(runner, command, ids(accounts), dry_run)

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
        """Given a dry run's `position` as `previewed_at`, it raises Changed rather than differ."""
        origin = self._origin(checked_reason(reason) if waive_undercharges else reason)
        command = Settle(origin, on or today(), waive_undercharges)
        runner = Runner(self._store, progress, workers, scheduler)
        return run_settlement(runner, command, ids(accounts), all_accounts, dry_run, previewed_at)
