"""`verify`: the chain first, and then everything that derives from it."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import Connection, func, select

from domain.account.aggregate import STREAM_PREFIX
from domain.catalog.aggregate import CATALOG
from domain.errors import LedgerError
from ledger.audit.account_check import REBUILD, Checked, check_accounts
from ledger.audit.log_check import Finding, check_chain, check_end
from ledger.runs.batches import Runner
from ledger.store.schema import events, personal, snapshots
from ledger.store.view import View
from projections.read_models.rows import add_to_totals
from projections.read_models.tables import APPENDED, accounts, customers, tallies, totals
from projections.read_models.tallies import TALLIED, tally

ACCOUNTS_A_BATCH = 100
MOST_FINDINGS = 100


@dataclass(frozen=True, slots=True)
class Verification:
    """`position` and `head` are the last event's. `findings` holds the earliest hundred."""

    ok: bool
    position: int
    head: str
    first_bad_position: int | None
    findings: list[Finding]


def verify(runner: Runner, earlier_head: str | None) -> Verification:
    wanted = None if earlier_head is None else earlier_head.strip().lower()
    if wanted is not None and not re.fullmatch("[0-9a-f]{64}", wanted):
        raise LedgerError("A head is 64 hexadecimal digits, as an earlier `verify` printed it.")
    with runner.store.database.reading() as connection, _damage_readable(connection):
        view = runner.store.view_on(connection)
        broken = check_chain(connection, view.position, runner.progress, wanted)
        findings = _earliest([broken] if broken else [*check_end(view)] or _derived(runner, view))
    last = view.recorder.head
    first = findings[0].position if findings else None
    return Verification(not findings, last.position, str(last.hash), first, findings)


@contextmanager
def _damage_readable(connection: Connection) -> Iterator[None]:
    """A changed byte may no longer be UTF-8, and must still be found at its position."""
    driver = connection.connection.driver_connection
    if not isinstance(driver, sqlite3.Connection):
        yield
        return
    driver.text_factory = lambda stored: stored.decode(errors="replace")
    try:
        yield
    finally:
        driver.text_factory = str


def _earliest(findings: list[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda f: (f.position is None, f.position))[:MOST_FINDINGS]


def _derived(runner: Runner, view: View) -> list[Finding]:
    whole = Checked(events=len(view.catalog_entries()))
    batches = runner.map("Replaying", check_accounts, size=ACCOUNTS_A_BATCH, position=view.position)
    for _, checked in batches:
        whole.findings = _earliest(whole.findings + checked.findings)
        whole.events += checked.events
        whole.rows += checked.rows
        add_to_totals(whole.totals, [(*key, *sums) for key, sums in checked.totals.items()])
    return whole.findings + list(_check_whole(view, whole))


def _check_whole(view: View, whole: Checked) -> Iterator[Finding]:
    run = view.connection.execute
    if whole.events != view.position:
        known = select(STREAM_PREFIX + accounts.c.account)
        stray = (events.c.stream != CATALOG, events.c.stream.not_in(known))
        first = run(select(func.min(events.c.position)).where(*stray)).scalar()
        yield Finding(first, f"An account's row is missing from accounts. {REBUILD}")
        return
    for table in APPENDED:
        spare = run(select(func.count()).select_from(table)).scalar_one() - whole.rows[table.name]
        if spare > 0:
            yield Finding(None, f"{spare} row(s) in {table.name} follow from no event. {REBUILD}")
    for table in (customers, snapshots, personal):
        orphans = select(table.c.account).where(table.c.account.not_in(select(accounts.c.account)))
        if number := run(orphans.limit(1)).scalar():
            yield Finding(None, f"{table.name} has a row for {number}, which is no account.")
    if set(map(tuple, run(select(totals)))) != {(*k, *v) for k, v in whole.totals.items()}:
        yield Finding(None, f"The totals are not the sums of the bills and postings. {REBUILD}")
    if not whole.findings:  # a damaged row of `accounts` may hold anything
        each = select(*accounts.c[TALLIED]).execution_options(yield_per=1000)
        if set(map(tuple, run(select(tallies)))) != set(tally(run(each))):
            yield Finding(None, f"The tallies are not the counts of the accounts. {REBUILD}")
