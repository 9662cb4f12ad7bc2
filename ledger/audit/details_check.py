"""Checks of personal details against the digests that their events hold."""

import json
from collections.abc import Iterable, Iterator, Sequence

from sqlalchemy import Connection

from domain.events.base import Details, DetailsErased, WithDetails
from domain.events.envelope import Entry
from domain.messages import Message
from ledger.audit.findings import Finding, to_restore
from ledger.audit.row_check import rows_by_account
from ledger.store.chain import details_digest
from ledger.store.schema import personal


class StoredDetails:
    """The rows of `personal` for some owners. `intact` are the details that match their digest."""

    def __init__(self, connection: Connection, owners: Sequence[str]) -> None:
        self._rows = rows_by_account(connection, personal, owners)
        self.intact: Details = {
            digest: json.loads(text)
            for rows in self._rows.values()
            for digest, _, salt, text in rows
            if details_digest(salt, text) == digest
        }

    def altered(self, owner: str) -> bool:
        """Does any of an owner's rows fail its digest?"""
        return any(row[0] not in self.intact for row in self._rows.get(owner, ()))

    def check(self, owner: str, entries: Iterable[Entry], *, whole: bool) -> Iterator[Finding]:
        """Does each event have its details? Beside a `whole` stream, no others may lie."""
        expected: dict[str, int] = {}
        position = None
        for entry in entries:
            position = entry.position
            if isinstance(entry.data, DetailsErased):
                expected, whole = {}, True
            elif isinstance(entry.data, WithDetails) and entry.data.personal:
                expected[entry.data.personal] = position
        stored = {row[0] for row in self._rows.get(owner, ())}
        for digest, at in expected.items():
            if digest not in stored or digest not in self.intact:
                yield to_restore(
                    at, Message("details_differ", "Its personal details are missing or altered.")
                )
        if whole and stored - expected.keys():
            yield Finding(
                position,
                Message(
                    "details_without_event",
                    "Account {account} has personal details that no event vouches for.",
                    account=owner,
                ),
            )
