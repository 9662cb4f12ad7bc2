"""Storage errors in plain words."""

import sqlite3

from domain.errors import LedgerError

KEPT = "Nothing that was recorded is lost."
NO_LEDGER = "is not a gasledger ledger. It was left untouched. Check --db."
DAMAGED = "is damaged. Restore a backup."
_FULL = f"has no room on its disk. Free some space and run this again. {KEPT}"
_LOCKED = "is locked by another program. Run this again when that has finished."
_KNOWN = {
    "SQLITE_FULL": _FULL,
    "SQLITE_IOERR": f"met a disk error: it may be full. Check it and run this again. {KEPT}",
    "SQLITE_READONLY": (
        "is read-only. Allow writing to it, its folder and any -wal and -shm file beside it."
    ),
    "SQLITE_CANTOPEN": "cannot be opened. Check the path, and the rights to it and its folder.",
    "SQLITE_NOTADB": NO_LEDGER,
    "SQLITE_CORRUPT": DAMAGED,
    "SQLITE_BUSY": _LOCKED,
    "53100": _FULL,
    "55P03": _LOCKED,
    "25006": "is read-only. Connect to the primary server as a role that may write.",
    "42501": "denies this role the right to do that. Grant it, or use another role.",
    "42P07": "holds another program's tables. It was left untouched. Use an empty database.",
}


class StorageError(LedgerError):
    """The database failed. The transaction under way is recorded whole or not at all."""


def code_of(error: BaseException | None) -> str:
    """SQLite's primary result code, or PostgreSQL's SQLSTATE."""
    extended = getattr(error, "sqlite_errorname", "")
    return "_".join(extended.split("_")[:2]) or getattr(error, "sqlstate", None) or ""


def explained(name: str, error: BaseException | None) -> StorageError:
    """`error` is the driver's own. Unlike SQLAlchemy's wrapper, it quotes no statement."""
    code, said = code_of(error), " ".join(str(error).split()).rstrip(".")
    if code in _KNOWN:
        return StorageError(f"{name} {_KNOWN[code]}")
    if not code and "invalid connection option" in said:  # it may be the tail of a password
        return StorageError(
            f"The URL of {name} has an unknown option. Percent-encode any & in a password."
        )
    if type(error).__name__ == "DataError" or code[:2] == "22":
        return StorageError(f"{name} cannot take this value: {said}. Check the input. {KEPT}")
    if not isinstance(error, sqlite3.Error) and code[:2] in ("", "08", "57"):
        missing = 'database "' in said and "does not exist" in said
        remedy = "Create the database with createdb" if missing else "Check the server and the URL"
        return StorageError(
            f"The connection to {name} failed: {said}. {remedy}, and run this again. {KEPT}"
        )
    return StorageError(f"{name} reports: {said}. Run `verify`. {KEPT}")
