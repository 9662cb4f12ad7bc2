"""Rewriting the storage, since deleted rows linger in its free space until then."""

import time
from collections.abc import Sequence

from sqlalchemy import Connection, Table, select

from domain.messages import Message
from ledger.store import engines
from ledger.store.database import Database
from ledger.store.faults import StorageError

READER_WAIT_SECONDS = 3


def scrub(database: Database, tables: Sequence[Table]) -> None:
    """Clears the old pages of these tables, or raises StorageError with the reason why not."""
    with database.connect() as connection:
        if database.path:
            engines.patiently(lambda: connection.exec_driver_sql("VACUUM"))
            cleared = not connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar()
        else:
            connection.execution_options(isolation_level="AUTOCOMMIT")
            cleared = _older_readers_end(connection)
            _rewrite(connection, database.name, tables)
    if not cleared:
        raise StorageError(
            Message(
                "old_pages_in_use",
                "The rows are deleted, but a reader keeps old pages of {name} alive. Run "
                "this again when it has finished.",
                name=database.name,
            )
        )


def _older_readers_end(connection: Connection) -> bool:
    """Waits a little for the transactions that can still see the rows. VACUUM keeps those."""
    run, deadline = connection.exec_driver_sql, time.monotonic() + READER_WAIT_SECONDS
    now = run("SELECT mod(txid_snapshot_xmax(txid_current_snapshot()), 4294967296)").scalar()
    older = (
        "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() "
        "AND pid <> pg_backend_pid() "
        "AND greatest(age(backend_xmin), age(backend_xid)) > age(%s::text::xid)"
    )
    while run(older, (now,)).first():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.1)
    return True


def _rewrite(connection: Connection, name: str, tables: Sequence[Table]) -> None:
    run, names = connection.exec_driver_sql, [table.name for table in tables]
    files = "SELECT pg_relation_filenode(each::regclass) FROM unnest(%s::text[]) AS each"
    before = set(run(files, (names,)).scalars())
    run(f"SET lock_timeout = '{engines.LOCK_WAIT_SECONDS}s'")
    # The planner's statistics hold sample values too.
    run(f"VACUUM (FULL, ANALYZE) {', '.join(names)}")
    # VACUUM passes over a table that the role does not own, with no more than a warning.
    if before & set(run(files, (names,)).scalars()):
        raise StorageError(
            Message(
                "old_pages_not_cleared",
                "The rows are deleted, but the old pages of {name} still hold them, since only "
                "the owner of its tables may clear those. Run this again as that role.",
                name=name,
            )
        )
    for table in tables:
        # ANALYZE leaves an empty table's statistics as they were. Restating a type drops them.
        if not connection.execute(select(table).limit(1)).first():
            texts = (each.name for each in table.columns if each.type.python_type is str)
            changes = ", ".join(f'ALTER "{each}" TYPE text COLLATE "C"' for each in texts)
            run(f"ALTER TABLE {table.name} {changes}")
