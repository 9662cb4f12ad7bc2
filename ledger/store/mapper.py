"""Between events and their stored text."""

from dataclasses import dataclass
from datetime import datetime

import msgspec
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import JSONTranscoder, Mapper, Notification, StoredEvent
from pydantic import TypeAdapter

from domain.errors import LedgerError
from domain.events.base import Event
from domain.events.envelope import EVENT_TYPES, Entry, Origin
from domain.messages import Message
from ledger.store.event_texts import event_from, event_text

_ORIGIN = TypeAdapter(Origin)
_origin_from = msgspec.json.Decoder(Origin).decode


class Unreadable(LedgerError):
    """A stored event is damaged, or comes from a newer release."""


@dataclass(frozen=True, init=False)
class Record(Notification):
    """A stored event. `id` is its position; that and `recorded_at` are blank until it is saved."""

    schema: int
    recorded_at: str
    origin: str

    def __init__(
        self,
        position: int,
        stream: str,
        version: int,
        topic: str,
        schema: int,
        recorded_at: str,
        origin: str,
        data: str,
    ) -> None:
        # Several times faster than a frozen dataclass's own, and every event passes here.
        self.__dict__.update(
            id=position,
            originator_id=stream,
            originator_version=version,
            topic=topic,
            schema=schema,
            recorded_at=recorded_at,
            origin=origin,
            state=data.encode(),
        )


def record_of(stream: str, version: int, data: Event, origin: Origin) -> Record:
    """The record of an event that is yet to be saved."""
    source = _ORIGIN.serializer.to_json(origin, exclude_defaults=True).decode()
    return Record(0, stream, version, data.TYPE, data.SCHEMA, "", source, event_text(data))


class EntryMapper(Mapper[str]):
    """eventsourcing's mapper between entries and records."""

    def __init__(self) -> None:
        super().__init__(JSONTranscoder())  # unused: pydantic does the transcoding

    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> Record:
        """The record of an entry."""
        if not isinstance(domain_event, Entry):
            raise TypeError(domain_event)
        stream, version = domain_event.originator_id, domain_event.originator_version
        return record_of(stream, version, domain_event.data, domain_event.origin)

    def to_domain_event(self, stored_event: StoredEvent) -> Entry:
        """The entry of a record. Raises Unreadable."""
        if not isinstance(record := stored_event, Record):
            raise TypeError(stored_event)
        event_type = EVENT_TYPES.get(record.topic)
        if event_type is None or record.schema > event_type.SCHEMA:
            raise Unreadable(
                Message(
                    "event_too_new",
                    "The event at position {position} ({type}, schema {schema}) comes from a "
                    "newer release. Upgrade gasledger.",
                    position=record.id,
                    type=record.topic,
                    schema=record.schema,
                )
            )
        try:
            if record.schema < 1:
                raise ValueError(record.schema)
            return Entry(
                str(record.originator_id),
                record.originator_version,
                datetime.fromisoformat(record.recorded_at),
                event_from(event_type, record.state.decode()),
                _origin_from(record.origin),
                record.id,
                record.schema < event_type.SCHEMA,
            )
        except (ValueError, msgspec.DecodeError) as error:
            raise Unreadable(
                Message(
                    "event_damaged",
                    "The event at position {position} is damaged. Run `verify`, and restore a "
                    "backup.",
                    position=record.id,
                )
            ) from error


MAPPER = EntryMapper()
