"""What a projection reads: the ledger as it stood at one position."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Protocol

from sqlalchemy import Connection

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.events.envelope import Entry

# Personal details, by the digest that their event holds.
Details = dict[str, dict[str, str]]


class Source(Protocol):
    @property
    def connection(self) -> Connection:
        """For the read models. Their rows may lie past `position`: filter on it."""

    @property
    def position(self) -> int: ...

    @property
    def current(self) -> bool:
        """Is `position` the end of the log? Only then do accounts and totals describe it."""

    @property
    def recorded_at(self) -> datetime: ...

    @property
    def catalog(self) -> Catalog: ...

    def catalog_at(self, version: int) -> Catalog: ...

    def catalog_entries(self) -> Sequence[Entry]: ...

    def account(self, number: str) -> Account:
        """Replayed in full. Raises NotFound."""

    def replay(self, numbers: Sequence[str]) -> list[Account]:
        """Those of the accounts that exist at this position, replayed in full."""

    def load(self, numbers: Sequence[str]) -> list[Account]:
        """The same, from their snapshots where they have one."""

    def batches(self, start: str = "", size: int = 500) -> Iterator[list[str]]:
        """Account ids in order, from `start` on."""

    def details(self, numbers: Sequence[str]) -> Details: ...
