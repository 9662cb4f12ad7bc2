"""What can be wrong with a file before a byte of it is understood."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from domain.errors import Problem, Refused
from domain.messages import Message, phrase
from ledger.files import limits
from ledger.files.row import shown


def name_of(path: Path) -> str:
    """The base name, fit to print and to store even if an archive has garbled its bytes."""
    return "".join(map(shown, path.name or str(path)))


def refusal(path: Path, message: Message, line: int | None = None) -> Refused:
    """The error that refuses a whole file."""
    return Refused([Problem(message, name_of(path), line)])


@contextmanager
def refusing_os_errors(path: Path) -> Iterator[None]:
    """Turns a failure to read the file into a refusal."""
    try:
        yield
    except FileNotFoundError:
        raise refusal(
            path,
            Message(
                "no_such_file",
                "There is no such file in {folder}. Check the path.",
                folder=str(path.parent),
            ),
        ) from None
    except OSError as error:
        message = Message(
            "unreadable_file",
            "The file cannot be read: {cause}. Check its permissions, and close any program that "
            "has it open.",
            cause=cause_of(error),
        )
        raise refusal(path, message) from None


def check_file(path: Path, most_bytes: int) -> None:
    """Refuses what is no ordinary file, or is too large."""
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise refusal(path, Message("is_a_directory", "This is a directory. Name the files in it."))
    if not stat.S_ISREG(status.st_mode):
        raise refusal(
            path,
            Message(
                "not_a_regular_file",
                "This is a pipe or a device. Save its content as a file first.",
            ),
        )
    if status.st_size > most_bytes:
        raise refusal(
            path,
            Message(
                "file_too_large",
                "The file is larger than the limit of {limit:,} MB. Split it.",
                limit=most_bytes // limits.MEGABYTE,
            ),
        )


def cause_of(error: OSError) -> Message:
    """What the system says of a failure. Its words are English, so Japanese gives the number."""
    number = phrase("system error {number}", number=error.errno or 0)
    return number.as_issued(error.strerror or str(error))
