"""Saving: events, read models and snapshots go in together."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, delete, select, update

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.catalog.index_rules import reach, users_of
from domain.events.envelope import Entry
from domain.events.inputs import IndexPublished, Input, InputRetracted, TariffPublished
from ledger.store.bulk import insert_rows, select_by_key
from ledger.store.mapper import MAPPER, Record
from ledger.store.schema import snapshots
from ledger.store.snapshots import SNAPSHOT_SCHEMA, dump_snapshot
from ledger.store.view import CatalogCache, View
from projections.read_models import tables
from projections.read_models.customers import customer_row
from projections.read_models.rows import Row, Totals, account_row, add_to_totals, rows_for
from projections.read_models.source import Details
from projections.read_models.tables import accounts, bills, contracts, customers, tallies
from projections.read_models.tallies import TALLIED, tallied_of, tally


class Change(NamedTuple):
    """All that is to be written for one account, ready to cross from a worker to the writer."""

    account: str
    records: list[Record]
    rows: list[list[tuple[str, Row]]]
    summary: Row
    snapshot: str | None
    touched: bool
    replaces: Sequence[Any] | None = None  # the summary before, where it is at hand


def change_of(account: Account) -> Change | None:
    entries = account.collect_entries()
    if not entries:
        return None
    return Change(
        account.account_id,
        [MAPPER.to_stored_event(entry) for entry in entries],
        [rows_for(account, entry) for entry in entries],
        account_row(account),
        dump_snapshot(account),
        account.touched,
    )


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
        self.save([change for account in changed if (change := change_of(account))])

    def save(self, changes: Sequence[Change]) -> None:
        positions = iter(self.recorder.insert_events([r for each in changes for r in each.records]))
        rows: dict[str, list[Row]] = defaultdict(list)
        states = []
        for change in changes:
            for event_rows, position in zip(change.rows, positions, strict=False):
                for table, row in event_rows:
                    rows[table].append((*row, position))
            states.append((change.summary, position, change.snapshot, change.touched))
        unknown = [change.account for change in changes if change.replaces is None]
        replaced = [tallied_of(change.replaces) for change in changes if change.replaces]
        replaced += select_by_key(self.connection, accounts, TALLIED, unknown)
        self.project(rows, states, replaced)

    def project(
        self,
        rows: dict[str, list[Row]],
        states: Sequence[tuple[Row, int, str | None, bool]],
        replaced: Iterable[Sequence[Any]] = (),
    ) -> None:
        """`states` hold each account's summary, last position, snapshot and whether to mark it.

        `replaced` holds the TALLIED columns of those that already have a row in `accounts`.
        """
        connection = self.connection
        sums: Totals = {}
        for table in tables.APPENDED:
            insert_rows(connection, table, rows.get(table.name, ()))
        add_to_totals(sums, [*rows.get("bills", ()), *rows.get("postings", ())])
        insert_rows(connection, tables.totals, [(*k, *v) for k, v in sums.items()], "add")
        if moves := tally((tallied_of(summary) for summary, _, _, _ in states), replaced):
            insert_rows(connection, tallies, moves, "add")
            connection.execute(delete(tallies).where(tallies.c.accounts == 0))
        summaries = [(*summary, position, 0) for summary, position, _, _ in states]
        insert_rows(connection, accounts, summaries, "replace", keep="marked")
        kept = [(s[0], s[-1], SNAPSHOT_SCHEMA, text) for s, _, text, _ in states if text]
        insert_rows(connection, snapshots, kept, "replace")
        if dropped := [summary[0] for summary, _, text, _ in states if text is None]:
            connection.execute(delete(snapshots).where(snapshots.c.account.in_(dropped)))
        self.mark([summary[0] for summary, _, _, touched in states if touched])

    def save_customers(self, changed: Sequence[Account], details: Details) -> None:
        numbers = [account.account_id for account in changed]
        self.connection.execute(delete(customers).where(customers.c.account.in_(numbers)))
        rows = [row for account in changed if (row := customer_row(account, details))]
        insert_rows(self.connection, customers, rows)

    def mark(self, numbers: Collection[str], marked: bool = True) -> None:
        if numbers:
            self._mark(accounts.c.account.in_(numbers), marked=marked)

    def _mark(self, *where: ColumnElement[bool], marked: bool = True) -> None:
        differs = accounts.c.marked != int(marked)
        self.connection.execute(update(accounts).where(differs, *where).values(marked=int(marked)))

    def draft_catalog(self) -> Catalog:
        """A private copy to record on, for `save_catalog`."""
        return Catalog.replay(self.catalog_entries())

    def save_catalog(self, draft: Catalog) -> None:
        """Also marks for settlement everyone whose bills the changes can reach."""
        entries: list[Entry] = draft.collect_entries()
        self._store.put(entries)
        for entry in entries:
            data = entry.data
            if isinstance(data, InputRetracted):
                self._mark_users(draft, self.catalog.inputs[data.key], is_new=False)
            elif isinstance(data, Input):
                self._mark_users(draft, data, is_new=not entry.origin.corrects)

    def _mark_users(self, catalog: Catalog, changed: Input, is_new: bool) -> None:
        if isinstance(changed, TariffPublished):
            tariff, start = changed.tariff, changed.tariff.effective_from
            # The first version also says how contracts ran before it.
            first = all(v.effective_from >= start for v in catalog.tariffs.get(tariff.id, ()))
            used, reached = {tariff.id}, accounts.c.billed_through >= ("" if first else str(start))
        elif isinstance(changed, IndexPublished) and (months := reach(catalog, changed, is_new)):
            used = users_of(catalog, changed.series)
            billed = select(bills.c.account).where(bills.c.month.between(*months))
            reached = accounts.c.account.in_(billed)
        else:
            return
        named = used | {each.id for _, each in catalog.revisions if each.general_id in used}
        holders = select(contracts.c.account).where(contracts.c.tariff.in_(named))
        self._mark(accounts.c.account.in_(holders), reached)
