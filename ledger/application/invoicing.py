"""Customers' documents as PDF. The font library is loaded only when one is printed."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from domain.errors import LedgerError, NotFound
from domain.messages import Message
from ledger.application.base import FilePath, OpenLedger, ids
from ledger.documents.printed import Printed
from ledger.documents.selection import Selection, by_id, files_of, nothing_issued, of_run
from ledger.runs.batches import Runner
from ledger.support.log import logged
from ledger.support.progress import Progress, silent

__all__ = ["Invoicing", "Printed", "prepare_printing"]


class Invoicing(OpenLedger):
    """Printing bills, notices and reminders. None of this records anything."""

    def invoice(self, document: str, *, corrected: bool = False) -> bytes:
        """The PDF of a bill, a settlement, a late charge or a reminder, as it was issued.

        A `corrected` copy has today's issuer, addressee and way to pay, and says that it is one.
        """
        from ledger.documents.printing import pdf_of
        from ledger.documents.run import Drawing

        with self._store.view() as view:
            selection = by_id(view, [document])
            (drawn,) = Drawing(selection, corrected)(view, list(selection.named))
        return pdf_of(drawn)

    def write_invoices(
        self,
        file: FilePath,
        documents: str | Sequence[str] | None = None,
        *,
        month: str | None = None,
        issued_on: date | None = None,
        part: int | None = None,
        corrected: bool = False,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> Printed:
        """Writes these documents, or a reading month's bills, or all of a day's issue.

        A run that is too large for one PDF goes into numbered files beside `file`, unless one
        `part` of it is asked for.
        """
        if bool(documents) == bool(month or issued_on):
            raise LedgerError(
                Message(
                    "documents_or_run",
                    "Give either the documents' ids, or a month or a day of issue.",
                )
            )
        runner = Runner(self._store, progress, workers, scheduler)
        with self._store.view() as view:
            named = ids(documents)
            selection = by_id(view, named) if named else of_run(view, month, issued_on)
        return self._write(
            runner, file, selection, part, corrected, nothing_issued(month, issued_on)
        )

    def write_reminders(
        self, file: FilePath, issued_on: date, *, progress: Progress = silent
    ) -> Printed:
        """Writes the reminders and the notices of a supply stop that were issued on a day."""
        selection = Selection(issued_on=issued_on, reminders=True)
        nothing = NotFound(
            Message(
                "no_reminder_to_print",
                "No reminder was issued on {day}. `remind` issues those that are due.",
                day=issued_on,
            )
        )
        return self._write(Runner(self._store, progress), file, selection, None, False, nothing)

    def _write(
        self,
        runner: Runner,
        file: FilePath,
        selection: Selection,
        part: int | None,
        corrected: bool,
        if_empty: NotFound,
    ) -> Printed:
        from ledger.documents.run import Drawing, write_files

        with logged("invoice") as counts:
            with self._store.view() as view:
                account_ids, position = selection.account_ids(view), view.position
            if not account_ids:
                raise if_empty
            job, files = Drawing(selection, corrected), files_of(account_ids, part)
            printed = write_files(runner, job, files, Path(file), position)
            counts.update(documents=printed.documents, files=len(printed.files))
        return printed


def prepare_printing() -> None:
    """Loads the font and the Japanese, for a server whose first PDF is not to wait for them."""
    from ledger.documents import font, run, words  # noqa: F401

    font.advance(words.deadline(date.min))
