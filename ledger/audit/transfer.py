"""`export` and `restore`: the whole log as JSON Lines. docs/format.md describes the lines."""

import codecs
import json
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from sqlalchemy import delete, select
from sqlalchemy.exc import IntegrityError

from domain.account.record import STREAM_PREFIX
from domain.errors import LedgerError, Problem, Refused
from domain.events.access import ACCESS
from domain.events.base import DetailsErased
from domain.events.envelope import Entry
from domain.messages import Message, phrase, sentences
from ledger.audit.log_check import stored_rows
from ledger.audit.rebuilding import events_do_not_fit, project
from ledger.store.bulk import chunks, insert_rows
from ledger.store.chain import GENESIS, Sealed, details_digest, link
from ledger.store.guards import drop_guards, put_back_guards
from ledger.store.schema import events, personal, volume_of
from ledger.store.store import Store
from ledger.store.view import View
from ledger.store.writer import Writer
from ledger.support.progress import Progress
from ledger.support.safe_files import reason_for, replacing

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
_TOO_NEW = Message("export_too_new", "A newer release wrote this file. Upgrade gasledger.")
_NO_LINE = Message("no_export_line", "This is no line that `export` wrote, in UTF-8.")
_DETAILS_ALTERED = Message(
    "export_details_altered", "The personal details were altered. Export again."
)
_DETAILS_TAKEN_OUT = Message(
    "export_details_taken_out", "The personal details were taken out. Export again."
)


class ExportedDetails(BaseModel):
    """The personal details beside an exported event."""

    salt: str
    details: str


class ExportLine(BaseModel):
    """One exported event. `of` is the number of events in the whole file."""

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
    """Writes every event with its details, and returns their number."""
    with replacing(path) as file:
        for page in stored_rows(view.connection, 1, view.position):
            digests = [_digest(row.data) for row in page]
            wanted = select(personal).where(personal.c.digest.in_(set(digests) - {None}))
            beside = {row.digest: row for row in view.connection.execute(wanted)}
            for row, digest in zip(page, digests, strict=True):
                line: dict[str, Any] = {"format": EXPORT_FORMAT, "of": view.position}
                line.update(zip(FIELDS, row, strict=False))
                if found := beside.get(digest):
                    line["personal"] = {"salt": found.salt, "details": found.details}
                file.write(json.dumps(line, ensure_ascii=False).encode() + b"\n")
            progress(phrase("Exporting"), page[-1].position, view.position)
    return view.position


def restore(store: Store, path: Path, progress: Progress) -> int:
    """Reads an export into a ledger that holds nothing but its users. Returns the events read."""
    with store.writer() as writer:
        access = _take_out_access(writer, store.database.name)
        for page in chunks(_checked_lines(path), 2000):
            rows = [(*_fields(line), line.hash, volume_of(line.position)) for line, _ in page]
            try:
                insert_rows(writer.connection, events, rows)
            except IntegrityError:
                raise events_do_not_fit() from None
            insert_rows(writer.connection, personal, [sealed for _, sealed in page if sealed])
            progress(phrase("Restoring"), page[-1][0].position, page[-1][0].of)
        restored = writer.afresh()
        count = restored.position
        project(restored, progress)
        for entry in access:
            restored.save_access([entry.data], entry.origin)
        return count


def _take_out_access(writer: Writer, name: str) -> list[Entry]:
    """Empties a log that has only a trace of access. That is recorded again after the export.

    So the export keeps its positions and hashes, and whoever set up the ledger stays signed in.
    """
    access = writer.access_entries()
    if writer.position != len(access):
        raise LedgerError(
            Message(
                "restore_not_empty", "{name} already holds events. Name a new ledger.", name=name
            )
        )
    if access:
        drop_guards(writer.connection)
        writer.connection.execute(delete(events).where(events.c.stream == ACCESS))
        put_back_guards(writer.connection)
    return access


def _fields(line: ExportLine) -> tuple[int, str, int, str, int, str, str, str]:
    named = (line.stream, line.version, line.type, line.event_schema)
    return (line.position, *named, line.recorded_at, line.origin, line.data)


def _checked_lines(path: Path) -> Iterator[tuple[ExportLine, Sealed | None]]:
    def refusal(message: Message, number: int | None = None) -> Refused:
        said = sentences(message, phrase("Nothing was restored."))
        return Refused([Problem(said, path.name, number)])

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
                    raise refusal(_TOO_NEW, number)
                line, position = ExportLine.model_validate(given), position + 1
                previous, last = link(previous, *_fields(line)), line.of
                if (line.position, line.hash) != (position, previous):
                    raise refusal(
                        Message(
                            "export_line_differs",
                            "Position {position} is missing or altered. Export again.",
                            position=position,
                        ),
                        number,
                    )
                sealed = _sealed(line)
                if sealed and sealed.digest != _digest(line.data):
                    raise refusal(_DETAILS_ALTERED, number)
                if line.type == DetailsErased.TYPE:
                    bare.pop(line.stream, None)
                elif not sealed and _digest(line.data):
                    bare.setdefault(line.stream, number)
                yield line, sealed
    except OSError as error:
        raise refusal(
            Message(
                "export_not_read",
                "It cannot be read: {reason}. Check the path.",
                reason=reason_for(error),
            )
        ) from None
    except (ValueError, TypeError, ValidationError, RecursionError):
        raise refusal(_NO_LINE, number or 1) from None
    if position != last:
        raise refusal(
            Message(
                "export_cut_short",
                "It ends at position {position}, short of {last}. Copy it again.",
                position=position,
                last=last or 1,
            )
        )
    if bare:
        raise refusal(_DETAILS_TAKEN_OUT, min(bare.values()))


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
