"""Snapshots are a cache. One that is missing, outdated or unreadable means a full replay."""

from pydantic import TypeAdapter, ValidationError

from domain.account import Account, State

# Raise it when State, or the way events change it, does.
SNAPSHOT_SCHEMA = 1

_STATE = TypeAdapter(State)


def dump_snapshot(account: Account) -> str | None:
    state = account.snapshot()
    return _STATE.dump_json(state, exclude_none=True).decode() if state else None


def load_snapshot(number: str, version: int, text: str) -> Account | None:
    try:
        return Account.resume(number, version, _STATE.validate_json(text))
    except ValidationError:
        return None
