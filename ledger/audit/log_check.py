"""Checks the hash chain, on the stored text itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, select

from ledger.store.chain import GENESIS, link
from ledger.store.schema import events, head, volume_of
from ledger.store.view import View
from ledger.support.progress import Progress

ROWS_A_PAGE = 5000


@dataclass(frozen=True, slots=True)
class Finding:
    position: int | None
    message: str


def stored_rows(connection: Connection) -> Iterator[list[Any]]:
    """The whole log in pages, each row in the order of the table's columns."""
    query = select(events).order_by(events.c.position).limit(ROWS_A_PAGE)
    page = connection.execute(query).all()
    while page:
        yield list(page)
        page = connection.execute(query.where(events.c.position > page[-1][0])).all()


def check_chain(
    connection: Connection, last: int, progress: Progress, earlier_head: str | None = None
) -> Finding | None:
    previous, expected, found = GENESIS, 1, earlier_head in (None, GENESIS)
    for page in stored_rows(connection):
        for *fields, stored_hash, volume in page:
            if fields[0] != expected:
                return Finding(expected, "The event is missing from the log. Restore a backup.")
            previous = link(previous, *fields)
            if previous != stored_hash or volume != volume_of(expected):
                return Finding(expected, "The event does not match its hash. Restore a backup.")
            expected, found = expected + 1, found or previous == earlier_head
        progress("Checking the chain", expected - 1, last)
    if not found:
        return Finding(None, "The given head is not in the chain: it was cut short or rewritten.")
    return None


def check_end(view: View) -> Iterator[Finding]:
    last, noted = view.recorder.head, view.connection.execute(select(head)).first()
    if noted and isinstance(noted.position, int) and noted.position > last.position:
        message = f"The log ends too soon: it once reached {noted.position}. Restore a backup."
        yield Finding(last.position + 1, message)
    elif last.position and not (noted and noted[1:] == last[:2]):
        yield Finding(last.position, "The log does not end with the event that was last written.")
