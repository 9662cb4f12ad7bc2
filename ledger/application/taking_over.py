"""Taking over from another system."""

from collections.abc import Sequence

from ledger.application.base import OpenLedger, ids
from ledger.importing.intake import checked_reason
from ledger.runs.batches import Runner
from ledger.runs.takeover import (
    Confirm,
    TakeoverCheck,
    TakeoverRun,
    check_takeover,
    confirm_takeover,
)
from ledger.support.log import logged
from ledger.support.progress import Progress, silent


class TakingOver(OpenLedger):
    """Checking and confirming the past bills that were imported from another system."""

    def check_takeover(
        self,
        accounts: str | Sequence[str] | None = None,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> TakeoverCheck:
        """The control totals, and each past bill that differs from our price. It writes nothing."""
        with logged("takeover check") as counts:
            check = check_takeover(Runner(self._store, progress, workers, scheduler), ids(accounts))
            counts.update(past_bills=check.past_bills, differences=len(check.differences))
        return check

    def confirm_takeover(
        self,
        accounts: str | Sequence[str] | None = None,
        *,
        reason: str,
        settle_differences: bool = False,
        dry_run: bool = False,
        previewed_at: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> TakeoverRun:
        """Records our price for each past bill that has one, so that later news is settled on it.

        A difference is accepted as it stands, unless `settle_differences` leaves it for `settle`.
        For accounts that are named, that also takes back a difference that was accepted before.
        """
        command = Confirm(
            self._origin(checked_reason(reason)), settle_differences, accounts is not None
        )
        runner = Runner(self._store, progress, workers, scheduler)
        with logged("takeover confirm --dry-run" if dry_run else "takeover confirm") as counts:
            run = confirm_takeover(runner, command, ids(accounts), dry_run, previewed_at)
            counts.update(past_bills=run.past_bills, differences=run.differences)
        return run
