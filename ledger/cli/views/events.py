"""Events: who recorded what, when and why."""

from collections.abc import Iterable

from domain.events.names import EVENT_NAMES
from domain.messages import Message, joined, phrase, sentences, term
from ledger.application.results import LoggedEvent
from ledger.cli.screen import print_table, titled
from ledger.output.counts import yen
from ledger.output.events import Detail, details_of


def show_events(events: Iterable[LoggedEvent]) -> None:
    """Events as a table."""
    position = term("heading", "position")
    print_table(
        [
            position,
            term("heading", "recorded"),
            term("heading", "by"),
            term("heading", "event"),
            term("heading", "values"),
            term("event heading", "from"),
            term("heading", "reason"),
        ],
        [
            [
                str(event.position),
                f"{event.recorded_at:%Y-%m-%d %H:%M}",
                event.actor,
                sentences(event_name(event), phrase("(correction)") if event.corrects else None),
                event_summary(event),
                f"{event.file}:{event.line}" if event.line else event.file,
                event.reason,
            ]
            for event in events
        ],
        right=[position],
    )


def event_name(event: LoggedEvent) -> Message:
    """The event's type, or in Japanese its name."""
    return titled(event.type, EVENT_NAMES[event.type])


def event_summary(event: LoggedEvent) -> Message:
    """The event's content on one line."""
    return joined(map(_detail, details_of(event)))


def _detail(detail: Detail) -> object:
    value = detail.value
    if detail.shape in ("yen", "change"):
        value = yen(value, signed=detail.shape == "change")
    if detail.field and detail.title:
        return phrase("{title} {value}", title=titled(detail.field, detail.title), value=value)
    return value
