"""Snapshots are a cache. One that is missing, outdated or unreadable means a full replay."""

from typing import Any

import msgspec
from pydantic import BaseModel, ValidationError

from domain.account.aggregate import Account
from domain.account.state import State
from domain.events.inputs import MeterRead
from ledger.store.event_texts import event_text

# Raise it when State, or the way events change it, does.
SNAPSHOT_SCHEMA = 2


def _fields_of(model: BaseModel) -> dict[str, Any]:
    return model.__dict__


def _model_of(model: type[BaseModel], fields: Any) -> Any:
    return model.__pydantic_validator__.validate_python(fields)


_encode = msgspec.json.Encoder(enc_hook=_fields_of).encode
_decode = msgspec.json.Decoder(State, dec_hook=_model_of).decode
_read = MeterRead.__pydantic_validator__.validate_json


def dump_snapshot(account: Account) -> str | None:
    """One line for the state, and then one for each reading, spelt as its event is."""
    state = account.snapshot()
    if state is None:
        return None
    readings, state.readings = state.readings, []
    lines = [_encode(state).decode()]
    return "\n".join(lines + [event_text(each) for each in readings])


def load_snapshot(account_id: str, version: int, text: str) -> Account | None:
    """The account that a snapshot holds, unless its text is damaged."""
    first, *readings = text.split("\n")
    try:
        state = _decode(first)
        state.readings = [_read(line) for line in readings]
    except (msgspec.DecodeError, ValidationError):
        return None
    return Account.resume(account_id, version, state)


def readings_in(text: str) -> list[MeterRead]:
    """A snapshot's readings, without the work of decoding the rest."""
    try:
        return [_read(line) for line in text.split("\n")[1:]]
    except ValidationError:
        return []


def with_reading(text: str, reading: str) -> str:
    """A snapshot with one more reading."""
    return f"{text}\n{reading}"
