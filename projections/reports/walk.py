"""Reports that need the accounts themselves. Only likely ones are loaded, a few at a time."""

from collections.abc import Callable, Iterable
from typing import Any

from sqlalchemy import ColumnElement, select

from domain.account.aggregate import Account
from projections.read_models.customers import customer_on
from projections.read_models.source import LATEST, Source, Start
from projections.read_models.tables import accounts
from projections.reports import definition as d
from projections.reports.definition import Filters, Key, Paused, Rows
from projections.reports.queries import changed_since, matching, pieces

# What every such report starts with, and the filters that it takes.
WHO = (d.ACCOUNT, d.NAME, d.TARIFF)
FILTERS = ("tariff", "account", "on")
KEY = (str, int)
_PAST_ALL_FINDINGS = 2**61

Findings = Iterable[tuple[Any, ...]]


def latest_tariff(account: Account) -> str | None:
    """The tariff of the account's last contract."""
    contracts = account.state.agreement.contracts
    return contracts[-1].tariff if contracts else None


def account_pieces(
    source: Source, filters: Filters, after: Key | None, which: ColumnElement[bool]
) -> Iterable[list[str]]:
    """These accounts' ids in order, from that of a key on. Raises Paused at the scan limit."""
    c = accounts.c
    query = select(c.account).where(which, *matching(c.account, filters.account))
    if after:
        query = query.where(c.account >= after[0])
    scanned, last = 0, ""
    # In small pieces under a limit, so that a page loads few accounts that it does not show.
    for piece in pieces(source, query, (c.account,), None, 20 if filters.scan_limit else 128):
        if filters.scan_limit and scanned >= filters.scan_limit:
            raise Paused((last, _PAST_ALL_FINDINGS))
        scanned, last = scanned + len(piece), piece[-1].account
        yield [row.account for row in piece]


def walk(
    source: Source,
    filters: Filters,
    after: Key | None,
    *,
    likely: ColumnElement[bool],
    findings: Callable[[Account], Findings],
    start: Start = LATEST,
) -> Rows:
    """One row for each finding of each account, after the columns of WHO.

    Only the accounts whose summary is `likely` are loaded, so that must hold for every account that
    has a finding. `findings` runs as a job of the loader, and may raise NeedsHistory.
    """
    if filters.tariff:
        likely &= accounts.c.tariff == filters.tariff

    def job(account: Account) -> list[tuple[Any, ...]]:
        return list(findings(account)) if filters.tariff in (None, latest_tariff(account)) else []

    for ids in account_pieces(source, filters, after, likely | changed_since(source)):
        found = {x.account_id: (x, rows) for x, rows in source.work_on(ids, job, start) if rows}
        details = source.details(list(found)) if found else {}
        for account_id, (account, rows) in sorted(found.items()):
            who = (account_id, customer_on(account, details).name, latest_tariff(account))
            for place, row in enumerate(rows):
                if not after or (account_id, place) > after:
                    yield (account_id, place), (*who, *row)
