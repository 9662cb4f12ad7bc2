"""What can be wrong with a file before a byte of it is understood."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from domain.errors import Problem, Refused
from ledger.files import limits
from ledger.files.row import shown


def name_of(path: Path) -> str:
    """The base name, fit to print and to store even if an archive has garbled its bytes."""
    return "".join(map(shown, path.name or str(path)))


def refusal(path: Path, message: str, line: int | None = None) -> Refused:
    return Refused([Problem(message, name_of(path), line)])


@contextmanager
def refusing_os_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise refusal(path, f"There is no such file in {path.parent}. Check the path.") from None
    except OSError as error:
        message = (
            f"The file cannot be read: {error.strerror or error}. "
            "Check its permissions, and close any program that has it open."
        )
        raise refusal(path, message) from None


def check_file(path: Path, most_bytes: int) -> None:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise refusal(path, "This is a directory. Name the files in it.")
    if not stat.S_ISREG(status.st_mode):
        raise refusal(path, "This is a pipe or a device. Save its content as a file first.")
    if status.st_size > most_bytes:
        limit = f"{most_bytes // limits.MEGABYTE:,} MB"
        raise refusal(path, f"The file is larger than the limit of {limit}. Split it.")
