"""Direct debits."""

from collections.abc import Collection, Sequence
from datetime import date
from itertools import islice
from pathlib import Path

from domain.errors import LedgerError
from domain.events.catalog import CollectorRecorded
from domain.messages import Message
from ledger.application.base import FilePath, OpenLedger, day_of_issue, ids
from ledger.bank.collector import (
    bank_code_of,
    checked_collector,
    reach_of,
    record_collector,
    remove_collector,
)
from ledger.bank.request_file import check_unused, write_again
from ledger.bank.requesting import (
    DebitRun,
    Order,
    check_bank_day,
    make_request,
    preview_request,
    withdraw,
)
from ledger.bank.requests import STATUS_NAMES, DebitRequest, find_request, request_ids
from ledger.bank.results import DebitResult, code_meanings, import_result
from ledger.importing.intake import checked_reason
from ledger.support.log import logged
from ledger.support.progress import Progress, silent
from ledger.support.safe_files import replacing

__all__ = ["STATUS_NAMES", "Collecting", "DebitRequest", "DebitResult", "DebitRun", "reach_of"]


class Collecting(OpenLedger):
    """Collecting by direct debit."""

    def collector(self, bank: str | None = None) -> CollectorRecorded | None:
        """That bank's own collector, or with no bank the one that debits at all other banks."""
        with self._store.view() as view:
            return view.catalog.collectors.get(bank_code_of(bank))

    def collectors(self) -> list[CollectorRecorded]:
        """Every collector: the one for all other banks first, and then by bank."""
        with self._store.view() as view:
            found = view.catalog.collectors.values()
        return sorted(found, key=lambda each: each.key)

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
        own_customers_only: bool = False,
        dry_run: bool = False,
    ) -> CollectorRecorded:
        """Records the retailer's collector code (委託者コード), and the account that is paid into.

        With `own_customers_only` it is for the payers at that bank, beside the other collectors.
        """
        given = {
            "code": code,
            "name": name,
            "bank_code": bank_code,
            "branch_code": branch_code,
            "account_type": account_type,
            "account_number": account_number,
            "bank_name": bank_name,
            "branch_name": branch_name,
        }
        collector = checked_collector(given, own_customers_only)
        with self._store.writer(keep=not dry_run) as writer:
            record_collector(writer, collector, self._origin())
        return collector

    def remove_collector(
        self, bank: str | None = None, *, reason: str, dry_run: bool = False
    ) -> CollectorRecorded:
        """Withdraws a collector, and returns it. Its open requests can still be answered."""
        with self._store.writer(keep=not dry_run) as writer:
            return remove_collector(
                writer, bank_code_of(bank), self._origin(checked_reason(reason))
            )

    def request_debits(
        self,
        on: date,
        file: FilePath | None = None,
        *,
        accounts: str | Sequence[str] | None = None,
        bank: str | None = None,
        separators: bool = True,
        dry_run: bool = False,
        previewed_at: int | None = None,
        progress: Progress = silent,
    ) -> DebitRun:
        """Records a request for what is owed under a mandate, and writes it to a new file.

        `bank` names a collector that takes only its own customers. With `previewed_at`, the
        `position` of a dry run, it raises Changed if the ledger has changed since.
        """
        order = Order(on, bank_code_of(bank), ids(accounts), self._origin(), progress)
        with logged("debit request") as counts:
            check_bank_day(day_of_issue(on))
            if dry_run:
                run = preview_request(self._store, order)
            elif file is None:
                raise LedgerError(
                    Message("debit_file_needed", "Name the file to write for the bank.")
                )
            else:
                run = make_request(self._store, order, Path(file), separators, previewed_at)
            counts.update(debits=run.debits, left_out=len(run.left_out), dry_run=dry_run)
        return run

    def write_debit_file(
        self, request: str, file: FilePath, *, separators: bool = True
    ) -> DebitRequest:
        """Writes a recorded request's file again, byte for byte. Nothing is recorded."""
        check_unused(Path(file))
        with logged("debit file") as counts, self._store.view() as view:
            found = find_request(view, request)
            with replacing(Path(file)) as output:
                write_again(view, found, output, separators)
            counts.update(debits=found.debits)
        return found

    def import_debit_result(
        self,
        file: FilePath,
        *,
        request: str | None = None,
        debited_codes: Collection[str] = (),
        failed_codes: Collection[str] = (),
        dry_run: bool = False,
        progress: Progress = silent,
    ) -> DebitResult:
        """Records the bank's result file as payments and failures.

        `request` is needed only where the file fits several, or one that was withdrawn. A debit
        with a code outside the standard is held, unless the code is among those given.
        """
        with logged("debit result") as counts:
            done = import_result(
                self._store,
                Path(file),
                request=request,
                meanings=code_meanings(debited_codes, failed_codes),
                origin=self._origin(),
                dry_run=dry_run,
                progress=progress,
            )
            counts.update(
                paid=done.paid, failed=len(done.failed), held=len(done.held), dry_run=dry_run
            )
        return done

    def withdraw_debit_request(
        self, request: str, *, reason: str, dry_run: bool = False
    ) -> DebitRequest:
        """Withdraws a request whose file never reached the bank. That frees its bills."""
        with logged("debit withdraw"), self._store.writer(keep=not dry_run) as writer:
            return withdraw(writer, request, self._origin(checked_reason(reason)))

    def debit_request(self, request: str) -> DebitRequest:
        """The request with this id. Raises NotFound."""
        with self._store.view() as view:
            return find_request(view, request)

    def debit_requests(self, *, last: int | None = None) -> list[DebitRequest]:
        """The requests, latest debit date first."""
        with self._store.view() as view:
            return [find_request(view, each) for each in islice(request_ids(view), last)]
