"""The ledger as it stood at one position, within one transaction."""

import json
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import chain
from typing import Any

from eventsourcing.domain import OriginatorVersionError
from eventsourcing.persistence import EventStore
from sqlalchemy import Column, ColumnElement, Connection, and_, func, select

from domain.account.aggregate import STREAM_PREFIX, Account
from domain.catalog.aggregate import CATALOG, Catalog
from domain.dates import JAPAN
from domain.errors import NotFound
from domain.events.envelope import Entry
from ledger.store.bulk import chunks
from ledger.store.mapper import MAPPER, Unreadable
from ledger.store.recorder import Recorder
from ledger.store.schema import events, personal, snapshots
from ledger.store.snapshots import SNAPSHOT_SCHEMA, load_snapshot
from projections.read_models.source import Details
from projections.read_models.tables import accounts

_CATALOGS_KEPT = 256
_STREAMS_AT_ONCE = 100


class CatalogCache:
    """Committed catalog events never change, so they are decoded once. Threads may share it."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self._built: dict[int, Catalog] = {}

    def at(self, version: int) -> Catalog:
        built = self._built.get(version)
        if built is None:
            if len(self._built) >= _CATALOGS_KEPT:
                self._built = {}
            self._built[version] = built = Catalog.replay(self.entries[:version])
        return built


class View:
    """Implements projections.source.Source."""

    def __init__(
        self, connection: Connection, cache: CatalogCache, until: int | None = None
    ) -> None:
        self.connection, self._cache = connection, cache
        self.recorder = Recorder(connection, until)
        self._store = EventStore[str](MAPPER, self.recorder)
        self._catalog_entries: list[Entry] | None = None

    @property
    def position(self) -> int:
        return self.recorder.position

    @property
    def current(self) -> bool:
        return self.position == self.recorder.head.position

    @property
    def recorded_at(self) -> datetime:
        at = select(events.c.recorded_at).where(events.c.position == self.position)
        text = self.connection.execute(at).scalar()
        return datetime.fromisoformat(text) if text else datetime.now(JAPAN)

    def catalog_entries(self) -> Sequence[Entry]:
        if self._catalog_entries is None:
            known = self._cache.entries
            newer = [e for e in self._store.get(CATALOG, gt=len(known)) if isinstance(e, Entry)]
            if newer:
                known = [*known, *newer]
                if len(known) != known[-1].originator_version:
                    raise _gap("the tariffs and indices")
                if len(known) > len(self._cache.entries):
                    self._cache.entries = known
            self._catalog_entries = [each for each in known if each.position <= self.position]
        return self._catalog_entries

    @property
    def catalog(self) -> Catalog:
        """Shared with other readers: never record on it."""
        return self._cache.at(len(self.catalog_entries()))

    def catalog_at(self, version: int) -> Catalog:
        return self._cache.at(min(version, len(self.catalog_entries())))

    def entries(self, start: int, limit: int) -> list[Entry]:
        records = self.recorder.select_notifications(start, limit)
        return [MAPPER.to_domain_event(record) for record in records]

    def streams(self, numbers: Sequence[str]) -> Iterator[tuple[str, list[Entry]]]:
        found = (
            self.recorder.select_streams([STREAM_PREFIX + n for n in numbers]) if numbers else {}
        )
        for number in numbers:
            if records := found.pop(STREAM_PREFIX + number, None):
                yield number, [MAPPER.to_domain_event(record) for record in records]

    def replay(self, numbers: Sequence[str]) -> list[Account]:
        return list(self.replay_each(numbers))

    def replay_each(self, numbers: Sequence[str]) -> Iterator[Account]:
        """A few at a time, so that decades of history need little memory."""
        for some in chunks(numbers, _STREAMS_AT_ONCE):
            for number, entries in self.streams(some):
                try:
                    yield Account.replay(number, entries)
                except OriginatorVersionError:
                    raise _gap(f"account {number}") from None

    def account(self, number: str) -> Account:
        for account in self.replay([number]):
            return account
        when = "" if self.current else f" at position {self.position}"
        remedy = self.likely_account(number)
        for first in Recorder(self.connection).select_events(STREAM_PREFIX + number, limit=1):
            remedy = (
                f"It was first recorded on {first.recorded_at[:10]}, at position {first.id}. "
                "Ask as known then or later."
            )
        raise NotFound(f"There is no account {number}{when}. {remedy}")

    def likely_account(self, number: str) -> str:
        padded = [number.zfill(width) for width in range(len(number) + 1, 21)]
        like = select(accounts.c.account).where(accounts.c.account.in_(padded))
        if match := self.connection.execute(like).scalar():
            return f"Did it lose its leading zeros? There is an account {match}."
        return "Check the id. An account is opened by importing its first contract."

    def resume(self, numbers: Sequence[str]) -> Iterator[tuple[str, Account | None]]:
        """Accounts that exist now, from their snapshots. None where a replay is needed."""
        for number, version, text in self.snapshots(
            numbers, accounts.c.account, accounts.c.version
        ):
            yield number, load_snapshot(number, version, text) if text else None

    def snapshots(self, numbers: Sequence[str], *columns: Column[Any]) -> Sequence[Any]:
        """Those columns of `accounts`, and then the snapshot's text if it is up to date."""
        fresh = and_(
            snapshots.c.account == accounts.c.account,
            snapshots.c.version == accounts.c.version,
            snapshots.c.schema == SNAPSHOT_SCHEMA,
            accounts.c.position <= self.position,
        )
        query = select(*columns, snapshots.c.state).outerjoin(snapshots, fresh)
        query = query.where(accounts.c.account.in_(numbers)).order_by(accounts.c.account)
        return self.connection.execute(query).all()

    def load(self, numbers: Sequence[str]) -> list[Account]:
        return sorted(self.load_each(numbers), key=lambda account: account.account_id)

    def load_each(self, numbers: Sequence[str]) -> Iterator[Account]:
        """Each is ready for `rate_unbilled`. Those that need a replay come last."""
        catalog, again = self.catalog, []
        for number, account in self.resume(numbers):
            if account and account.can_resume(catalog):
                yield account
            else:
                again.append(number)
        yield from self.replay_each(again)

    def awaiting(self) -> int:
        """How many accounts are marked for settlement."""
        marked = select(func.count()).where(accounts.c.marked == 1)
        return self.connection.execute(marked).scalar_one()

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
            found.update((number, reference) for number, reference in rows)
        return found

    def numbers(self, *where: ColumnElement[bool], limit: int) -> list[str]:
        query = select(accounts.c.account).where(*where).order_by(accounts.c.account)
        return list(self.connection.execute(query.limit(limit)).scalars())

    def batches(self, start: str = "", size: int = 500) -> Iterator[list[str]]:
        onward = accounts.c.account >= start
        while batch := self.numbers(onward, limit=size):
            yield batch
            onward = accounts.c.account > batch[-1]

    def details(self, numbers: Sequence[str]) -> Details:
        query = select(personal.c.digest, personal.c.details).where(personal.c.account.in_(numbers))
        return {digest: json.loads(text) for digest, text in self.connection.execute(query)}


def _gap(what: str) -> Unreadable:
    return Unreadable(f"An event of {what} is missing. Run `verify`, and restore a backup.")
