"""Customer documents, and their issuer. The PDF library is loaded only when one is printed."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from domain.errors import LedgerError, NotFound
from domain.events.catalog import IssuerRecorded
from ledger.application.base import FilePath, OpenLedger, ids
from ledger.documents.selection import Printed, by_account, invoices
from ledger.support.progress import Progress, bulk_work, silent
from ledger.support.safe_files import replacing
from projections.invoices.invoice import documents_in_run


class Invoicing(OpenLedger):
    def set_issuer(
        self,
        name: str,
        registration_number: str,
        *,
        address: str | None = None,
        phone: str | None = None,
    ) -> IssuerRecorded:
        """Replaces the whole record. The same values again write no event."""
        from ledger.documents.issuer import checked_issuer

        issuer = checked_issuer(name, registration_number, address, phone)
        with self._store.writer() as writer:
            catalog = writer.draft_catalog()
            if catalog.issuer != issuer:
                catalog.record(issuer, self._origin())
                writer.save_catalog(catalog)
        return issuer

    def issuer(self) -> IssuerRecorded | None:
        with self._store.view() as view:
            return view.catalog.issuer

    def invoice(self, document: str) -> bytes:
        """The PDF of a bill, a settlement or a late charge, as it was issued."""
        from ledger.documents.printing import print_invoices

        with self._store.view() as view:
            found = list(invoices(view, by_account([document], None), silent))
        return print_invoices(found)[0]

    def write_invoices(
        self,
        file: FilePath,
        documents: str | Sequence[str] | None = None,
        *,
        month: str | None = None,
        issued_on: date | None = None,
        part: int | None = None,
        progress: Progress = silent,
    ) -> Printed:
        """One PDF of these documents, or of a reading month's bills, or of a day's issue."""
        from ledger.documents.printing import print_invoices

        if bool(documents) == bool(month or issued_on):
            raise LedgerError("Give either the documents' ids, or a month or a day of issue.")
        with self._store.view() as view, bulk_work():
            named = ids(documents) or documents_in_run(view, month, issued_on)
            if not named:
                run = f" for the reading month {month}" if month else ""
                run += f" on {issued_on}" if issued_on else ""
                raise NotFound(f"Nothing was issued{run}. `report bills` lists what was.")
            wanted = by_account(named, part)
            with replacing(Path(file)) as output:
                pdf, printed = print_invoices(invoices(view, wanted, progress))
                output.write(pdf)
        return printed
