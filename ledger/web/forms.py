"""Reading what a form sent: its fields, and its files."""

import re
import shutil
from collections.abc import Callable, Iterable
from datetime import date
from pathlib import Path
from typing import Annotated, TypeVar

from fastapi import Depends, File, Form, Query, Request, UploadFile

from domain.errors import LedgerError, Problem, Refused
from domain.messages import Message, as_written, message_of
from ledger.application.inputs import checked_reason, parse_date

T = TypeVar("T")
LAST_POSITION, MOST_FILES = 2**62, 50


async def _fields(request: Request) -> dict[str, str]:
    sent = (await request.form()).items()
    return {name: text for name, text in sent if isinstance(text, str) and name != "form_token"}


Fields = Annotated[dict[str, str], Depends(_fields)]
Text = Annotated[str, Form()]
Flag = Annotated[bool, Form()]
Files = Annotated[list[UploadFile], File(max_length=MOST_FILES)]
Position = Annotated[int, Query(ge=0, le=LAST_POSITION)]


def refusal(field: str, message: Message, value: str | None = None) -> Refused:
    """A refusal that points at one field."""
    return Refused([Problem(message, column=field, value=value and value[:40], field=field)])


def parsed(field: str, parse: Callable[[str], T], text: str) -> T:
    """A field's value, or a refusal that names the field."""
    try:
        return parse(text)
    except (ValueError, LedgerError) as error:
        raise refusal(field, message_of(error), text or None) from None


def day(field: str, text: str) -> date:
    """A field's day, in any of the ways that an office writes one."""
    return parsed(field, parse_date, text)


def reason_in(text: str | None, needed: bool = True) -> str | None:
    """The field `reason`, tidied. It may be empty unless it is needed."""
    return parsed("reason", checked_reason, text or "") if needed or text else None


def field_of(problem: Problem) -> str | None:
    """The name of the field that a problem is about."""
    return problem.field or problem.column


def faults_in(error: Exception | None) -> dict[str | None, list[Problem]]:
    """An error's problems by their fields, to be shown beside them."""
    found: dict[str | None, list[Problem]] = {}
    for problem in error.problems if isinstance(error, Refused) else ():
        found.setdefault(field_of(problem), []).append(problem)
    return found


def keep_uploads(files: Iterable[UploadFile], folder: Path) -> None:
    """Copies uploaded files into a job's folder."""
    for place, file in enumerate(files):
        # The name is kept, as each event's source, but never a folder of the sender's choosing.
        name = re.split(r"[/\\]", file.filename or "")[-1]
        name = re.sub(r'[\x00-\x1f\x7f:*?"<>|]', "_", name)[-60:].strip(". ") or "upload"
        path = folder / "uploads" / f"{place:02}" / name
        try:
            path.parent.mkdir(parents=True)
            with path.open("wb") as copy:
                shutil.copyfileobj(file.file, copy)
        except OSError as error:
            raise LedgerError(
                Message(
                    "upload_not_kept",
                    "The server cannot keep {name}: {cause}.",
                    name=name,
                    cause=as_written(error.strerror or ""),
                )
            ) from None


def uploads_in(folder: Path) -> list[Path]:
    """The files that were uploaded for a job, in the order in which they were sent."""
    return sorted(folder.glob("uploads/*/*"))
