"""The import: every row of every file in one transaction, or none."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.events.inputs import ACCOUNT_INPUTS, PersonalInput
from domain.events.layouts import FileLayout
from domain.messages import Message, sentences
from ledger.files import Row
from ledger.importing.account_rows import AccountRows, Setting
from ledger.importing.catalog_rows import publish_bundled, take_indices
from ledger.importing.intake import Imported, Intake, RowAsRead
from ledger.importing.layouts import record_layout
from ledger.importing.monthly_readings import monthly_readings
from ledger.importing.moves import free_replaced_payments
from ledger.importing.name_checks import wrong_names
from ledger.importing.references import familiar_accounts
from ledger.importing.row_inputs import tariff_id
from ledger.importing.spool import Spool
from ledger.importing.supplies import Place, shared_supplies
from ledger.store.bulk import insert_rows
from ledger.store.schema import personal
from ledger.store.store import Store
from ledger.store.writer import Writer, change_of
from ledger.support.progress import Progress, bulk_work, silent
from projections.read_models.tables import accounts

ACCOUNTS_A_BATCH, ROWS_A_BATCH = 1000, 10_000
PERSONAL_KINDS = {kind for kind, each in ACCOUNT_INPUTS.items() if issubclass(each, PersonalInput)}
Batch = dict[str, list[Row]]


@dataclass(frozen=True, slots=True, kw_only=True)
class ImportOptions:
    """How an import is run. `before_commit` may still refuse it, by raising."""

    today: date
    dry_run: bool = False
    first_rows: int = 0
    layout_to_keep: FileLayout | None = None
    progress: Progress = silent
    before_commit: Callable[[Imported], Imported] = lambda done: done


def import_rows(store: Store, rows: Iterable[Row], intake: Intake, how: ImportOptions) -> Imported:
    """Records all the rows. Raises Refused, and records none, if any is bad."""
    with bulk_work(), Spool() as spool:
        indices, named, first = [], set(), []
        with store.view() as view:
            catalog = view.catalog
        # Files are read before the lock is taken.
        for number, row in enumerate(rows):
            if row.kind == "contracts":
                row.values["tariff"] = tariff_id(catalog, row.values["tariff"])
                named.add(row.values["tariff"])
            if number < how.first_rows:
                first.append(_as_read(row))
            if row.kind == "indices":
                indices.append(row)
            else:
                spool.add(row)
            if not number % 5000:
                how.progress("Reading", number, None)
        with store.writer(keep=not how.dry_run) as writer:
            start, catalog = writer.position, writer.catalog
            if indices or named or how.layout_to_keep:
                catalog = writer.draft_catalog()
                if how.layout_to_keep:
                    record_layout(catalog, how.layout_to_keep, intake.anew())
                publish_bundled(catalog, named, intake)
                take_indices(writer, catalog, indices, intake)
                writer.save_catalog(catalog)
            importer, done = Importer(writer, catalog, intake, how.today), 0
            for batch in _batches(spool):
                done += sum(map(len, batch.values()))
                importer.take(batch)
                how.progress("Recording", done, spool.count)
            intake.stop_if_refused()
            for problem in shared_supplies(writer, importer.moved_supplies):
                intake.warn(problem)
            position = start if how.dry_run else writer.position
            result = intake.result(writer.awaiting(), position, how.dry_run)
            return how.before_commit(replace(result, first_rows=first))


def _as_read(row: Row) -> RowAsRead:
    values = {
        name: f"{value:f}" if isinstance(value, Decimal) else str(value)
        for name, value in (*row.values.items(), *row.checks.items())
    }
    flags = {n: "yes" if v else "no" for n, v in row.values.items() if isinstance(v, bool)}
    return RowAsRead(row.kind, row.file, row.line, values | flags)


def _batches(spool: Spool) -> Iterator[Batch]:
    batch: Batch = {}
    size = 0
    for account_id, rows in spool.by_account():
        batch[account_id] = rows
        size += len(rows)
        if len(batch) >= ACCOUNTS_A_BATCH or size >= ROWS_A_BATCH:
            yield batch
            batch, size = {}, 0
    if batch:
        yield batch


class Importer:
    """Records batches of rows, each of which has all the rows of its accounts."""

    def __init__(self, writer: Writer, catalog: Catalog, intake: Intake, today: date) -> None:
        self._writer, self._catalog, self._intake, self._today = writer, catalog, intake, today
        self._older = accounts.c.position <= writer.position
        self.moved_supplies: dict[str, Place] = {}

    def take(self, batch: Batch) -> None:
        """Saves the sound accounts even after a fault, to judge later rows against."""
        changes = monthly_readings(self._writer, batch, self._intake, self._today)
        done = {change.account for change in changes}
        self._writer.save(changes)
        if rest := {each: rows for each, rows in batch.items() if each not in done}:
            free_replaced_payments(self._writer, rest, self._intake)
            self._take_through_accounts(rest)
        for problem in wrong_names(self._writer, batch):
            self._intake.warn(problem)

    def _take_through_accounts(self, batch: Batch) -> None:
        writer, intake = self._writer, self._intake
        named = {n for n, rows in batch.items() for row in rows if row.kind in PERSONAL_KINDS}
        details = writer.details(list(named)) if named else {}
        setting = Setting(
            writer, self._catalog, details, familiar_accounts(writer, batch), self._today
        )
        changes, sealed, renamed = [], [], []
        for account, taken in self._taken(batch, setting):
            intake.absorb(taken.intake)
            if taken.intake.problems or not (change := change_of(account, self._catalog)):
                continue
            changes.append(change)
            sealed += taken.sealed
            if account.account_id in named or taken.names_a_new_meter:
                renamed.append(account)
            if row := taken.moves_supply:
                self.moved_supplies[account.account_id] = (row.file, row.line)
        writer.save(sorted(changes, key=lambda change: change.account))
        if renamed:
            insert_rows(writer.connection, personal, sealed)
            if others := [x.account_id for x in renamed if x.account_id not in named]:
                details |= writer.details(others)
            writer.save_customers(renamed, details)

    def _taken(self, batch: Batch, setting: Setting) -> Iterator[tuple[Account, AccountRows]]:
        """Each account that is known, or that a contract opens here, with its rows recorded."""

        def take(account: Account) -> AccountRows:
            rows = batch[account.account_id]
            return AccountRows(setting, account, rows, self._intake.anew()).take()

        absent = dict(batch)
        for account, taken in self._writer.work_on(list(batch), take):
            del absent[account.account_id]
            yield account, taken
        opened = {n for n, rows in absent.items() if any(row.kind == "contracts" for row in rows)}
        if opened and self._has_padded_ids:
            opened -= self._writer.with_lost_zeros(list(opened), self._older).keys()
        unknown = Message("row_names_no_account", "There is no such account.")
        for account_id, rows in absent.items():
            if account_id in opened:
                yield (account := Account.replay(account_id)), take(account)
                continue
            message = sentences(unknown, self._writer.likely_account(account_id))
            for row in rows:
                self._intake.refuse(row.problem("account", message))

    @cached_property
    def _has_padded_ids(self) -> bool:
        padded = (accounts.c.account >= "0", accounts.c.account < "1")
        return bool(self._writer.account_ids(*padded, self._older, limit=1))
