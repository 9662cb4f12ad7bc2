"""A consistent copy of a SQLite ledger, taken while it is in use."""

import os
import shutil
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from domain.errors import LedgerError
from ledger.store.engines import wal_of
from ledger.store.store import Store
from ledger.support.safe_files import replacing


def backup(store: Store, path: Path) -> int:
    """Returns the position that the copy reaches."""
    # SQLite would play a leftover -wal file into the copy.
    for taken in filter(os.path.lexists, (path, wal_of(path))):
        raise LedgerError(f"{taken} exists, and a backup overwrites nothing. Name a new file.")
    with store.view() as view:
        source = view.connection.connection.driver_connection
        if not isinstance(source, sqlite3.Connection):
            raise LedgerError(
                "`backup` copies a SQLite file. For PostgreSQL use `export` or pg_dump."
            )
        with replacing(path) as file, closing(sqlite3.connect(file.name)) as copy:
            with suppress(OSError):  # as private as the ledger
                shutil.copymode(store.database.location, file.name)
            try:
                copy.execute("PRAGMA journal_mode = OFF")  # a failed copy is thrown away
                # The view's transaction pins one state. Steps let Ctrl-C through.
                source.backup(copy, pages=4096, progress=lambda *_: None)
            except sqlite3.Error as error:
                raise LedgerError(f"{path} cannot be written: {error}. Check its disk.") from None
        return view.position
