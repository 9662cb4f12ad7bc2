"""What the ledger needs of the SQLite library that Python was built with."""

import sqlite3
from contextlib import closing
from functools import cache

from domain.messages import Message
from ledger.store.faults import StorageError
from ledger.support.log import log

# The queries use FILTER, which came in 3.30, and thousands of parameters. The limit on those was
# 999 until 3.32, unless the builder raised it, as Debian and Ubuntu did.
_FIRST_WITH_FILTER = (3, 30)
_PARAMETERS_NEEDED = 32_766


def check_sqlite() -> None:
    """Refuses a SQLite that would fail in the middle of a run."""
    if sqlite3.sqlite_version_info < _FIRST_WITH_FILTER or _parameter_limit() < _PARAMETERS_NEEDED:
        raise StorageError(
            Message(
                "sqlite_too_old",
                "This Python has SQLite {version}, with {limit:,} parameters to a statement. A "
                "ledger file needs SQLite 3.32 or later, with its usual 32,766. Install a newer "
                "Python or SQLite, or use PostgreSQL.",
                version=sqlite3.sqlite_version,
                limit=_parameter_limit(),
            )
        )


@cache
def _parameter_limit() -> int:
    with closing(sqlite3.connect(":memory:")) as connection:
        return connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)


def has_wal_reset_bug(version: tuple[int, ...]) -> bool:
    """Is this version without the fix for https://sqlite.org/wal.html#walresetbug?"""
    fix = {(3, 44): (3, 44, 6), (3, 50): (3, 50, 7)}.get((version[0], version[1]), (3, 51, 3))
    return version < fix


@cache
def warn_of_wal_reset_bug() -> None:
    """Logs a warning, once in a process. The bug is rare, and most systems still have it."""
    if has_wal_reset_bug(sqlite3.sqlite_version_info):
        log.warning(
            "SQLite %s has a rare bug that can damage a ledger when two programs write to it at "
            "the same instant. It is fixed in 3.51.3, 3.50.7 and 3.44.6.",
            sqlite3.sqlite_version,
        )
