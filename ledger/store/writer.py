"""Saving: events, read models and snapshots go in together."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.dates import add_months
from domain.events.access import ACCESS
from domain.events.base import Details, Event
from domain.events.documents import BillIssued
from domain.events.envelope import Origin
from domain.receipt.aggregate import Receipt
from ledger.store.bulk import chunks, insert_rows, select_by_key
from ledger.store.loader import RESUMABLE_MONTHS
from ledger.store.mapper import MAPPER, Record, record_of
from ledger.store.marks import mark_reached
from ledger.store.schema import resume_points, snapshots
from ledger.store.snapshots import SNAPSHOT_SCHEMA, dump_snapshot
from ledger.store.view import CatalogCache, View
from projections.read_models import tables
from projections.read_models.customers import detail_rows
from projections.read_models.debit_totals import DebitMoves
from projections.read_models.rows import (
    Row,
    Totals,
    account_row,
    add_to_totals,
    receipt_row,
    receipt_rows,
    rows_for,
)
from projections.read_models.tables import accounts, debit_totals, tallies
from projections.read_models.tallies import TALLIED, tallied_of, tally


class Change(NamedTuple):
    """All that is to be written for one account, ready to cross from a worker to the writer.

    `billed_through` is given after a bill, whose snapshot is then kept as a resume point.
    """

    account: str
    records: list[Record]
    rows: list[list[tuple[str, Row]]]
    summary: Row
    snapshot: str | None
    billed_through: str | None = None
    replaces: Sequence[Any] | None = None  # the summary before, where it is at hand


class AccountState(NamedTuple):
    """An account's row in `accounts`, the position of its last event, and its snapshot."""

    summary: Row
    position: int
    snapshot: str | None


def change_of(account: Account, catalog: Catalog) -> Change | None:
    """What saving an account would write. It takes the account's pending events."""
    entries = account.collect_entries()
    if not entries:
        return None
    open_month = catalog.first_open_month()
    billed = any(type(entry.data) is BillIssued for entry in entries)
    return Change(
        account.account_id,
        [MAPPER.to_stored_event(entry) for entry in entries],
        [rows_for(account, entry, open_month) for entry in entries],
        account_row(account),
        dump_snapshot(account),
        account.state.billed_through.isoformat() if billed else None,
    )


def resume_point(
    account_id: str, billed_through: str, version: int, position: int, snapshot: str
) -> Row:
    """A row of `resume_points`."""
    month = billed_through[:7]
    return (month, account_id, billed_through, version, position, SNAPSHOT_SCHEMA, snapshot)


class Writer(View):
    """A view that holds the write lock."""

    def __init__(self, connection: Connection, cache: CatalogCache) -> None:
        super().__init__(connection, cache)
        # Read now, so that what this transaction may yet roll back never enters the cache.
        self.catalog_entries()

    def afresh(self) -> "Writer":
        """A writer that sees this transaction's own events, with a cache that ends with it."""
        return Writer(self.connection, CatalogCache())

    def save_accounts(self, changed: Iterable[Account]) -> None:
        """Saves the pending events of these accounts."""
        catalog = self.catalog
        self.save([change for account in changed if (change := change_of(account, catalog))])

    def save(self, changes: Sequence[Change]) -> None:
        """Saves changes that were made ready, here or by a worker."""
        positions = iter(self.recorder.insert_events([r for each in changes for r in each.records]))
        rows: dict[str, list[Row]] = defaultdict(list)
        states, points = [], []
        for change in changes:
            for event_rows, position in zip(change.rows, positions, strict=False):
                for table, row in event_rows:
                    rows[table].append((*row, position))
            states.append(AccountState(change.summary, position, change.snapshot))
            if change.billed_through and change.snapshot:
                version = change.summary[-1]
                points.append(
                    resume_point(
                        change.account, change.billed_through, version, position, change.snapshot
                    )
                )
        unknown = [change.account for change in changes if change.replaces is None]
        replaced = [tallied_of(change.replaces) for change in changes if change.replaces]
        replaced += select_by_key(self.connection, accounts, TALLIED, unknown)
        self.append_rows(rows)
        self.replace_states(states, replaced)
        if points:
            insert_rows(self.connection, resume_points, points, "replace")
            oldest = add_months(min(point[0] for point in points), -RESUMABLE_MONTHS)
            self.connection.execute(delete(resume_points).where(resume_points.c.month < oldest))

    def append_rows(self, rows: Mapping[str, Sequence[Row]]) -> None:
        """Adds rows, with their positions, to the tables that they name and to the totals."""
        sums: Totals = {}
        debits = DebitMoves(self.connection, rows)
        for name, some in rows.items():
            insert_rows(self.connection, tables.metadata.tables[name], some)
        add_to_totals(sums, [*rows.get("bills", ()), *rows.get("postings", ())])
        insert_rows(self.connection, tables.totals, [(*k, *v) for k, v in sums.items()], "add")
        if moved := debits.rows():
            insert_rows(self.connection, debit_totals, moved, "add")
            self.connection.execute(delete(debit_totals).where(debit_totals.c.debits == 0))

    def replace_states(
        self, states: Sequence[AccountState], replaced: Iterable[Sequence[Any]] = ()
    ) -> None:
        """Writes accounts' summaries and snapshots.

        `replaced` holds the TALLIED columns of those that already have a row in `accounts`.
        """
        connection = self.connection
        if moves := tally((tallied_of(each.summary) for each in states), replaced):
            insert_rows(connection, tallies, moves, "add")
            connection.execute(delete(tallies).where(tallies.c.accounts == 0))
        insert_rows(
            connection, accounts, [(*row, position) for row, position, _ in states], "replace"
        )
        kept = [(row[0], row[-1], SNAPSHOT_SCHEMA, text) for row, _, text in states if text]
        insert_rows(connection, snapshots, kept, "replace")
        if dropped := [row[0] for row, _, text in states if text is None]:
            connection.execute(delete(snapshots).where(snapshots.c.account.in_(dropped)))

    def save_customers(self, changed: Sequence[Account], details: Details) -> None:
        """Replaces these accounts' rows that rest on personal details and on meters."""
        rows: dict[str, list[Row]] = defaultdict(list)
        for account in changed:
            for name, row in detail_rows(account, details):
                rows[name].append(row)
        for table in tables.BY_ACCOUNT:
            for some in chunks((account.account_id for account in changed), 2000):
                self.connection.execute(delete(table).where(table.c.account.in_(some)))
            insert_rows(self.connection, table, rows[table.name])

    def save_receipts(self, changed: Iterable[Receipt]) -> None:
        """Saves the pending events of these bank receipts."""
        open_month, states = self.catalog.first_open_month(), []
        rows: dict[str, list[Row]] = defaultdict(list)
        pending = [(each, entries) for each in changed if (entries := each.collect_entries())]
        records = [MAPPER.to_stored_event(entry) for _, entries in pending for entry in entries]
        positions = iter(self.recorder.insert_events(records))
        for receipt, entries in pending:
            for entry, position in zip(entries, positions, strict=False):
                for table, row in receipt_rows(receipt, entry, open_month):
                    rows[table].append((*row, position))
            states.append((*receipt_row(receipt), position))
        self.append_rows(rows)
        insert_rows(self.connection, tables.receipts, states, "replace")

    def save_access(self, events: Iterable[Event], origin: Origin) -> None:
        """Adds to the trace of who was given access, and who lost it."""
        last = self.recorder.select_events(ACCESS, desc=True, limit=1)
        numbered = enumerate(events, last[0].originator_version + 1 if last else 1)
        self.recorder.insert_events(
            [record_of(ACCESS, version, each, origin) for version, each in numbered]
        )

    def draft_catalog(self) -> Catalog:
        """A private copy to record on, for `save_catalog`."""
        return Catalog.replay(self.catalog_entries())

    def save_catalog(self, draft: Catalog) -> None:
        """Saves a draft's events, and marks for settlement everyone whose bills they can reach."""
        entries = draft.collect_entries()
        self._store.put(entries)
        mark_reached(self.connection, self.catalog, draft, entries)
