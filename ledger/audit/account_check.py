"""Checks a batch of accounts against a replay of their events."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from eventsourcing.domain import OriginatorVersionError
from sqlalchemy import Table, select

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.errors import Held
from domain.events.documents import BillIssued, SettlementIssued, SettlementLine, UnderchargeWaived
from domain.events.envelope import Entry
from domain.events.inputs import DetailsErased, Input, InputRetracted, PersonalInput
from domain.rating.periods import Rated
from ledger.audit.log_check import Finding
from ledger.store.bulk import chunks
from ledger.store.chain import details_digest
from ledger.store.schema import personal, snapshots
from ledger.store.snapshots import SNAPSHOT_SCHEMA, dump_snapshot
from ledger.store.view import View
from projections.read_models.customers import customer_row
from projections.read_models.rows import Row, Totals, account_row, add_to_totals, rows_for
from projections.read_models.tables import APPENDED, accounts, customers
from projections.settlement.differences import differences

REBUILD = "Run `rebuild`."


@dataclass(slots=True)
class Checked:
    findings: list[Finding] = field(default_factory=list)
    events: int = 0
    rows: Counter[str] = field(default_factory=Counter)
    totals: Totals = field(default_factory=dict)


def check_accounts(view: View, numbers: Sequence[str]) -> Checked:
    checked, rows, replayed = Checked(), defaultdict[str, list[Row]](list), {}
    catalog_positions = [entry.position for entry in view.catalog_entries()]
    for number, entries in view.streams(numbers):
        account = replayed[number] = Account.replay(number)
        checked.events += len(entries)
        checked.findings += _check_documents(view, account, entries, catalog_positions)
        for entry in account.history.entries:
            for table, row in rows_for(account, entry):
                rows[table].append((*row, entry.position))
    for table_ in APPENDED:
        checked.rows[table_.name] = len(rows[table_.name])
        checked.findings += _check_rows(view, table_, rows[table_.name])
    add_to_totals(checked.totals, [*rows["bills"], *rows["postings"]])
    checked.findings += _check_states(view, numbers, replayed)
    return checked


def _check_documents(
    view: View, account: Account, entries: list[Entry], catalog_positions: list[int]
) -> Iterator[Finding]:
    """Replays the account, and rates each document from what was known just before it."""
    unbilled: dict[date, Rated] = {}
    rated_with = -1
    for entry in entries:
        data, version = entry.data, bisect_left(catalog_positions, entry.position)
        if isinstance(data, BillIssued):
            if rated_with != version:
                unbilled = {
                    r.period.end: r for r in account.rate_unbilled(view.catalog_at(version))
                }
                rated_with = version
            # Due dates are left out: the holiday law can change after a bill is issued.
            right = unbilled.pop(data.period_end, None)
            if not right or (right.price, right.period.start) != (data.price, data.period_start):
                yield Finding(entry.position, f"Bill {data.bill} does not follow from its inputs.")
        elif isinstance(data, SettlementIssued | UnderchargeWaived):
            if not _follows(account, view.catalog_at(version), data):
                yield Finding(entry.position, "The settlement does not follow from its inputs.")
                if any(x.period_end not in (None, *account.history.bills) for x in data.lines):
                    return  # it names a bill that was never issued, and cannot be applied
        elif isinstance(data, Input | InputRetracted):
            rated_with = -1
        try:
            entry.mutate(account)
        except OriginatorVersionError:
            yield Finding(entry.position, f"An earlier event of {account.account_id} is missing.")
            return


def _follows(
    account: Account, catalog: Catalog, document: SettlementIssued | UnderchargeWaived
) -> bool:
    def figures(line: SettlementLine) -> tuple[object, ...]:
        gaps = (line.amount + line.waived, line.tax + line.waived_tax)
        return (line.subject, line.period_end, line.after, line.billed, line.rerated, *gaps)

    try:
        right = [figures(x) for x in differences(account, account.rate_all(catalog), date.min)]
    except Held:
        return False
    return all(figures(line) in right for line in document.lines)


def _check_rows(view: View, table: Table, expected: list[Row]) -> Iterator[Finding]:
    names = table.columns.keys()
    key = [(column, names.index(column.name)) for column in list(table.primary_key)[:2]]
    for some in chunks(expected, 2000):
        among = [column.in_({row[at] for row in some}) for column, at in key]
        stored = set(map(tuple, view.connection.execute(select(table).where(*among))))
        for row in some:
            if row not in stored:
                yield Finding(row[-1], f"Its row in {table.name} is missing or altered. {REBUILD}")


def _by_account(view: View, table: Table, numbers: Sequence[str]) -> dict[str, Row]:
    found = view.connection.execute(select(table).where(table.c.account.in_(numbers)))
    return {row.account: tuple(row) for row in found}


def _check_states(
    view: View, numbers: Sequence[str], replayed: dict[str, Account]
) -> Iterator[Finding]:
    cached, holders = _by_account(view, snapshots, numbers), _by_account(view, customers, numbers)
    sealed: dict[str, dict[str, bool]] = defaultdict(dict)
    for row in view.connection.execute(select(personal).where(personal.c.account.in_(numbers))):
        sealed[row.account][row.digest] = details_digest(row.salt, row.details) == row.digest
    details = view.details([number for number, intact in sealed.items() if all(intact.values())])
    for number, (*summary, position, marked) in _by_account(view, accounts, numbers).items():
        account = replayed.get(number)
        if position in range(view.position + 1, view.recorder.head.position + 1):
            continue  # written since this check began
        if account is None or not account.history.entries:
            yield Finding(None, f"Account {number} has a row but no events. {REBUILD}")
            continue
        last, snapshot = account.history.entries[-1].position, cached.get(number)
        wrong = {
            "row in accounts": (*summary, position) != (*account_row(account), last),
            "row in customers": holders.get(number) != customer_row(account, details),
            "snapshot": snapshot
            and snapshot[2] == SNAPSHOT_SCHEMA
            and (snapshot[1], snapshot[3]) != (account.version, dump_snapshot(account)),
            "mark for settlement": not marked and view.current and _differs(view, account),
        }
        for what in filter(wrong.get, wrong):
            yield Finding(last, f"The {what} of account {number} is not as replayed. {REBUILD}")
        yield from _check_details(account, sealed[number])


def _differs(view: View, account: Account) -> bool:
    try:
        return bool(differences(account, account.rate_all(view.catalog), date.min))
    except Held:
        return True


def _check_details(account: Account, intact: dict[str, bool]) -> Iterator[Finding]:
    expected: dict[str, int] = {}
    for entry in account.history.entries:
        if isinstance(entry.data, DetailsErased):
            expected = {}
        elif isinstance(entry.data, PersonalInput) and entry.data.personal:
            expected[entry.data.personal] = entry.position
    for digest, position in expected.items():
        if not intact.get(digest):
            yield Finding(
                position, "Its personal details are missing or altered. Restore a backup."
            )
    if intact.keys() - expected.keys():
        message = f"Account {account.account_id} has personal details that no event vouches for."
        yield Finding(account.history.entries[-1].position, message)
