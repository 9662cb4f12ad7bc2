"""Reports that need the accounts themselves. Only likely ones are loaded, a few at a time."""

from collections.abc import Callable, Iterable
from typing import Any

from sqlalchemy import ColumnElement, select

from domain.account.aggregate import Account
from projections.read_models.customers import customer_on
from projections.read_models.source import Source
from projections.read_models.tables import accounts
from projections.reports import definition as d
from projections.reports.definition import Filters, Key, Paused, Rows
from projections.reports.queries import changed_since, matching, pieces

# What every such report starts with, and the filters that it takes.
WHO = (d.ACCOUNT, d.NAME, d.TARIFF)
FILTERS = ("tariff", "account", "on")
KEY = (str, int)
_PAST_ALL_FINDINGS = 2**31

Findings = Iterable[tuple[Any, ...]]


def latest_tariff(account: Account) -> str | None:
    contracts = account.state.agreement.contracts
    return contracts[-1].tariff if contracts else None


def walk(
    source: Source,
    filters: Filters,
    after: Key | None,
    *,
    likely: ColumnElement[bool],
    needing_history: Callable[[list[Account]], list[Account]],
    findings: Callable[[Account], Findings],
) -> Rows:
    """`likely` must hold for every account that has a finding, or the past would show more."""
    c = accounts.c
    if filters.tariff:
        likely &= c.tariff == filters.tariff
    query = select(c.account).where(
        likely | changed_since(source), *matching(c.account, filters.account)
    )
    if after:
        query = query.where(c.account >= after[0])
    scanned, last = 0, ""
    # In small pieces under a limit, so that a page loads few accounts that it does not show.
    largest = 20 if filters.scan_limit else 128
    for piece in pieces(source, query, (c.account,), None, largest):
        if filters.scan_limit and scanned >= filters.scan_limit:
            raise Paused((last, _PAST_ALL_FINDINGS))
        scanned, last = scanned + len(piece), piece[-1].account
        loaded = {each.account_id: each for each in source.load([row.account for row in piece])}
        wanted = [a for a in loaded.values() if filters.tariff in (None, latest_tariff(a))]
        again = needing_history([each for each in wanted if not each.complete])
        loaded |= {each.account_id: each for each in source.replay([a.account_id for a in again])}
        found = {each.account_id: list(findings(loaded[each.account_id])) for each in wanted}
        found = {number: rows for number, rows in found.items() if rows}
        details = source.details(list(found)) if found else {}
        for number, rows in found.items():
            account = loaded[number]
            who = (number, customer_on(account, details).name, latest_tariff(account))
            for place, row in enumerate(rows):
                if not after or (number, place) > after:
                    yield (number, place), (*who, *row)
