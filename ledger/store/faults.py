"""Storage errors in plain words."""

import sqlite3

from domain.errors import LedgerError
from domain.messages import Message, phrase, sentences

KEPT = phrase("Nothing that was recorded is lost.")
# Neither driver has a code for a statement with too many parameters.
_TOO_MANY_VALUES = ("too many SQL variables", "number of parameters must be between")


class StorageError(LedgerError):
    """The database failed. The transaction under way is recorded whole or not at all."""


def no_ledger(name: str) -> StorageError:
    """The error for a file or a database that belongs to another program."""
    return StorageError(
        Message(
            "not_a_ledger",
            "{name} is not a gasledger ledger. It was left untouched. Check --db.",
            name=name,
        )
    )


def damaged(name: str) -> StorageError:
    """The error for a ledger whose storage is broken."""
    return StorageError(
        Message("ledger_damaged", "{name} is damaged. Restore a backup.", name=name)
    )


def driver_code(error: BaseException | None) -> str:
    """SQLite's primary result code, or PostgreSQL's SQLSTATE. It is empty if there is none."""
    extended = getattr(error, "sqlite_errorname", "")
    return "_".join(extended.split("_")[:2]) or getattr(error, "sqlstate", None) or ""


def explained(name: str, error: BaseException | None) -> StorageError:
    """A driver's error, with its cause and its remedy.

    Give the driver's own error, since SQLAlchemy's wrapper quotes the statement.
    """
    code = driver_code(error)
    if code == "SQLITE_NOTADB":
        return no_ledger(name)
    if code == "SQLITE_CORRUPT":
        return damaged(name)
    return StorageError(_disk_fault(name, code) or _refusal(name, code) or _other(name, error))


def _disk_fault(name: str, code: str) -> Message | None:
    match code:
        case "SQLITE_FULL" | "53100":
            fault = Message(
                "storage_full",
                "{name} has no room on its disk. Free some space and run this again.",
                name=name,
            )
        case "SQLITE_IOERR":
            fault = Message(
                "storage_disk_error",
                "{name} met a disk error: it may be full. Check it and run this again.",
                name=name,
            )
        case _:
            return None
    return sentences(fault, KEPT)


def _refusal(name: str, code: str) -> Message | None:
    match code:
        case "SQLITE_READONLY":
            return Message(
                "ledger_file_read_only",
                "{name} is read-only. Allow writing to it, its folder and any -wal and -shm file "
                "beside it.",
                name=name,
            )
        case "SQLITE_CANTOPEN":
            return Message(
                "ledger_file_not_opened",
                "{name} cannot be opened. Check the path, and the rights to it and its folder.",
                name=name,
            )
        case "SQLITE_BUSY" | "55P03":
            return Message(
                "ledger_locked",
                "{name} is locked by another program. Run this again when that has finished.",
                name=name,
            )
        case "25006":
            return Message(
                "database_read_only",
                "{name} is read-only. Connect to the primary server as a role that may write.",
                name=name,
            )
        case "42501":
            return Message(
                "database_right_denied",
                "{name} denies this role the right to do that. Grant it, or use another role.",
                name=name,
            )
        case "42P07":
            return Message(
                "database_not_empty",
                "{name} holds another program's tables. It was left untouched. Use an empty "
                "database.",
                name=name,
            )
        case _:
            return None


def _other(name: str, error: BaseException | None) -> Message:
    """An error that its code does not explain, so that the driver's own words are needed."""
    code, said = driver_code(error), " ".join(str(error).split()).rstrip(".")
    if not code and "invalid connection option" in said:
        # The option is not quoted, since it may be the end of a password.
        return Message(
            "database_url_option",
            "The URL of {name} has an unknown option. Percent-encode any & in a password.",
            name=name,
        )
    if any(each in said for each in _TOO_MANY_VALUES):
        fault = Message(
            "storage_too_many_values",
            "{name} cannot take so many values at once. Name fewer accounts or documents, and run "
            "this once for each part.",
            name=name,
        )
    elif type(error).__name__ == "DataError" or code[:2] == "22":
        fault = Message(
            "storage_value_refused",
            "{name} cannot take this value: {said}. Check the input.",
            name=name,
            said=said,
        )
    elif not isinstance(error, sqlite3.Error) and code[:2] in ("", "08", "57"):
        fault = _connection_fault(name, said)
    else:
        fault = Message(
            "storage_failed", "{name} reports: {said}. Run `verify`.", name=name, said=said
        )
    return sentences(fault, KEPT)


def _connection_fault(name: str, said: str) -> Message:
    if 'database "' in said and "does not exist" in said:
        return Message(
            "database_missing",
            "The connection to {name} failed: {said}. Create the database with createdb, and run "
            "this again.",
            name=name,
            said=said,
        )
    return Message(
        "database_connection_failed",
        "The connection to {name} failed: {said}. Check the server and the URL, and run this "
        "again.",
        name=name,
        said=said,
    )
