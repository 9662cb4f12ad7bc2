"""Between events and their stored text."""

import json
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import JSONTranscoder, Mapper, Notification, StoredEvent
from pydantic import TypeAdapter

from domain.errors import LedgerError
from domain.events.envelope import EVENT_TYPES, Entry, Origin
from domain.events.inputs import Event

_ORIGIN = TypeAdapter(Origin)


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


def event_text(data: Event) -> str:
    return data.__pydantic_serializer__.to_json(data, exclude_none=True).decode()


def record_of(stream: str, version: int, data: Event, origin: Origin) -> Record:
    source = _ORIGIN.serializer.to_json(origin, exclude_defaults=True).decode()
    return Record(0, stream, version, data.TYPE, data.SCHEMA, "", source, event_text(data))


@lru_cache(maxsize=4096)  # all the bills of a run share one
def _origin(text: str) -> Origin:
    origin: Origin = _ORIGIN.validator.validate_json(text)
    return origin


class EntryMapper(Mapper[str]):
    def __init__(self) -> None:
        super().__init__(JSONTranscoder())  # unused: pydantic does the transcoding

    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> Record:
        if not isinstance(domain_event, Entry):
            raise TypeError(domain_event)
        stream, version = domain_event.originator_id, domain_event.originator_version
        return record_of(stream, version, domain_event.data, domain_event.origin)

    def to_domain_event(self, stored_event: StoredEvent) -> Entry:
        if not isinstance(record := stored_event, Record):
            raise TypeError(stored_event)
        event_type = EVENT_TYPES.get(record.topic)
        if event_type is None or record.schema > event_type.SCHEMA:
            raise Unreadable(
                f"The event at position {record.id} ({record.topic}, schema {record.schema}) "
                "comes from a newer release. Upgrade gasledger."
            )
        try:
            state = record.state
            for schema in range(record.schema, event_type.SCHEMA):
                older: dict[str, Any] = json.loads(state)
                state = json.dumps(event_type.upcast(schema, older)).encode()
            return Entry(
                str(record.originator_id),
                record.originator_version,
                datetime.fromisoformat(record.recorded_at),
                event_type.__pydantic_validator__.validate_json(state),
                _origin(record.origin),
                record.id,
            )
        except (ValueError, NotImplementedError) as error:
            raise Unreadable(
                f"The event at position {record.id} is damaged. Run `verify`, and restore a backup."
            ) from error


MAPPER = EntryMapper()
