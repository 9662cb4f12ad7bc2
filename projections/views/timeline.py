"""Events as people and programs read them: who recorded what, when, why and from where."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from domain.account.aggregate import STREAM_PREFIX
from domain.events.envelope import Entry
from domain.events.inputs import PersonalInput
from projections.read_models.source import Details


@dataclass(frozen=True, slots=True)
class LoggedEvent:
    """`data` uses the import files' column names, and JSON's types."""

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
    event, origin, data = entry.data, entry.origin, entry.data.model_dump(mode="json")
    if entry.originator_id.startswith(STREAM_PREFIX):
        data = {"account": entry.originator_id.removeprefix(STREAM_PREFIX), **data}
    if isinstance(event, PersonalInput):
        data |= dict.fromkeys(event.PERSONAL) | details.get(data.pop("personal") or "", {})
    return LoggedEvent(
        entry.position,
        event.TYPE,
        entry.timestamp,
        origin.actor,
        origin.file,
        origin.line,
        origin.reason,
        origin.corrects,
        data,
    )


def summary_of(event: LoggedEvent) -> str:
    """One line of an event's own values."""
    data = event.data
    if event.type == "BillIssued":
        price = data["price"]
        return f"{data['bill']}: {price['usage']} m³, {price['total']:,} yen"
    if "lines" in data:
        name = "amount" if "settlement" in data else "waived"
        total = sum(line[name] for line in data["lines"])
        return f"{data.get('settlement', 'waived')}: {len(data['lines'])} lines, {total:+,} yen"
    if event.type == "TariffPublished":
        return f"{data['tariff']['id']} from {data['tariff']['effective_from']}"
    if event.type == "InputRetracted":
        return f"position {data['retracts']}: {' '.join(data['key']).strip()}"
    shown = {k: v for k, v in data.items() if k != "account" and isinstance(v, str | int)}
    return ", ".join(f"{name} {value}" for name, value in shown.items() if "digest" not in name)
