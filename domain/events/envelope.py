"""The envelope around every event, and the base that all aggregates share."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Self

from eventsourcing.domain import BaseAggregate, CanMutateAggregate

from domain.events import access, base, catalog, documents, inputs, layouts, receipts
from domain.events.base import Event

EVENT_TYPES: dict[str, type[Event]] = {
    each.TYPE: each
    for module in (base, inputs, catalog, layouts, documents, receipts, access)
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
    # Written by the first release, under its rules for money.
    format_1: bool = False

    def apply(self, aggregate: Any) -> None:
        """Changes the aggregate by this event."""
        aggregate.apply(self)


class Aggregate(BaseAggregate[str]):
    """An aggregate that begins empty, so that any event can be its first.

    Commands check and then `record`. `apply` never refuses and never prices.
    """

    @classmethod
    def blank(cls, stream: str, version: int = 0) -> Self:
        """An aggregate at that version of its stream, with no state yet."""
        aggregate = cls.__new__(cls)
        aggregate.__base_init__(stream, version, _NEVER)
        return aggregate

    def record(self, data: Event, origin: Origin) -> None:
        """Applies a new event and keeps it to be saved. The log gives it its time."""
        entry = Entry(self.id, self.version + 1, _NEVER, data, origin)
        entry.mutate(self)
        self.pending_events.append(entry)

    def collect_entries(self) -> list[Entry]:
        """Hands over the events that are yet to be saved."""
        return [event for event in self.collect_events() if isinstance(event, Entry)]

    def apply(self, entry: Entry) -> None:
        """Changes the state by one event. An event of another stream's type is an error."""
        raise NotImplementedError
