"""A consistent copy of a SQLite ledger, taken while it is in use."""

import sqlite3
from contextlib import closing
from pathlib import Path

from domain.errors import LedgerError
from ledger.safe_files import replacing
from ledger.store.store import Store


def backup(store: Store, path: Path) -> int:
    """Returns the position that the copy reaches."""
    if path.exists():
        raise LedgerError(f"{path} exists, and a backup overwrites nothing. Name a new file.")
    with store.view() as view:
        source = view.connection.connection.driver_connection
        if not isinstance(source, sqlite3.Connection):
            raise LedgerError(
                "`backup` copies a SQLite file. For PostgreSQL use `export` or pg_dump."
            )
        with replacing(path) as file, closing(sqlite3.connect(file.name)) as copy:
            try:
                source.backup(copy)
            except sqlite3.Error as error:
                raise LedgerError(f"{path} cannot be written: {error}. Check its disk.") from None
        return view.position
