"""Reading long tables a piece at a time, by their keys."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, get_args

from sqlalchemy import ColumnElement, Row, Select, literal, select, tuple_

from domain.amounts import plain
from domain.dates import Month
from domain.tax import Untaxed
from projections.read_models.source import Source
from projections.read_models.tables import accounts, bills, totals
from projections.reports.definition import Filters, Key

# The first piece fills a usual page. Later ones grow, for a report that is read to its end.
FIRST_PIECE, LARGEST_PIECE = 128, 4096
FEW_ACCOUNTS = 1000


def pieces(
    source: Source,
    query: Select[*tuple[Any, ...]],
    key: Sequence[ColumnElement[Any]],
    after: Key | None,
    largest: int = LARGEST_PIECE,
) -> Iterator[Sequence[Row[*tuple[Any, ...]]]]:
    """The query's rows in the order of `key`, which must be its first columns."""
    size = min(FIRST_PIECE, largest)
    while True:
        onward = query
        if after:
            last = (literal(value, each.type) for value, each in zip(after, key, strict=True))
            onward = query.where(tuple_(*key) > tuple_(*last))
        found = source.connection.execute(onward.order_by(*key).limit(size)).all()
        if found:
            yield found
        if len(found) < size:
            return
        after, size = tuple(found[-1][: len(key)]), min(size * 2, largest)


def seek(
    source: Source,
    query: Select[*tuple[Any, ...]],
    key: Sequence[ColumnElement[Any]],
    after: Key | None,
) -> Iterator[Row[*tuple[Any, ...]]]:
    """The same as `pieces`, row by row."""
    for piece in pieces(source, query, key, after):
        yield from piece


def months_with(source: Source, *where: ColumnElement[bool]) -> list[Month]:
    """The months of use that have such rows by the end of the log, and so all that had before."""
    query = select(totals.c.month).where(*where).distinct().order_by(totals.c.month)
    return list(source.connection.execute(query).scalars())


def billed_months(source: Source) -> list[Month]:
    """The months with bills. Bills are keyed by month, so naming them all finds one account's."""
    return months_with(source, totals.c.kind == "bill")


def within(month: ColumnElement[Any], filters: Filters) -> list[ColumnElement[bool]]:
    """The conditions that keep a month within the filters' span."""
    first = [month >= filters.month_from] if filters.month_from else []
    return first + ([month <= filters.month_to] if filters.month_to else [])


def matching(column: ColumnElement[Any], value: str | None) -> list[ColumnElement[bool]]:
    """The condition for a filter, if it is set."""
    return [] if value is None else [column == value]


def unindexed(column: ColumnElement[str]) -> ColumnElement[str]:
    """The same text, hidden from a planner that would prefer its index to a better one."""
    return column + ""


def if_few(source: Source, account_ids: Select[str]) -> list[ColumnElement[bool]]:
    """Narrows bills to those accounts, if looking each one up is quicker than a search."""
    found = source.connection.execute(account_ids.limit(FEW_ACCOUNTS + 1)).scalars().all()
    return [bills.c.account.in_(found)] if len(found) <= FEW_ACCOUNTS else []


def changed_since(source: Source) -> ColumnElement[bool]:
    """Picks the rows of `accounts` that are newer than the position, and so say nothing of it."""
    return accounts.c.position > source.position


def cubic_metres(litres: int) -> Decimal:
    """Usage as a report shows it."""
    return plain(Decimal(litres) / 1000)


def day_or_none(text: str | None) -> date | None:
    """A stored day that may be absent."""
    return date.fromisoformat(text) if text else None


def rate_in(tax_class: str) -> Decimal | None:
    """The rate of a stored tax class, if it is a taxed one."""
    return None if tax_class in ("", *get_args(Untaxed)) else Decimal(tax_class)
