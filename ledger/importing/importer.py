"""The import: every row of every file in one transaction, or none."""

from collections.abc import Iterable, Iterator

from sqlalchemy import func, select

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.errors import NeedsHistory
from domain.events.inputs import ACCOUNT_INPUTS, PersonalInput
from domain.tariff.names import called
from ledger.files import Row
from ledger.importing.account_rows import AccountRows
from ledger.importing.catalog_rows import publish_bundled, take_indices
from ledger.importing.intake import Imported, Intake
from ledger.importing.monthly_readings import monthly_readings
from ledger.importing.spool import Spool
from ledger.store.bulk import insert_rows
from ledger.store.schema import personal
from ledger.store.store import Store
from ledger.store.writer import Writer, change_of
from ledger.support.progress import Progress, bulk_work
from ledger.tariffs import BUNDLED, shipped
from projections.read_models.tables import accounts

ACCOUNTS_A_BATCH, ROWS_A_BATCH = 1000, 20_000
PERSONAL_KINDS = {kind for kind, each in ACCOUNT_INPUTS.items() if issubclass(each, PersonalInput)}
Batch = dict[str, list[Row]]


def import_rows(
    store: Store, rows: Iterable[Row], intake: Intake, *, dry_run: bool, progress: Progress
) -> Imported:
    with bulk_work(), Spool() as spool:
        indices, named = [], set()
        with store.view() as view:
            catalog = view.catalog
        # Files are read before the lock is taken.
        for number, row in enumerate(rows):
            if row.kind == "indices":
                indices.append(row)
                continue
            if row.kind == "contracts":
                row.values["tariff"] = _tariff_id(catalog, row.values["tariff"])
                named.add(row.values["tariff"])
            spool.add(row)
            if not number % 5000:
                progress("Reading", number, None)
        with store.writer(keep=not dry_run) as writer:
            start, catalog = writer.position, writer.catalog
            if indices or named:
                catalog = writer.draft_catalog()
                publish_bundled(catalog, named, intake)
                take_indices(writer, catalog, indices, intake)
                writer.save_catalog(catalog)
            importer = Importer(writer, catalog, intake)
            done = 0
            for batch in _batches(spool):
                importer.take(batch)
                done += sum(map(len, batch.values()))
                progress("Recording", done, spool.count)
            intake.stop_if_refused()
            return intake.result(writer.awaiting(), start if dry_run else writer.position, dry_run)


def _tariff_id(catalog: Catalog, name: str) -> str:
    """A tariff's Japanese name stands for its id, if only one tariff bears it."""
    if name.isascii():
        return name
    known = [*catalog.versions(), *shipped(BUNDLED).values()]
    ids = {tariff.id for tariff in known if called(name, tariff.name)}
    return ids.pop() if len(ids) == 1 else name


def _batches(spool: Spool) -> Iterator[Batch]:
    batch: Batch = {}
    size = 0
    for number, rows in spool.by_account():
        batch[number] = rows
        size += len(rows)
        if len(batch) >= ACCOUNTS_A_BATCH or size >= ROWS_A_BATCH:
            yield batch
            batch, size = {}, 0
    if batch:
        yield batch


class Importer:
    def __init__(self, writer: Writer, catalog: Catalog, intake: Intake) -> None:
        self.writer, self.catalog, self.intake = writer, catalog, intake
        self._start = writer.position
        self._padded_widths: list[int] | None = None

    def take(self, batch: Batch) -> None:
        changes = monthly_readings(self.writer, batch, self.intake)
        done = {change.account for change in changes}
        self.writer.save(changes)
        if rest := {number: rows for number, rows in batch.items() if number not in done}:
            self._take_through_accounts(rest)

    def _take_through_accounts(self, batch: Batch) -> None:
        writer = self.writer
        named = {n for n, rows in batch.items() for row in rows if row.kind in PERSONAL_KINDS}
        details = writer.details(list(named)) if named else {}
        taker = AccountRows(writer, self.catalog, self.intake, details)
        taker.known_references = self._known_payments(batch)

        def take(account: Account) -> tuple[bool, bool]:
            meters, sealed = len(account.state.meters), len(taker.sealed)
            rows = batch[account.account_id]
            if not account.complete and any("replaces" in row.values for row in rows):
                raise NeedsHistory
            try:
                with self.intake.undone_for_replay():
                    return taker.take(account, rows), len(account.state.meters) > meters
            except NeedsHistory:
                del taker.sealed[sealed:]
                raise

        done = list(writer.work_on(list(batch), take))
        unknown = batch.keys() - {account.account_id for account, _ in done}
        new = [n for n in sorted(unknown) if any(row.kind == "contracts" for row in batch[n])]
        for account_id in sorted(set(new) - self._lost_zeros(new)):
            unknown.remove(account_id)
            done.append((account := Account.replay(account_id), take(account)))
        changes, renamed = [], []
        for account, (sound, new_meter) in done:
            # Good accounts are saved even after a fault, to judge later rows against.
            if sound and (change := change_of(account, self.catalog)):
                changes.append(change)
                if new_meter or account.account_id in named:
                    renamed.append(account)
        writer.save(sorted(changes, key=lambda change: change.account))
        if renamed:
            insert_rows(writer.connection, personal, taker.sealed)
            writer.save_customers(renamed, writer.details([each.account_id for each in renamed]))
        for account_id in unknown:
            remedy = writer.likely_account(account_id)
            for row in batch[account_id]:
                self.intake.refuse(row.problem("account", f"There is no such account. {remedy}"))

    def _known_payments(self, batch: Batch) -> set[tuple[str, str]]:
        given = {
            (number, row.values["reference"])
            for number, rows in batch.items()
            for row in rows
            if row.kind == "payments"
        }
        return self.writer.known_references(given)

    def _lost_zeros(self, new: list[str]) -> set[str]:
        """New ids that an older account has too, with more zeros."""
        if not new:
            return set()
        connection, older = self.writer.connection, accounts.c.position <= self._start
        if self._padded_widths is None:
            padded = (accounts.c.account >= "0", accounts.c.account < "1", older)
            widths = select(func.length(accounts.c.account)).where(*padded).distinct()
            self._padded_widths = list(connection.execute(widths).scalars())
        found: set[str] = set()
        for width in self._padded_widths:
            short = {number.zfill(width): number for number in new if len(number) < width}
            twins = self.writer.account_ids(accounts.c.account.in_(short), older, limit=len(short))
            found.update(short[twin] for twin in twins)
        return found
