"""`export` and `restore`: the whole log as JSON Lines. docs/format.md describes the lines."""

import codecs
import json
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from sqlalchemy import select

from domain.account.aggregate import STREAM_PREFIX
from domain.errors import LedgerError, Problem, Refused
from domain.events.inputs import DetailsErased
from ledger.audit.log_check import stored_rows
from ledger.audit.rebuilding import project_all
from ledger.store.bulk import chunks, insert_rows
from ledger.store.chain import GENESIS, Sealed, details_digest, link
from ledger.store.schema import events, personal, volume_of
from ledger.store.store import Store
from ledger.store.view import View
from ledger.support.progress import Progress
from ledger.support.safe_files import replacing

EXPORT_FORMAT = 1
LONGEST_LINE = 16_000_000
FIELDS = (
    "position",
    "stream",
    "version",
    "type",
    "schema",
    "recorded_at",
    "origin",
    "data",
    "hash",
)


class ExportedDetails(BaseModel):
    salt: str
    details: str


class ExportLine(BaseModel):
    model_config = ConfigDict(strict=True)
    of: int
    position: int
    stream: str
    version: int
    type: str
    event_schema: Annotated[int, Field(alias="schema")]
    recorded_at: str
    origin: str
    data: str
    hash: str
    personal: ExportedDetails | None = None


def _digest(data: str) -> str | None:
    digest: str | None = json.loads(data).get("personal") if '"personal"' in data else None
    return digest


def export(view: View, path: Path, progress: Progress) -> int:
    with replacing(path) as file:
        for page in stored_rows(view.connection):
            digests = [_digest(row.data) for row in page]
            wanted = select(personal).where(personal.c.digest.in_(set(digests) - {None}))
            beside = {row.digest: row for row in view.connection.execute(wanted)}
            for row, digest in zip(page, digests, strict=True):
                line: dict[str, Any] = {"format": EXPORT_FORMAT, "of": view.position}
                line.update(zip(FIELDS, row, strict=False))
                if found := beside.get(digest):
                    line["personal"] = {"salt": found.salt, "details": found.details}
                file.write(json.dumps(line, ensure_ascii=False).encode() + b"\n")
            progress("Exporting", page[-1].position, view.position)
    return view.position


def restore(store: Store, path: Path, progress: Progress) -> int:
    with store.writer() as writer:
        if writer.position:
            raise LedgerError(f"{store.database.name} already holds events. Name a new ledger.")
        for page in chunks(_checked_lines(path), 2000):
            rows = [(*_fields(line), line.hash, volume_of(line.position)) for line, _ in page]
            insert_rows(writer.connection, events, rows)
            insert_rows(writer.connection, personal, [sealed for _, sealed in page if sealed])
            progress("Restoring", page[-1][0].position, page[-1][0].of)
        restored = writer.afresh()
        project_all(restored, progress)
        return restored.position


def _fields(line: ExportLine) -> tuple[int, str, int, str, int, str, str, str]:
    named = (line.stream, line.version, line.type, line.event_schema)
    return (line.position, *named, line.recorded_at, line.origin, line.data)


def _checked_lines(path: Path) -> Iterator[tuple[ExportLine, Sealed | None]]:
    def refusal(message: str, number: int | None = None) -> Refused:
        return Refused([Problem(f"{message} Nothing was restored.", path.name, number)])

    previous, position, last, number = GENESIS, 0, None, 0
    # By stream, the first line that lacks its details. Only a later erasure accounts for that.
    bare: dict[str, int] = {}
    try:
        with _opened(path) as file:
            for number, text in enumerate(iter(lambda: file.readline(LONGEST_LINE), ""), 1):
                if not text.strip("\x1a \t\r\n"):
                    continue
                given = json.loads(text)
                if isinstance(given, dict) and given.get("format", 0) > EXPORT_FORMAT:
                    raise refusal("A newer release wrote this file. Upgrade gasledger.", number)
                line, position = ExportLine.model_validate(given), position + 1
                previous, last = link(previous, *_fields(line)), line.of
                if (line.position, line.hash) != (position, previous):
                    raise refusal(
                        f"Position {position} is missing or altered. Export again.", number
                    )
                sealed = _sealed(line)
                if sealed and sealed.digest != _digest(line.data):
                    raise refusal("The personal details were altered. Export again.", number)
                if line.type == DetailsErased.TYPE:
                    bare.pop(line.stream, None)
                elif not sealed and _digest(line.data):
                    bare.setdefault(line.stream, number)
                yield line, sealed
    except OSError as error:
        raise refusal(f"It cannot be read: {error.strerror}. Check the path.") from None
    except (ValueError, TypeError, ValidationError, RecursionError):
        raise refusal("This is no line that `export` wrote, in UTF-8.", number or 1) from None
    if position != last:
        raise refusal(f"It ends at position {position}, short of {last or 1}. Copy it again.")
    if bare:
        raise refusal("The personal details were taken out. Export again.", min(bare.values()))


def _opened(path: Path) -> IO[str]:
    with path.open("rb") as file:
        wide = file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    return path.open(encoding="utf-16" if wide else "utf-8-sig")


def _sealed(line: ExportLine) -> Sealed | None:
    if line.personal is None:
        return None
    salt, details = line.personal.salt, line.personal.details
    account = line.stream.removeprefix(STREAM_PREFIX)
    return Sealed(details_digest(salt, details), account, salt, details)
