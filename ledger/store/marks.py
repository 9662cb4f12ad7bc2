"""Marking the accounts that a change of tariff or index reaches, and clearing the mark."""

from collections.abc import Collection, Iterable
from datetime import date

from sqlalchemy import ColumnElement, Connection, or_, select, update

from domain.catalog.aggregate import Catalog
from domain.catalog.index_rules import users_of
from domain.dates import Month, first_day
from domain.events.base import InputRetracted
from domain.events.catalog import IndexPublished, TariffPublished
from domain.events.envelope import Entry
from projections.read_models.tables import accounts, bills, contracts, past_bills


def mark(connection: Connection, since: date, *where: ColumnElement[bool]) -> None:
    """Notes that these accounts' periods from a day on may need a settlement."""
    marked, day = accounts.c.unsettled_from, since.isoformat()
    later = or_(marked.is_(None), marked > day)
    connection.execute(update(accounts).where(later, *where).values(unsettled_from=day))


def clear_marks(connection: Connection, account_ids: Collection[str]) -> None:
    """Notes that these accounts are settled."""
    marked = (accounts.c.account.in_(account_ids), accounts.c.unsettled_from.is_not(None))
    connection.execute(update(accounts).where(*marked).values(unsettled_from=None))


def mark_reached(
    connection: Connection, before: Catalog, after: Catalog, entries: Iterable[Entry]
) -> None:
    """Marks everyone whose bills can change with the entries between two catalogs."""
    past_months: list[Month] = []
    for entry in entries:
        changed, is_new = entry.data, not entry.origin.corrects
        if isinstance(changed, InputRetracted):
            changed, is_new = before.inputs.get(changed.key, changed), False
        if isinstance(changed, TariffPublished):
            since = after.first_day_reached(changed.tariff)
            billed = accounts.c.billed_through >= since.isoformat()
            mark(connection, since, billed, _on_tariffs(after, {changed.tariff.id}))
        elif isinstance(changed, IndexPublished):
            # Unlike our own bills, a past bill may have waited for a new value to be priced.
            past_months += after.months_reached(changed, is_new=False) or ()
            if months := after.months_reached(changed, is_new):
                read = select(bills.c.account).where(bills.c.month.between(*months))
                users = _on_tariffs(after, users_of(after, changed.series))
                mark(connection, first_day(months[0]), accounts.c.account.in_(read), users)
    if past_months:
        first, last = min(past_months), max(past_months)
        read = select(past_bills.c.account).where(past_bills.c.month.between(first, last))
        mark(connection, first_day(first), accounts.c.account.in_(read))


def _on_tariffs(catalog: Catalog, tariff_ids: set[str]) -> ColumnElement[bool]:
    """The accounts that ever held one of these tariffs, or one that falls back on it."""
    named = tariff_ids | {x.id for _, x in catalog.revisions if x.general_id in tariff_ids}
    return accounts.c.account.in_(select(contracts.c.account).where(contracts.c.tariff.in_(named)))
