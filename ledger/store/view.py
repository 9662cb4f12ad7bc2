"""The ledger as it stood at one position, within one transaction."""

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from itertools import chain
from typing import Any, TypeVar

from eventsourcing.persistence import EventStore
from sqlalchemy import Column, ColumnElement, Connection, func, select

from domain.account.aggregate import Account
from domain.account.record import STREAM_PREFIX
from domain.catalog.aggregate import CATALOG, Catalog
from domain.dates import JAPAN
from domain.errors import NotFound
from domain.events.access import ACCESS
from domain.events.base import Details
from domain.events.envelope import Entry
from domain.messages import Message, phrase, sentences
from domain.receipt.aggregate import RECEIPT_PREFIX, Receipt
from ledger.store.bulk import chunks
from ledger.store.chain import GENESIS
from ledger.store.loader import Loaded, Loader, missing_event
from ledger.store.mapper import MAPPER, Record
from ledger.store.recorder import RECORD, Recorder
from ledger.store.schema import events, personal
from projections.read_models.source import HISTORY, LATEST, Start
from projections.read_models.tables import accounts

_CATALOGS_KEPT = 256
_WIDEST_ID = 20
T = TypeVar("T")


class CatalogCache:
    """The committed catalog events, decoded once since they never change. Threads may share it."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self._built: dict[int, Catalog] = {}

    def at(self, version: int) -> Catalog:
        """The catalog at one of its versions."""
        built = self._built.get(version)
        if built is None:
            if len(self._built) >= _CATALOGS_KEPT:
                self._built = {}
            self._built[version] = built = Catalog.replay(self.entries[:version])
        return built


class View:
    """The ledger at one position: the `Source` that projections read."""

    def __init__(
        self, connection: Connection, cache: CatalogCache, until: int | None = None
    ) -> None:
        self.connection, self._cache = connection, cache
        self.recorder = Recorder(connection, until)
        self._store = EventStore[str](MAPPER, self.recorder)
        self._loader = Loader(self.recorder)
        self._catalog_entries: list[Entry] | None = None

    @property
    def position(self) -> int:
        """The last event that it sees."""
        return self.recorder.position

    @property
    def current(self) -> bool:
        """Is that the end of the log?"""
        return self.position == self.recorder.head.position

    @property
    def head(self) -> str:
        """That event's hash, which vouches for the whole log up to it."""
        at = select(events.c.hash).where(events.c.position == self.position)
        return self.connection.execute(at).scalar() or GENESIS

    @property
    def recorded_at(self) -> datetime:
        """When that event was recorded."""
        at = select(events.c.recorded_at).where(events.c.position == self.position)
        text = self.connection.execute(at).scalar()
        return datetime.fromisoformat(text) if text else datetime.now(JAPAN)

    def catalog_entries(self) -> Sequence[Entry]:
        """The catalog's events."""
        if self._catalog_entries is None:
            known = self._cache.entries
            newer = [e for e in self._store.get(CATALOG, gt=len(known)) if isinstance(e, Entry)]
            if newer:
                known = [*known, *newer]
                if len(known) != known[-1].originator_version:
                    raise missing_event(phrase("the tariffs and indices"))
                if len(known) > len(self._cache.entries):
                    self._cache.entries = known
            self._catalog_entries = [each for each in known if each.position <= self.position]
        return self._catalog_entries

    @property
    def catalog(self) -> Catalog:
        """The catalog. Other readers share it, so never record on it."""
        return self._cache.at(len(self.catalog_entries()))

    def catalog_at(self, version: int) -> Catalog:
        """The catalog as it stood at one of its versions."""
        return self._cache.at(min(version, len(self.catalog_entries())))

    def entries(self, start: int, limit: int) -> list[Entry]:
        """So many events of the log, from a position on."""
        records = self.recorder.select_notifications(start, limit)
        return [MAPPER.to_domain_event(record) for record in records]

    def entries_at(self, positions: Sequence[int]) -> dict[int, Entry]:
        """The events at these positions."""
        found = {}
        for some in chunks(positions, 2000):
            for row in self.connection.execute(RECORD.where(events.c.position.in_(some))):
                found[row[0]] = MAPPER.to_domain_event(Record(*row))
        return found

    def access_entries(self) -> list[Entry]:
        """The trace of every token that was made or revoked."""
        return [each for each in self._store.get(ACCESS) if isinstance(each, Entry)]

    def streams(self, account_ids: Sequence[str]) -> Iterator[tuple[str, list[Entry]]]:
        """Every event of each of these accounts."""
        return self._loader.streams(STREAM_PREFIX, account_ids)

    def receipts(self, receipt_ids: Sequence[str]) -> list[Receipt]:
        """Those of the receipts that exist at this position."""
        return [Receipt.replay(*each) for each in self._loader.streams(RECEIPT_PREFIX, receipt_ids)]

    def work_on(
        self, account_ids: Sequence[str], job: Callable[[Account], T], start: Start = LATEST
    ) -> Iterator[tuple[Account, T]]:
        """Runs a job on each account that exists, in no set order.

        It may run twice on one account, so it must change nothing but that account.
        """

        def run(loaded: Loaded) -> T:
            account = loaded.account
            for entry in loaded.entries:
                entry.mutate(account)
            billed = account.state.billed_through > date.min
            account.unsettled_from = loaded.unsettled_from if billed else None
            return job(account)

        return self._loader.work(account_ids, run, start)

    def work_through(
        self, account_ids: Sequence[str], job: Callable[[Account, list[Entry]], T], start: Start
    ) -> Iterator[tuple[Account, T]]:
        """The same, for a job that itself applies the events that follow the start.

        Only the ledger knows what awaits settlement, so such an account must not be saved.
        """
        return self._loader.work(account_ids, lambda x: job(x.account, x.entries), start)

    def replay_each(self, account_ids: Sequence[str]) -> Iterator[Account]:
        """Those of the accounts that exist, replayed in full and a few at a time."""
        return (account for account, _ in self.work_on(account_ids, lambda _: None, HISTORY))

    def replay(self, account_ids: Sequence[str]) -> list[Account]:
        """Those of the accounts that exist, replayed in full."""
        return list(self.replay_each(account_ids))

    def account(self, account_id: str) -> Account:
        """One account, replayed in full. Raises NotFound."""
        for account in self.replay([account_id]):
            return account
        raise self.no_account(account_id)

    def no_account(self, account_id: str) -> NotFound:
        """The error for an account that does not exist at this position."""
        remedy = self.likely_account(account_id)
        for first in Recorder(self.connection).select_events(STREAM_PREFIX + account_id, limit=1):
            remedy = Message(
                "account_known_later",
                "It was first recorded on {day}, at position {position}. Ask as known then or "
                "later.",
                day=date.fromisoformat(first.recorded_at[:10]),
                position=first.id,
            )
        if self.current:
            said = Message("no_account", "There is no account {account}.", account=account_id)
        else:
            said = Message(
                "no_account_then",
                "There is no account {account} at position {position}.",
                account=account_id,
                position=self.position,
            )
        return NotFound(sentences(said, remedy))

    def with_lost_zeros(
        self, account_ids: Sequence[str], *where: ColumnElement[bool]
    ) -> dict[str, str]:
        """The accounts that have these ids with the leading zeros that a spreadsheet drops."""
        found: dict[str, str] = {}
        for some in chunks(account_ids, 500):
            padded = {x.zfill(n): x for x in some for n in range(len(x) + 1, _WIDEST_ID + 1)}
            matches = self.account_ids(accounts.c.account.in_(padded), *where, limit=len(padded))
            found |= {padded[match]: match for match in matches}
        return found

    def likely_account(self, account_id: str) -> Message:
        """The remedy for an id that no account has."""
        if match := self.with_lost_zeros([account_id]).get(account_id):
            return Message(
                "account_lost_zeros",
                "Did it lose its leading zeros? There is an account {account}.",
                account=match,
            )
        return Message(
            "account_check_id",
            "Check the id. An account is opened by importing its first contract.",
        )

    def snapshots(self, account_ids: Sequence[str], *columns: Column[Any]) -> Sequence[Any]:
        """Those columns of `accounts`, and then the snapshot's text if it is up to date."""
        return self._loader.snapshots(account_ids, *columns)

    def awaiting(self) -> int:
        """How many accounts are marked for settlement."""
        marked = select(func.count()).where(accounts.c.unsettled_from.is_not(None))
        return self.connection.execute(marked).scalar_one()

    def account_ids(self, *where: ColumnElement[bool], limit: int) -> list[str]:
        """The first accounts whose rows in `accounts` match."""
        query = select(accounts.c.account).where(*where).order_by(accounts.c.account)
        return list(self.connection.execute(query.limit(limit)).scalars())

    def known_references(self, wanted: set[tuple[str, str]]) -> set[tuple[str, str]]:
        """Which pairs of account and reference money has been recorded under."""
        found: set[tuple[str, str]] = set()
        pair = "(?, ?)" if self.connection.dialect.name == "sqlite" else "(%s, %s)"
        for some in chunks(wanted, 2000):
            # Plain SQL, since compiling so long a list takes longer than running it.
            rows = self.connection.exec_driver_sql(
                f"WITH wanted (account, document) AS (VALUES {', '.join([pair] * len(some))}) "
                "SELECT account, document FROM wanted JOIN postings USING (account, document)",
                tuple(chain.from_iterable(some)),
            )
            found.update((account_id, reference) for account_id, reference in rows)
        return found

    def batches(self, start: str = "", size: int = 500) -> Iterator[list[str]]:
        """Account ids in order, from `start` on."""
        onward = accounts.c.account >= start
        while batch := self.account_ids(onward, limit=size):
            yield batch
            onward = accounts.c.account > batch[-1]

    def details(self, account_ids: Sequence[str]) -> Details:
        """The personal details of these accounts, less any that were erased."""
        query = select(personal.c.digest, personal.c.details).where(
            personal.c.account.in_(account_ids)
        )
        return {digest: json.loads(text) for digest, text in self.connection.execute(query)}
