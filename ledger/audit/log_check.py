"""Checks of the log as it is stored: its hash chain, its end, its triggers and its formats."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from operator import methodcaller
from typing import Any

from sqlalchemy import ColumnElement, Connection, select

from domain.events.envelope import EVENT_TYPES
from domain.messages import Message, joined
from ledger.audit.findings import Finding, to_rebuild, to_restore
from ledger.store.chain import GENESIS, link
from ledger.store.guards import missing_guards
from ledger.store.schema import events, head, volume_of
from ledger.store.view import View

ROWS_A_PAGE = 5000
EVENTS_A_STRETCH = 50_000


@contextmanager
def damage_readable(connection: Connection) -> Iterator[None]:
    """Lets SQLite return text that is no longer UTF-8, so that it is found at its position."""
    driver = connection.connection.driver_connection
    if not isinstance(driver, sqlite3.Connection):
        yield
        return
    before, driver.text_factory = driver.text_factory, methodcaller("decode", "utf-8", "replace")
    try:
        yield
    finally:
        driver.text_factory = before


def stored_rows(connection: Connection, first: int, last: int) -> Iterator[list[Any]]:
    """The events between two positions in pages, each in the order of the table's columns."""
    query = select(events).order_by(events.c.position).limit(ROWS_A_PAGE)
    while page := connection.execute(query.where(events.c.position.between(first, last))).all():
        yield list(page)
        first = page[-1][0] + 1


def stretches(first: int, last: int) -> Iterator[range]:
    """These positions in parts that can be checked apart."""
    for start in range(first, last + 1, EVENTS_A_STRETCH):
        yield range(start, min(start + EVENTS_A_STRETCH, last + 1))


def check_chain(connection: Connection, stretch: range) -> Finding | None:
    """The first break in a stretch of the chain, which starts from the stored hash before it."""
    expected = stretch.start
    before = select(events.c.hash).where(events.c.position == expected - 1)
    previous = connection.execute(before).scalar() or GENESIS
    for page in stored_rows(connection, stretch.start, stretch.stop - 1):
        for *fields, stored_hash, volume in page:
            if fields[0] != expected:
                return _missing(expected)
            previous = link(previous, *fields)
            if previous != stored_hash or volume != volume_of(expected):
                fault = Message("hash_differs", "The event does not match its hash.")
                return to_restore(expected, fault)
            expected += 1
    return _missing(expected) if expected < stretch.stop else None


def _missing(position: int) -> Finding:
    return to_restore(position, Message("event_not_in_log", "The event is missing from the log."))


def position_of(connection: Connection, earlier_head: str) -> int | None:
    """Where a head stands in the log. It searches from the end, where a recent one lies."""
    return 0 if earlier_head == GENESIS else _last(connection, events.c.hash == earlier_head)


def head_not_found() -> Finding:
    """The finding for a head that the log does not hold."""
    return Finding(
        None,
        Message(
            "head_not_in_chain",
            "The given head is not in the chain: it was cut short or rewritten.",
        ),
    )


def check_end(view: View) -> Iterator[Finding]:
    """Does the log begin at position 1, and end where the last write left it?"""
    last, noted = view.recorder.head, view.connection.execute(select(head)).first()
    if noted and isinstance(noted.position, int) and noted.position > last.position:
        fault = Message(
            "log_ends_too_soon",
            "The log ends too soon: it once reached {position}.",
            position=noted.position,
        )
        yield to_restore(last.position + 1, fault)
    elif last.position and not (noted and noted[1:] == last[:2]):
        yield Finding(
            last.position,
            Message(
                "log_end_differs", "The log does not end with the event that was last written."
            ),
        )
    if (stray := _last(view.connection, events.c.position < 1)) is not None:
        yield to_restore(stray, Message("event_before_first", "An event stands before the first."))


def check_guards(connection: Connection) -> Iterator[Finding]:
    """Are the triggers in place?"""
    if missing := missing_guards(connection):
        fault = Message(
            "triggers_missing",
            "The triggers that protect the events were dropped or altered: {names}.",
            names=joined(missing),
        )
        yield to_rebuild(None, fault)


def check_formats(connection: Connection, since: int) -> Iterator[Finding]:
    """Format 1 is judged more leniently, so none of it may follow an event of a later format."""
    changed = [name for name, each in EVENT_TYPES.items() if each.SCHEMA > 1]
    old, position = (events.c.schema == 1) & events.c.type.in_(changed), events.c.position
    last_old = _last(connection, old, position > since)
    first_new = last_old and _first(connection, events.c.schema > 1, position < last_old)
    if first_new:
        yield Finding(
            _first(connection, old, position > max(first_new, since)),
            Message(
                "old_format_after_new",
                "The event has format 1, which no release writes to an upgraded ledger.",
            ),
        )


def _first(connection: Connection, *where: ColumnElement[bool]) -> int | None:
    query = select(events.c.position).where(*where).order_by(events.c.position)
    return connection.execute(query.limit(1)).scalar()


def _last(connection: Connection, *where: ColumnElement[bool]) -> int | None:
    query = select(events.c.position).where(*where).order_by(events.c.position.desc())
    return connection.execute(query.limit(1)).scalar()
