"""One open ledger: hands out views and writers."""

import os
import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from unicodedata import normalize

from sqlalchemy import Connection, select

from domain.dates import JAPAN
from domain.errors import LedgerError, NotFound
from domain.messages import Message
from ledger.store.database import Database
from ledger.store.recorder import Recorder, stamp
from ledger.store.schema import events
from ledger.store.view import CatalogCache, View
from ledger.store.writer import Writer

# A position, or a time. A bare date means the end of that day in Japan.
Moment = int | str | date | datetime


class Store:
    """One open ledger."""

    def __init__(
        self, location: str | os.PathLike[str], *, create: bool = False, read_only: bool = False
    ) -> None:
        self.database = Database.open(location, create=create, read_only=read_only)
        self._cache = CatalogCache()

    def close(self) -> None:
        """Drops the idle connections."""
        self.database.close()

    @contextmanager
    def view(self, as_known_at: Moment | None = None) -> Iterator[View]:
        """One consistent view, of the end of the log or of an earlier moment."""
        with self.database.reading() as connection:
            until = None if as_known_at is None else position_at(connection, as_known_at)
            yield View(connection, self._cache, until)

    def view_on(self, connection: Connection, until: int | None = None) -> View:
        """A view within a transaction that is already open."""
        return View(connection, self._cache, until)

    @contextmanager
    def writer(self, *, keep: bool = True) -> Iterator[Writer]:
        """Takes the write lock. Without `keep`, all that is written is rolled back."""
        with self.database.writing(keep=keep) as connection:
            yield Writer(connection, self._cache)


def no_position(position: int, last: int) -> NotFound:
    """The error for a position that the log does not have."""
    return NotFound(
        Message(
            "no_position",
            "There is no position {position}: the log ends at {last}.",
            position=position,
            last=last,
        )
    )


def position_at(connection: Connection, moment: Moment) -> int:
    """The position of the last event that was recorded by a moment."""
    last, when = (
        Recorder(connection).position,
        _parse(moment) if isinstance(moment, str) else moment,
    )
    if isinstance(when, int):
        if not 0 <= when <= last:
            raise no_position(when, last)
        return when
    if not isinstance(when, datetime):
        when = datetime.combine(when, time.max)
    if not 1 < when.year < 9999:
        raise LedgerError(
            Message(
                "year_out_of_range",
                "The year {year} is out of range. Give a position or a real time.",
                year=when.year,
            )
        )

    def recorded_at(position: int) -> str:
        at = select(events.c.recorded_at).where(events.c.position == position)
        return connection.execute(at).scalar() or ""

    wanted = stamp(when if when.tzinfo else when.replace(tzinfo=JAPAN))
    return bisect_right(range(1, last + 1), wanted, key=recorded_at)


def _parse(text: str) -> int | date | datetime:
    text = normalize("NFKC", text).strip()
    if slashed := re.fullmatch(r"(\d{4})[/年](\d\d?)[/月](\d\d?)日?(\D.*)?", text):
        text = f"{slashed[1]}-{slashed[2]:0>2}-{slashed[3]:0>2}{slashed[4] or ''}"
    try:
        if text.isdecimal():
            return int(text)
        return date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(text)
    except ValueError:
        raise LedgerError(
            Message(
                "not_a_moment",
                "{text} is neither a position nor a time. Write 1234, 2026-04-01 or "
                "2026-04-01T09:30.",
                text=repr(text[:40]),
            )
        ) from None
