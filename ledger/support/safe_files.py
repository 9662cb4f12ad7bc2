"""Writing a file so that it is whole or absent, and never in place of a ledger."""

import errno
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from domain.errors import LedgerError
from domain.messages import Message, as_written, term

_SQLITE_MARK = b"SQLite format 3\0"
_REASONS = {
    errno.ENOENT: term("system error", "No such file or directory"),
    errno.ENOTDIR: term("system error", "Not a directory"),
    errno.EISDIR: term("system error", "Is a directory"),
    errno.EACCES: term("system error", "Permission denied"),
    errno.EROFS: term("system error", "Read-only file system"),
    errno.ENOSPC: term("system error", "No space left on device"),
}


def reason_for(error: OSError) -> Message:
    """What the system says is wrong with a file. The usual reasons have Japanese too."""
    said = error.strerror or str(error)
    return _REASONS.get(error.errno or 0, as_written(said)).as_issued(said)


def sync_folder(folder: Path) -> None:
    """Makes a new name outlast a power cut, where the system allows it."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _is_database(path: Path) -> bool:
    """Is this a SQLite database, or one of the files that SQLite keeps beside one?"""
    main = Path(re.sub(r"-(wal|shm|journal)$", "", str(path)))
    if not main.is_file():
        return False
    # One in use is not opened here: closing it would drop this process's locks on it.
    if Path(f"{main}-shm").exists():
        return True
    with main.open("rb") as old:
        return old.read(len(_SQLITE_MARK)) == _SQLITE_MARK


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Opens a draft that takes the place of `path` when the block ends without an error.

    A pipe or a device is written to directly.
    """
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid4().hex[:12]}.part"
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be renamed over
            with path.open("wb") as file:
                yield file
            return
        if _is_database(target):
            raise LedgerError(
                Message(
                    "output_is_database",
                    "{path} is a database, and stays. Name another file.",
                    path=str(path),
                )
            )
        with draft.open("wb") as file:
            with suppress(OSError):  # a private file stays private
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
        sync_folder(target.parent)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise LedgerError(
            Message(
                "output_not_written",
                "{path} cannot be written: {reason}. Check its folder and disk, and that no other "
                "program has it open.",
                path=str(path),
                reason=reason_for(error),
            )
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
