"""Writing a file so that it is whole or absent, and never in place of a ledger."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from domain.errors import LedgerError

_SQLITE_MARK = b"SQLite format 3\0"


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    draft = Path(os.path.realpath(path)).parent / f".{uuid4().hex[:12]}.part"
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be renamed over
            with path.open("wb") as file:
                yield file
            return
        if path.exists():
            with path.open("rb") as old:
                if old.read(len(_SQLITE_MARK)) == _SQLITE_MARK:
                    raise LedgerError(f"{path} is a database, and stays. Name another file.")
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(os.path.realpath(path))
    except OSError as error:
        raise LedgerError(
            f"{path} cannot be written: {error.strerror}. Check its folder and disk, "
            "and that no other program has it open."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
