"""eventsourcing's recorder on SQLAlchemy Core, bound to one transaction."""

from collections.abc import Sequence
from datetime import datetime
from operator import itemgetter
from typing import Any, NamedTuple
from uuid import UUID

from eventsourcing.persistence import ApplicationRecorder, StoredEvent, Subscription
from sqlalchemy import Connection, Select, select

from domain.dates import JAPAN
from ledger.store.bulk import insert_rows
from ledger.store.chain import GENESIS, link
from ledger.store.mapper import Record
from ledger.store.schema import events, head, volume_of

RECORD = select(*(c for c in events.columns if c.name not in ("hash", "volume")))


class Head(NamedTuple):
    """The last event of a log."""

    position: int = 0
    hash: str = GENESIS
    recorded_at: str = ""


def stamp(moment: datetime) -> str:
    """A time as it is stored: fixed in zone and width, so that it sorts as the time does."""
    return moment.astimezone(JAPAN).isoformat(timespec="microseconds")


class Recorder(ApplicationRecorder):
    """The log within one transaction.

    Reads see nothing past `until`. Writing needs the ledger's one write lock.
    """

    def __init__(self, connection: Connection, until: int | None = None) -> None:
        self.connection, self._until = connection, until
        last = select(events.c.position, events.c.hash, events.c.recorded_at)
        row = connection.execute(last.order_by(events.c.position.desc()).limit(1)).first()
        self.head = Head(*row) if row else Head()

    @property
    def position(self) -> int:
        """The last position that reads see."""
        return self.head.position if self._until is None else self._until

    def max_notification_id(self) -> int | None:
        """The same, or None if the log is empty."""
        return self.position or None

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> Sequence[int]:
        """Appends events to the chain, and returns their positions, which have no gaps.

        Recording times never run backwards, even if the clock does.
        """
        first = position = self.head.position
        previous, rows = self.head.hash, []
        now = max(stamp(datetime.now(JAPAN)), self.head.recorded_at)
        for each in stored_events:
            if not isinstance(each, Record):
                raise TypeError(each)
            position += 1
            fields = (
                position,
                str(each.originator_id),
                each.originator_version,
                each.topic,
                each.schema,
                now,
                each.origin,
                each.state.decode(),
            )
            previous = link(previous, *fields)
            rows.append((*fields, previous, volume_of(position)))
        if rows:
            insert_rows(self.connection, events, rows)
            self.head = Head(position, previous, now)
            self.note_head()
        return range(first + 1, position + 1)

    def note_head(self) -> None:
        """Notes where the log ends, so that `verify` notices a missing last event."""
        insert_rows(self.connection, head, [(1, self.head.position, self.head.hash)], "replace")

    def _of(self, streams: Sequence[str], after: int = 0) -> Select[*tuple[Any, ...]]:
        volumes = range(volume_of(after), volume_of(self.position) + 1)
        query = RECORD.where(events.c.volume.in_(volumes), events.c.stream.in_(streams))
        # + 0 keeps the planner on the stream index.
        return query.where((events.c.position + 0).between(after + 1, self.position))

    def select_streams(self, streams: Sequence[str], after: int = 0) -> dict[str, list[Record]]:
        """The records of each stream after a position, in order."""
        found: dict[str, list[Record]] = {}
        rows = self.connection.execute(self._of(streams, after)).all()
        for row in sorted(rows, key=itemgetter(0)):
            found.setdefault(row[1], []).append(Record(*row))
        return found

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Sequence[Record]:
        """The events of one stream, by version."""
        version, query = events.c.version, self._of([str(originator_id)])
        if gt is not None:
            query = query.where(version > gt)
        if lte is not None:
            query = query.where(version <= lte)
        query = query.order_by(version.desc() if desc else version).limit(limit)
        return [Record(*row) for row in self.connection.execute(query)]

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> Sequence[Record]:
        """Events by position. A topic is an event's type."""
        first = (start or 0) + (not inclusive_of_start)
        last = self.position if stop is None else min(stop, self.position)
        query = RECORD.where(events.c.position.between(first, last))
        if topics:
            query = query.where(events.c.type.in_(topics))
        query = query.order_by(events.c.position).limit(limit)
        return [Record(*row) for row in self.connection.execute(query)]

    def subscribe(
        self, gt: int | None = None, topics: Sequence[str] = ()
    ) -> Subscription[ApplicationRecorder]:
        """Refuses, since one transaction sees no new events. `LogRecorder` can subscribe."""
        raise NotImplementedError("Subscribe through LedgerApplication.")
