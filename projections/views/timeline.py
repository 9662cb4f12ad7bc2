"""Events as people and programs read them: who recorded what, when, why and from where."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from domain.account.record import STREAM_PREFIX
from domain.events.base import Details, WithDetails
from domain.events.envelope import Entry
from domain.receipt.aggregate import RECEIPT_PREFIX


@dataclass(frozen=True, slots=True)
class LoggedEvent:
    """One event of the log. `data` uses the import files' column names, and JSON's types."""

    position: int
    type: str
    recorded_at: datetime
    actor: str
    file: str | None
    line: int | None
    reason: str | None
    corrects: bool
    data: dict[str, Any]


def logged_event(entry: Entry, details: Details) -> LoggedEvent:
    """An event with its account or receipt, and those of its personal details that are given."""
    event, origin, data = entry.data, entry.origin, entry.data.model_dump(mode="json")
    for key, prefix in (("account", STREAM_PREFIX), ("receipt", RECEIPT_PREFIX)):
        if entry.originator_id.startswith(prefix):
            data = {key: entry.originator_id.removeprefix(prefix), **data}
    if isinstance(event, WithDetails):
        data |= dict.fromkeys(event.PERSONAL) | details.get(data.pop("personal") or "", {})
    return LoggedEvent(
        position=entry.position,
        type=event.TYPE,
        recorded_at=entry.timestamp,
        actor=origin.actor,
        file=origin.file,
        line=origin.line,
        reason=origin.reason,
        corrects=origin.corrects,
        data=data,
    )
