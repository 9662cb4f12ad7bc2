"""Read models and snapshots, made anew from the events."""

from collections import defaultdict

from sqlalchemy import delete, select

from domain.account.aggregate import STREAM_PREFIX, Account
from domain.catalog.aggregate import CATALOG
from domain.errors import LedgerError
from ledger.audit.log_check import check_chain, check_end
from ledger.store.bulk import chunks
from ledger.store.schema import events, snapshots
from ledger.store.snapshots import dump_snapshot
from ledger.store.writer import Writer
from ledger.support.progress import Progress, bulk_work
from projections.read_models import tables
from projections.read_models.rows import Row, account_row, rows_for
from projections.settlement.differences import awaits_settlement

ACCOUNTS_A_BATCH = 100


def rebuild(writer: Writer, progress: Progress) -> int:
    """Returns the number of accounts. A broken chain is refused, so no rebuild can hide one."""
    broken = check_chain(writer.connection, writer.position, progress)
    lost = (each for each in check_end(writer) if each.position == writer.position + 1)
    if broken := broken or next(lost, None):
        raise LedgerError(f"Nothing was rebuilt. Position {broken.position}: {broken.message}")
    return project_all(writer, progress)


def project_all(writer: Writer, progress: Progress) -> int:
    for table in (*tables.metadata.sorted_tables, snapshots):
        writer.connection.execute(delete(table))
    streams = select(events.c.stream).where(events.c.stream != CATALOG).distinct()
    numbers = sorted(
        s.removeprefix(STREAM_PREFIX) for s in writer.connection.execute(streams).scalars()
    )
    with bulk_work():
        for done, batch in enumerate(chunks(numbers, ACCOUNTS_A_BATCH)):
            progress("Rebuilding", done * ACCOUNTS_A_BATCH, len(numbers))
            _project(writer, writer.replay(batch))
    writer.recorder.note_head()
    return len(numbers)


def _project(writer: Writer, batch: list[Account]) -> None:
    writer.save_customers(batch, writer.details([account.account_id for account in batch]))
    rows, states = defaultdict[str, list[Row]](list), []
    for account in batch:
        entries = account.history.entries
        for entry in entries:
            for table, row in rows_for(account, entry):
                rows[table].append((*row, entry.position))
        state = (account_row(account), entries[-1].position, dump_snapshot(account))
        states.append((*state, awaits_settlement(account, writer.catalog)))
    writer.project(rows, states)
