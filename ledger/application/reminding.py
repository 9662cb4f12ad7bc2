"""Reminders, notices of a supply stop, and receipts."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from domain.events.inputs import PaymentReceived
from ledger.application.base import FilePath, OpenLedger, day_of_issue, ids
from ledger.documents.printed import Printed, all_printed
from ledger.documents.receipts import payments_kept, receipt_for
from ledger.runs.batches import Runner
from ledger.runs.reminding import STAGE_NAMES, ReminderRun, run_reminders
from ledger.support.log import logged
from ledger.support.progress import Progress, silent
from ledger.support.safe_files import replacing

__all__ = ["STAGE_NAMES", "ReminderRun", "Reminding"]


class Reminding(OpenLedger):
    """Reminders, notices of a supply stop, and receipts."""

    def remind(
        self,
        accounts: str | Sequence[str] | None = None,
        *,
        on: date | None = None,
        dry_run: bool = False,
        previewed_at: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> ReminderRun:
        """Issues the reminders and the notices of a supply stop that are due on a day, each once.

        Given a dry run's `position` as `previewed_at`, it raises Changed rather than differ.
        """
        runner, day = Runner(self._store, progress, workers, scheduler), day_of_issue(on)
        with logged("remind --dry-run" if dry_run else "remind") as counts:
            run = run_reminders(runner, self._origin(), day, ids(accounts), dry_run, previewed_at)
            counts.update(reminders=len(run.reminders), left_out=len(run.left_out))
        return run

    def payments_of(self, account: str) -> list[PaymentReceived]:
        """The payments that a receipt can be printed for, the latest first."""
        with self._store.view() as view:
            return payments_kept(view.account(account))

    def receipt(
        self, account: str, reference: str | None = None, *, corrected: bool = False
    ) -> bytes:
        """The PDF of the receipt for a payment, or with no reference for the latest payment."""
        from ledger.documents.printing import draw, pdf_of

        with self._store.view() as view:
            return pdf_of([draw(receipt_for(view, account, reference, corrected))])

    def write_receipt(
        self, file: FilePath, account: str, reference: str | None = None, *, corrected: bool = False
    ) -> Printed:
        """Writes that receipt to a file."""
        from ledger.documents.printing import draw, write_pdf

        with self._store.view() as view:
            drawn = draw(receipt_for(view, account, reference, corrected))
        with replacing(Path(file)) as output:
            printed = write_pdf([drawn], output)
        return all_printed([(str(file), printed)])
