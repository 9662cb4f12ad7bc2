"""Checks of the read models against the rows that the events give."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, func, select

from domain.messages import Message
from domain.receipt.aggregate import RECEIPT_PREFIX
from ledger.audit.findings import Checked, Finding, to_rebuild
from ledger.store.bulk import chunks
from ledger.store.schema import personal, resume_points, snapshots
from projections.read_models import tables
from projections.read_models.debit_totals import debit_totals_agree
from projections.read_models.posting_kinds import POSTING_KINDS
from projections.read_models.rows import Row, Totals, add_to_totals
from projections.read_models.tallies import TALLIED, tally

# These tables grow with every month. A check of recent events reads only the part of each in
# which their rows lie, and this is the column that tells it.
_PARTED_BY = {"bills": "month", "postings": "booked_month", "debit_requests": "request"}


def check_rows(connection: Connection, named: Iterable[tuple[str, Row]]) -> Checked:
    """Is each of these rows in its table? It also counts them, for `check_spare_rows`."""
    checked, by_table = Checked(), defaultdict[str, list[Row]](list)
    for name, row in named:
        by_table[name].append(row)
    for name, rows in by_table.items():
        table = tables.metadata.tables[name]
        checked.rows[name] = len(rows)
        checked.findings += _missing_rows(connection, table, rows)
        if column := _PARTED_BY.get(name):
            at = table.columns.keys().index(column)
            checked.touched[name, column] = {row[at] for row in rows}
    return checked


def _missing_rows(connection: Connection, table: Table, expected: list[Row]) -> Iterator[Finding]:
    names = table.columns.keys()
    key = [(column, names.index(column.name)) for column in list(table.primary_key)[:2]]
    for some in chunks(expected, 2000):
        among = [column.in_({row[at] for row in some}) for column, at in key]
        stored = set(map(tuple, connection.execute(select(table).where(*among)).all()))
        for row in some:
            if row not in stored:
                fault = Message(
                    "row_differs", "Its row in {table} is missing or altered.", table=table.name
                )
                yield to_rebuild(row[-1], fault)


def rows_by_account(
    connection: Connection, table: Table, ids: Sequence[str], *where: ColumnElement[bool]
) -> dict[str, list[Any]]:
    """These accounts' rows in a table. Each compares as a tuple, and has its columns by name."""
    found, at = defaultdict[str, list[Any]](list), table.columns.keys().index("account")
    if ids:
        for row in connection.execute(select(table).where(table.c.account.in_(ids), *where)).all():
            found[row[at]].append(row)
    return found


def check_spare_rows(connection: Connection, whole: Checked, since: int) -> Iterator[Finding]:
    """Does a table hold more rows than the events gave?"""
    for table in (*tables.APPENDED, tables.receipts):
        count = select(func.count()).select_from(table)
        if since:
            count = count.where(table.c.position > since)
            if table in (tables.bills, tables.debit_requests):
                count = count.where(_touched(whole, table))
        if (spare := connection.execute(count).scalar_one() - whole.rows[table.name]) > 0:
            fault = Message(
                "rows_without_event",
                "{count} row(s) in {table} follow from no event.",
                count=spare,
                table=table.name,
            )
            yield to_rebuild(None, fault)


def _touched(whole: Checked, table: Table) -> ColumnElement[bool]:
    column = _PARTED_BY[table.name]
    return table.c[column].in_(whole.touched.get((table.name, column), ()))


def check_orphans(connection: Connection) -> Iterator[Finding]:
    """Is anything kept for an account, or a receipt, that does not exist?"""
    accounts, receipts = tables.accounts, tables.receipts
    for table in (*tables.BY_ACCOUNT, snapshots, resume_points, personal):
        owner = table.c.account
        orphans = select(owner).where(~select(accounts).where(accounts.c.account == owner).exists())
        if table is personal:
            receipt = func.substr(owner, len(RECEIPT_PREFIX) + 1)
            its_receipt = select(receipts).where(receipts.c.receipt == receipt).exists()
            orphans = orphans.where(~(owner.startswith(RECEIPT_PREFIX) & its_receipt))
        if (account_id := connection.execute(orphans.limit(1)).scalar()) is not None:
            yield Finding(
                None,
                Message(
                    "row_without_account",
                    "{table} has a row for {account}, which is no account.",
                    table=table.name,
                    account=account_id,
                ),
            )


def check_sums(connection: Connection, whole: Checked, since: int) -> Iterator[Finding]:
    """Are the totals and the tallies the sums of the rows, which are known to be right?"""
    totals, bills, postings = tables.totals, tables.bills, tables.postings
    parts: dict[Table, list[ColumnElement[bool]]] = {bills: [], postings: [], totals: []}
    if since:
        months, booked = _touched(whole, bills), _touched(whole, postings)
        parts[bills], parts[postings] = [months], [postings.c.kind.in_(POSTING_KINDS), booked]
        of_bills = totals.c.month.in_(whole.touched.get(("bills", "month"), ()))
        of_others = totals.c.booked_month.in_(whole.touched.get(("postings", "booked_month"), ()))
        is_bill = totals.c.kind == "bill"
        parts[totals] = [(is_bill & of_bills) | (~is_bill & of_others)]
    sums: Totals = {}
    for table in (bills, postings):
        keys = table.c[tables.DIMENSIONS]
        query = select(*keys, *map(func.sum, table.c[tables.MEASURES])).group_by(*keys)
        add_to_totals(sums, map(tuple, connection.execute(query.where(*parts[table]))))
    stored = connection.execute(select(totals).where(*parts[totals]))
    if set(map(tuple, stored)) != {(*key, *figures) for key, figures in sums.items()}:
        yield to_rebuild(
            None, Message("totals_differ", "The totals are not the sums of the bills and postings.")
        )
    requests = whole.touched.get(("debit_requests", "request"), ()) if since else None
    if not debit_totals_agree(connection, requests):
        yield to_rebuild(
            None,
            Message(
                "debit_totals_differ",
                "The totals of the debit requests are not the sums of their debits.",
            ),
        )
    each = select(*tables.accounts.c[TALLIED]).execution_options(yield_per=1000)
    counted = set(tally(connection.execute(each)))
    if set(map(tuple, connection.execute(select(tables.tallies)))) != counted:
        yield to_rebuild(
            None, Message("tallies_differ", "The tallies are not the counts of the accounts.")
        )
