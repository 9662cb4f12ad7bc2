"""The one loader. It decides whether an account is resumed from a cache, or replayed in full."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from eventsourcing.domain import OriginatorVersionError
from sqlalchemy import Column, and_, func, select

from domain.account.aggregate import Account
from domain.account.record import STREAM_PREFIX
from domain.dates import add_months, iso
from domain.errors import NeedsHistory
from domain.events.envelope import Entry
from domain.messages import Message, phrase
from ledger.store.bulk import chunks
from ledger.store.mapper import MAPPER, Unreadable
from ledger.store.recorder import Recorder
from ledger.store.schema import resume_points, snapshots
from ledger.store.snapshots import SNAPSHOT_SCHEMA, load_snapshot
from projections.read_models.source import HISTORY, LATEST, Start
from projections.read_models.tables import accounts

T = TypeVar("T")
# The months of bills that keep their resume points, before the month that is being billed.
RESUMABLE_MONTHS = 6
# So that decades of history need little memory.
_STREAMS_AT_ONCE = 100
_ACCOUNTS_AT_ONCE = 2000
# Decoding several in a row is quicker than taking turns with the job.
_DECODED_AT_ONCE = 50


class Loaded(NamedTuple):
    """An account at its start, the events that follow, and where a settlement may be due."""

    account: Account
    entries: list[Entry]
    unsettled_from: date | None


class Loader:
    """Loads accounts as they stood at a recorder's position."""

    def __init__(self, recorder: Recorder) -> None:
        self._recorder, self._connection = recorder, recorder.connection

    def work(
        self, account_ids: Sequence[str], job: Callable[[Loaded], T], start: Start
    ) -> Iterator[tuple[Account, T]]:
        """Runs a job on each account from a cache, and on a full replay where that will not do."""
        for some in chunks(dict.fromkeys(account_ids), _ACCOUNTS_AT_ONCE):
            marks: dict[str, date | None] = {}
            left = dict.fromkeys(some)
            ahead = chunks(self._resumed(some, start, marks), _DECODED_AT_ONCE)
            for loaded in chain.from_iterable(ahead):
                try:
                    answer = job(loaded)
                except (NeedsHistory, OriginatorVersionError):
                    continue
                del left[loaded.account.account_id]
                yield loaded.account, answer
            for account_id, entries in self.streams(STREAM_PREFIX, list(left)):
                account = Account.replay(account_id)
                try:
                    answer = job(Loaded(account, entries, marks.get(account_id, date.min)))
                except OriginatorVersionError:
                    raise missing_event(phrase("account {account}", account=account_id)) from None
                yield account, answer

    def streams(self, prefix: str, ids: Sequence[str]) -> Iterator[tuple[str, list[Entry]]]:
        """Every event of each of these streams that has any."""
        for some in chunks(ids, _STREAMS_AT_ONCE):
            found = self._recorder.select_streams([prefix + each for each in some])
            for each in some:
                if records := found.pop(prefix + each, None):
                    yield each, [MAPPER.to_domain_event(record) for record in records]

    def snapshots(self, account_ids: Sequence[str], *columns: Column[Any]) -> Sequence[Any]:
        """Those columns of `accounts`, and then the snapshot's text if it is up to date."""
        fresh = and_(
            snapshots.c.account == accounts.c.account,
            snapshots.c.version == accounts.c.version,
            snapshots.c.schema == SNAPSHOT_SCHEMA,
            accounts.c.position <= self._recorder.position,
        )
        query = select(*columns, snapshots.c.state).outerjoin(snapshots, fresh)
        query = query.where(accounts.c.account.in_(account_ids)).order_by(accounts.c.account)
        return self._connection.execute(query).all()

    def _resumed(
        self, account_ids: list[str], start: Start, marks: dict[str, date | None]
    ) -> Iterator[Loaded]:
        """The accounts that a cache can serve. It fills in the `marks` of all."""
        row = accounts.c
        columns = (row.account, row.version, row.position, row.billed_through, row.unsettled_from)
        if start == LATEST or start.unsettled:
            found = self.snapshots(account_ids, *columns)
        else:
            query = select(*columns).where(row.account.in_(account_ids))
            found = [(*each, None) for each in self._connection.execute(query).all()]
        before: dict[str, str] = {}
        last = self._recorder.position
        for account_id, version, position, billed_through, unsettled, text in found:
            mark = date.fromisoformat(unsettled) if unsettled else None
            # The mark is that of the end of the log. At an earlier position, anything may be due.
            marks[account_id] = mark if position <= last else date.min
            if start.unsettled and unsettled and unsettled <= (billed_through or ""):
                before[account_id] = unsettled
            elif text and (account := load_snapshot(account_id, version, text)):
                yield Loaded(account, [], mark)
            elif start.before or start.position:
                before[account_id] = iso(start.before or date.max)
        if before and start != HISTORY:
            for account, entries in self._at_bills(before, min(start.position or last, last)):
                yield Loaded(account, entries, marks[account.account_id])

    def _at_bills(
        self, before: Mapping[str, str], position: int
    ) -> Iterator[tuple[Account, list[Entry]]]:
        """Each account at its last resume point before its own day, and by a position."""
        point, left = resume_points.c, dict(before)
        latest = select(func.max(point.month)).where(point.month <= max(left.values())[:7])
        month = self._connection.execute(latest).scalar()
        for back in range(RESUMABLE_MONTHS + 2 if month else 0):
            query = select(
                point.account, point.billed_through, point.version, point.position, point.state
            ).where(
                point.month == add_months(month or "", -back),
                point.account.in_(list(left)),
                point.position <= position,
                point.schema == SNAPSHOT_SCHEMA,
            )
            usable = [x for x in self._connection.execute(query).all() if x[1] < left[x[0]]]
            for some in chunks(usable, 5 * _STREAMS_AT_ONCE):
                streams = [STREAM_PREFIX + x[0] for x in some]
                later = self._recorder.select_streams(streams, min(x[3] for x in some))
                for account_id, _, version, _, text in some:
                    del left[account_id]
                    if account := load_snapshot(account_id, version, text):
                        since = (
                            x for x in later.get(account.id, ()) if x.originator_version > version
                        )
                        yield account, [MAPPER.to_domain_event(record) for record in since]
            if not left:
                return


def missing_event(of: Message) -> Unreadable:
    """The error for a gap in a stream."""
    return Unreadable(
        Message(
            "event_missing",
            "An event of {what} is missing. Run `verify`, and restore a backup.",
            what=of,
        )
    )
