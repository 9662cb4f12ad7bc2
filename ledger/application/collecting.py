"""Direct debits."""

from collections.abc import Sequence
from datetime import date
from itertools import islice
from pathlib import Path

from domain.errors import LedgerError
from domain.events.inputs import CollectorRecorded
from ledger.application.base import FilePath, OpenLedger, ids
from ledger.bank.collector import checked_collector, record_collector
from ledger.bank.request_file import check_unused, write_request
from ledger.bank.requesting import DebitRun, make_request, preview_request, withdraw
from ledger.bank.requests import DebitRequest, find_request, request_ids
from ledger.bank.results import DebitResult, import_result
from ledger.importing.intake import checked_reason
from ledger.support.progress import Progress, silent
from ledger.support.safe_files import replacing


class Collecting(OpenLedger):
    def collector(self) -> CollectorRecorded | None:
        with self._store.view() as view:
            return view.catalog.collector

    def set_collector(
        self,
        code: str,
        name: str,
        *,
        bank_code: str,
        branch_code: str,
        account_number: str,
        account_type: str = "ordinary",
        bank_name: str | None = None,
        branch_name: str | None = None,
    ) -> CollectorRecorded:
        """The retailer's collector code (委託者コード) and the account that receives the debits."""
        collector = checked_collector(
            {
                "code": code,
                "name": name,
                "bank_code": bank_code,
                "branch_code": branch_code,
                "account_type": account_type,
                "account_number": account_number,
                "bank_name": bank_name,
                "branch_name": branch_name,
            }
        )
        with self._store.writer() as writer:
            record_collector(writer, collector, self._origin())
        return collector

    def request_debits(
        self,
        on: date,
        file: FilePath | None = None,
        *,
        accounts: str | Sequence[str] | None = None,
        separators: bool = True,
        dry_run: bool = False,
        progress: Progress = silent,
    ) -> DebitRun:
        """Records a request for all that is owed under a mandate, and writes it to a new file."""
        store, only, origin = self._store, ids(accounts), self._origin()
        if dry_run:
            return preview_request(store, on, only, origin, progress)
        if file is None:
            raise LedgerError("Name the file to write for the bank.")
        return make_request(store, on, only, origin, progress, Path(file), separators)

    def write_debit_file(
        self, request: str, file: FilePath, *, separators: bool = True
    ) -> DebitRequest:
        """A recorded request's file again, byte for byte. Nothing is recorded."""
        check_unused(Path(file))
        with self._store.view() as view:
            found = find_request(view, request)
            with replacing(Path(file)) as output:
                write_request(view, found, output, separators)
        return found

    def import_debit_result(
        self,
        file: FilePath,
        *,
        request: str | None = None,
        dry_run: bool = False,
        progress: Progress = silent,
    ) -> DebitResult:
        """`request` is needed only where the file fits several, or one that was withdrawn."""
        return import_result(self._store, Path(file), request, self._origin(), dry_run, progress)

    def withdraw_debit_request(
        self, request: str, *, reason: str, dry_run: bool = False
    ) -> DebitRequest:
        """For a file that never reached the bank. Its bills can then be requested again."""
        with self._store.writer(keep=not dry_run) as writer:
            return withdraw(writer, request, self._origin(checked_reason(reason)))

    def debit_requests(self, *, last: int | None = None) -> list[DebitRequest]:
        """Latest debit date first."""
        with self._store.view() as view:
            return [find_request(view, each) for each in islice(request_ids(view), last)]
