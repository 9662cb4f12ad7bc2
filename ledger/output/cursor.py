"""Where the next page of a report starts. It pins the position and the day of the first page."""

import json
from base64 import urlsafe_b64decode, urlsafe_b64encode
from datetime import date
from hashlib import sha256
from typing import NamedTuple

from domain.errors import LedgerError
from domain.messages import Message
from projections.reports.definition import Filters, Key, Report

_LONGEST = 2000


class Cursor(NamedTuple):
    """The position and day of the first page, and the key of the last row shown."""

    position: int
    on: date | None
    key: Key


def _checksum(report: Report, filters: Filters, place: object) -> str:
    """Catches a damaged cursor, or one of another query. It is no secret, and grants nothing."""
    return sha256(json.dumps([report.name, repr(filters), place]).encode()).hexdigest()[:12]


def write_cursor(cursor: Cursor, report: Report, filters: Filters) -> str:
    """The cursor as text that is safe in a URL."""
    place = [cursor.position, cursor.on and cursor.on.isoformat(), *cursor.key]
    text = json.dumps([_checksum(report, filters, place), *place], separators=(",", ":"))
    return urlsafe_b64encode(text.encode()).decode().rstrip("=")


def read_cursor(text: str, report: Report, filters: Filters) -> Cursor:
    """Reads a cursor back, if it was written for this report and these filters."""
    try:
        checksum, *place = json.loads(urlsafe_b64decode(text[:_LONGEST] + "=="))
        position, on, *key = place
        parts = [position, *key]
        if (
            checksum == _checksum(report, filters, place)
            and tuple(map(type, parts)) == (int, *report.key)
            and all(map(_storable, parts))
        ):
            return Cursor(position, None if on is None else date.fromisoformat(on), tuple(key))
    except (ValueError, TypeError, RecursionError):
        pass
    raise LedgerError(
        Message(
            "bad_cursor",
            "The cursor is damaged, or belongs to another report or other filters. Start again "
            "from the first page.",
        )
    )


def _storable(part: str | int) -> bool:
    return 0 <= part < 2**62 if isinstance(part, int) else part.isprintable()
