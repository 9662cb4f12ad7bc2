"""Checks the tokens against their trace in the log."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import select, update

from domain.events.access import AccessGranted, AccessRevoked
from domain.events.envelope import Origin
from domain.messages import Message
from ledger.audit.findings import Finding, misfit
from ledger.store.access import from_now
from ledger.store.chain import fingerprint
from ledger.store.schema import tokens
from ledger.store.view import View
from ledger.store.writer import Writer


def check_tokens(view: View) -> Iterator[Finding]:
    """Was each token in use granted as it stands, and each revoked one revoked in the log?"""
    for entry in view.access_entries():
        if not isinstance(entry.data, AccessGranted | AccessRevoked):
            yield misfit(entry.position)
    for row, position in _untraced(view):
        yield Finding(
            position,
            Message(
                "token_without_trace",
                "The token of {name} is not as the log has it: it was added or altered outside "
                "the ledger. Run `rebuild`, which revokes it.",
                name=row.name,
            ),
        )


def revoke_untraced(writer: Writer, origin: Origin) -> None:
    """Revokes the tokens that the log does not vouch for, and records that."""
    for row, _ in list(_untraced(writer)):
        ended = update(tokens).where(tokens.c.digest == row.digest)
        writer.connection.execute(ended.values(revoked_at=row.revoked_at or from_now()))
        writer.save_access(
            [AccessRevoked(name=row.name, fingerprint=fingerprint(row.digest))], origin
        )


def _untraced(view: View) -> Iterator[tuple[Any, int | None]]:
    """Each such token's row, with the position of its last event if it has any.

    A grant without its token is no fault: tokens are not exported, so a restored log has none.
    """
    granted: dict[str, tuple[str, str]] = {}
    positions: dict[str, int] = {}
    for entry in view.access_entries():
        if isinstance(data := entry.data, AccessGranted | AccessRevoked):
            positions[data.fingerprint] = entry.position
            granted.pop(data.fingerprint, None)
        if isinstance(data, AccessGranted):
            granted[data.fingerprint] = (data.name, data.role)
    for row in view.connection.execute(select(tokens).order_by(tokens.c.created_at)).all():
        key = fingerprint(row.digest)
        if granted.get(key) != ((row.name, row.role) if row.revoked_at is None else None):
            yield row, positions.get(key)
