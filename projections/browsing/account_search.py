"""Finding accounts by anything that a caller may know, and by what they wait for."""

from dataclasses import dataclass
from datetime import date
from typing import Literal
from unicodedata import normalize

from sqlalchemy import ColumnElement, select

from projections.read_models.customers import folded
from projections.read_models.source import Source
from projections.read_models.tables import accounts, customers

Only = Literal["unbilled", "unsettled", "overdue"]
_LAST_CHARACTER = "\U0010ffff"


@dataclass(frozen=True, slots=True)
class Found:
    """One account in the results of a search."""

    account: str
    name: str | None
    address: str | None
    supply_point: str | None
    tariff: str | None
    billed_through: date | None
    balance: int
    closed: bool


def waiting(only: Only, on: date) -> ColumnElement[bool]:
    """Picks the rows of `accounts` that wait for a bill, a settlement or an overdue payment."""
    return {
        "unbilled": accounts.c.to_bill <= str(on),
        "unsettled": accounts.c.unsettled_from.is_not(None),
        "overdue": (accounts.c.oldest_due < str(on)) & (accounts.c.balance > 0),
    }[only]


def find_accounts(
    source: Source, text: str, only: Only | None, on: date, after: str, limit: int
) -> list[Found]:
    """The accounts whose id starts with the text, or whose details or meters contain it."""
    a, c, run = accounts.c, customers.c, source.connection.execute
    wanted = [waiting(only, on)] if only else []
    start = normalize("NFKC", text).strip()
    by_id = select(a.account).where(
        a.account > after if after >= start else a.account >= start,
        a.account.between(start, start + _LAST_CHARACTER),
    )
    ids = set(run(by_id.where(*wanted).order_by(a.account).limit(limit)).scalars())
    if part := folded(text):
        named = select(c.account).where(c.account > after, c.search.contains(part, autoescape=True))
        if wanted:
            named = named.where(select(a.account).where(a.account == c.account, *wanted).exists())
        ids.update(run(named.order_by(c.account).limit(limit)).scalars())
    who = (a.account, c.name, c.address, c.supply_point, a.tariff)
    rows = (
        select(*who, a.billed_through, a.balance, a.closed)
        .outerjoin(customers, c.account == a.account)
        .where(a.account.in_(sorted(ids)[:limit]))
        .order_by(a.account)
    )
    return [
        Found(
            account_id,
            name,
            address,
            point,
            tariff,
            day and date.fromisoformat(day),
            owed,
            bool(end),
        )
        for account_id, name, address, point, tariff, day, owed, end in run(rows)
    ]
