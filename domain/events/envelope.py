"""The envelope around every event, and the aggregate base that both aggregates share."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Self

from eventsourcing.domain import BaseAggregate, CanMutateAggregate

from domain.events import documents, inputs
from domain.events.inputs import Event

EVENT_TYPES: dict[str, type[Event]] = {
    each.TYPE: each
    for module in (inputs, documents)
    for each in vars(module).values()
    if isinstance(each, type) and issubclass(each, Event) and "TYPE" in vars(each)
}

_NEVER = datetime.min.replace(tzinfo=UTC)


@dataclass(frozen=True, slots=True)
class Origin:
    """Who recorded an event, from where, and why."""

    actor: str
    file: str | None = None
    line: int | None = None
    reason: str | None = None
    corrects: bool = False


@dataclass(eq=False)
class Entry(CanMutateAggregate[str]):
    """An event in the log. Its position and time are blank until the log has given them."""

    originator_id: str
    originator_version: int
    timestamp: datetime
    data: Event
    origin: Origin
    position: int = 0

    def apply(self, aggregate: Any) -> None:
        aggregate.apply(self)


class Aggregate(BaseAggregate[str]):
    """An aggregate that begins empty, so that any event can be its first.

    Commands check and then `record`. `apply` never refuses and never prices.
    """

    @classmethod
    def blank(cls, stream: str, version: int = 0) -> Self:
        book = cls.__new__(cls)
        book.__base_init__(stream, version, _NEVER)
        return book

    def record(self, data: Event, origin: Origin) -> None:
        """As `trigger_event`, which would read the clock: the log gives an event its time."""
        entry = Entry(self.id, self.version + 1, _NEVER, data, origin)
        entry.mutate(self)
        self.pending_events.append(entry)

    def collect_entries(self) -> list[Entry]:
        return [event for event in self.collect_events() if isinstance(event, Entry)]

    def apply(self, entry: Entry) -> None:
        raise NotImplementedError
