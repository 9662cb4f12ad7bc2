"""A consistent copy of a SQLite ledger, taken while it is in use."""

import os
import shutil
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from domain.errors import LedgerError
from domain.messages import Message
from ledger.store.engines import wal_of
from ledger.store.store import Store
from ledger.support.safe_files import replacing


def backup(store: Store, path: Path) -> int:
    """Copies the ledger to a new file, and returns the position that the copy reaches."""
    # SQLite would apply a leftover -wal file to the copy.
    for taken in filter(os.path.lexists, (path, wal_of(path))):
        raise LedgerError(
            Message(
                "backup_exists",
                "{path} exists, and a backup overwrites nothing. Name a new file.",
                path=str(taken),
            )
        )
    with store.view() as view:
        source = view.connection.connection.driver_connection
        if not isinstance(source, sqlite3.Connection):
            raise LedgerError(
                Message(
                    "backup_needs_sqlite",
                    "`backup` copies a SQLite file. For PostgreSQL use `export` or pg_dump.",
                )
            )
        with replacing(path) as file, closing(sqlite3.connect(file.name)) as copy:
            with suppress(OSError):  # as private as the ledger
                shutil.copymode(store.database.location, file.name)
            try:
                copy.execute("PRAGMA journal_mode = OFF")  # a failed copy is thrown away
                # The view's transaction keeps one state. Copying in steps lets Ctrl-C stop it.
                source.backup(copy, pages=4096, progress=lambda *_: None)
            except sqlite3.Error as error:
                raise LedgerError(
                    Message(
                        "backup_not_written",
                        "{path} cannot be written: {said}. Check its disk.",
                        path=str(path),
                        said=str(error),
                    )
                ) from None
        return view.position
