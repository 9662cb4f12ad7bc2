"""What a projection reads: the ledger as it stood at one position."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Protocol, TypeVar

from sqlalchemy import Connection

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.events.base import Details
from domain.events.envelope import Entry
from domain.receipt.aggregate import Receipt

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class Start:
    """How much of an account's past a job is likely to need.

    It is resumed at its last bill that ends `before` a day, or that stands by a `position`. This
    only saves time: a job that needs more is run again on a full replay.
    """

    before: date | None = None
    position: int | None = None
    unsettled: bool = False


# The snapshot; the last bill that no pending settlement can reach; and the first event.
LATEST, UNSETTLED, HISTORY = Start(), Start(unsettled=True), Start(position=0)


class Source(Protocol):
    """The ledger at one position."""

    @property
    def connection(self) -> Connection:
        """For the read models. Their rows may lie past `position`: filter on it."""

    @property
    def position(self) -> int:
        """The last event that it sees."""

    @property
    def current(self) -> bool:
        """Is `position` the end of the log? Only then do accounts and totals describe it."""

    @property
    def head(self) -> str:
        """The hash of the event at `position`."""

    @property
    def recorded_at(self) -> datetime:
        """When the event at `position` was recorded."""

    @property
    def catalog(self) -> Catalog:
        """The tariffs, indices, settings and closings."""

    def catalog_at(self, version: int) -> Catalog:
        """The catalog as it stood at one of its versions."""

    def catalog_entries(self) -> Sequence[Entry]:
        """The catalog's events."""

    def entries(self, start: int, limit: int) -> list[Entry]:
        """So many events of the log, from a position on."""

    def entries_at(self, positions: Sequence[int]) -> dict[int, Entry]:
        """The events at these positions."""

    def account(self, account_id: str) -> Account:
        """One account, replayed in full. Raises NotFound."""

    def replay(self, account_ids: Sequence[str]) -> list[Account]:
        """Those of the accounts that exist at this position, replayed in full."""

    def work_on(
        self, account_ids: Sequence[str], job: Callable[[Account], T], start: Start = LATEST
    ) -> Iterator[tuple[Account, T]]:
        """Runs a job on each account that exists, in no set order.

        It may run twice on one account, so it must change nothing but that account.
        """

    def work_through(
        self, account_ids: Sequence[str], job: Callable[[Account, list[Entry]], T], start: Start
    ) -> Iterator[tuple[Account, T]]:
        """The same, for a job that itself applies the events that follow the start."""

    def receipts(self, receipt_ids: Sequence[str]) -> list[Receipt]:
        """Those of the receipts that exist at this position."""

    def batches(self, start: str = "", size: int = 500) -> Iterator[list[str]]:
        """Account ids in order, from `start` on."""

    def details(self, account_ids: Sequence[str]) -> Details:
        """The personal details of these accounts, less any that were erased."""
