"""Read models, snapshots and resume points, made anew from the events."""

from collections import defaultdict
from datetime import date
from functools import partial
from typing import NamedTuple

from sqlalchemy import Connection, delete, select

from domain.account.aggregate import Account
from domain.account.record import STREAM_PREFIX
from domain.catalog.aggregate import Catalog
from domain.dates import add_months, month_of
from domain.events.documents import BillIssued, LateChargeIssued
from domain.events.envelope import Entry
from domain.messages import phrase
from domain.receipt.aggregate import RECEIPT_PREFIX
from ledger.store.bulk import chunks, insert_rows
from ledger.store.loader import RESUMABLE_MONTHS
from ledger.store.schema import events, resume_points, snapshots
from ledger.store.snapshots import dump_snapshot
from ledger.store.writer import AccountState, Writer, resume_point
from ledger.support.progress import Progress, bulk_work
from projections.read_models import tables
from projections.read_models.rows import Row, account_row, receipt_row, receipt_rows, rows_for
from projections.read_models.source import HISTORY
from projections.settlement.settle import awaits_settlement

STREAMS_A_BATCH = 100


class Projected(NamedTuple):
    """All that one account's events come to. The rows have their positions."""

    rows: list[tuple[str, Row]]
    state: AccountState
    points: list[Row]


def projected(account: Account, entries: list[Entry], catalog: Catalog) -> Projected:
    """Applies every event to a blank account, and gathers what is kept of it."""
    rows, points = [], {}
    billed = [each.data.period_end for each in entries if isinstance(each.data, BillIssued)]
    kept_from = add_months(month_of(max(billed)), -RESUMABLE_MONTHS) if billed else ""
    for entry in entries:
        entry.mutate(account)
        for table, row in rows_for(account, entry, catalog.first_open_month(entry.position)):
            rows.append((table, (*row, entry.position)))
        data, day = entry.data, account.state.billed_through
        of_a_bill = isinstance(data, BillIssued) or (
            isinstance(data, LateChargeIssued) and data.issued_with
        )
        if of_a_bill and month_of(day) >= kept_from and (text := dump_snapshot(account)):
            points[month_of(day)] = resume_point(
                account.account_id, day.isoformat(), account.version, entry.position, text
            )
    account.unsettled_from = date.min if awaits_settlement(account, catalog) else None
    state = AccountState(account_row(account), entries[-1].position, dump_snapshot(account))
    return Projected(rows, state, list(points.values()))


def project_all(writer: Writer, progress: Progress) -> int:
    """Replaces all that is derived from the events. Returns the number of accounts."""
    for table in (*tables.metadata.sorted_tables, snapshots, resume_points):
        writer.connection.execute(delete(table))
    account_ids = stream_ids(writer.connection, STREAM_PREFIX)
    with bulk_work():
        for done, batch in enumerate(chunks(account_ids, STREAMS_A_BATCH)):
            progress(phrase("Rebuilding"), done * STREAMS_A_BATCH, len(account_ids))
            _project_accounts(writer, batch)
        for batch in chunks(stream_ids(writer.connection, RECEIPT_PREFIX), STREAMS_A_BATCH):
            _project_receipts(writer, batch)
    return len(account_ids)


def stream_ids(connection: Connection, prefix: str) -> list[str]:
    """The id of every account, or of every receipt, as the log itself has them."""
    streams = select(events.c.stream).where(events.c.stream.startswith(prefix)).distinct()
    return sorted(each.removeprefix(prefix) for each in connection.execute(streams).scalars())


def _project_accounts(writer: Writer, account_ids: list[str]) -> None:
    catalog, rows = writer.catalog, defaultdict[str, list[Row]](list)
    done = list(writer.work_through(account_ids, partial(projected, catalog=catalog), HISTORY))
    for _, each in done:
        for table, row in each.rows:
            rows[table].append(row)
    writer.append_rows(rows)
    writer.replace_states([each.state for _, each in done])
    insert_rows(writer.connection, resume_points, [row for _, each in done for row in each.points])
    writer.save_customers([account for account, _ in done], writer.details(account_ids))


def _project_receipts(writer: Writer, receipt_ids: list[str]) -> None:
    catalog, rows, states = writer.catalog, defaultdict[str, list[Row]](list), []
    for receipt in writer.receipts(receipt_ids):
        for entry in receipt.entries:
            open_month = catalog.first_open_month(entry.position)
            for table, row in receipt_rows(receipt, entry, open_month):
                rows[table].append((*row, entry.position))
        states.append((*receipt_row(receipt), receipt.entries[-1].position))
    writer.append_rows(rows)
    insert_rows(writer.connection, tables.receipts, states)
