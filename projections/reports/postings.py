"""The documents and the money behind the journal, one by one."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import groupby, islice
from operator import attrgetter
from typing import Any, NamedTuple
from unicodedata import normalize

from sqlalchemy import ColumnElement, Row, Table, select

from domain.amounts import plain
from domain.dates import Month
from domain.errors import NotFound
from domain.events.documents import bill_id
from domain.messages import Message, phrase, term
from projections.read_models.posting_kinds import kinds
from projections.read_models.source import Source
from projections.read_models.tables import bills, postings, totals
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows
from projections.reports.entries import SUBSIDY_CLAIM, journal_entries
from projections.reports.holders import names_of
from projections.reports.journal import KIND
from projections.reports.queries import (
    cubic_metres,
    matching,
    rate_in,
    seek,
    unindexed,
    within,
)
from projections.reports.subsidy import PRICED
from projections.reports.sums import latest_booked_month

_ENTRY = re.compile(r"(J([0-9]{4})(0[1-9]|1[0-2])-[0-9]{1,4})(\.[0-9]{1,4})?")
_BOOKED = kinds(lambda kind: kind.against)
_NAMES_AT_ONCE = 256


class Wanted(NamedTuple):
    """Which postings to list. Those behind a subsidy `claim` are the ones that had a subsidy."""

    filters: Filters
    kinds: Sequence[str] = _BOOKED
    tax_class: str | None = None
    method: str | None = None
    claim: bool = False

    def conditions(self, table: Table) -> list[ColumnElement[bool]]:
        """What a row of bills, postings or totals must meet, but for its kind and account."""
        c = table.c
        return [
            *within(c.month if self.filters.by == d.BY_USE else c.booked_month, self.filters),
            *matching(c.tax_class, self.tax_class),
            *matching(c.method, self.method),
            *([c.subsidy_rate != ""] if self.claim else []),
        ]


class Item(NamedTuple):
    """What one document, or one movement of money, posted for one bill in one tax class."""

    key: Key
    account: str
    document: str
    bill: str
    day: str
    tax_class: str
    method: str
    position: int
    sums: Counter[str]


def _wanted(source: Source, filters: Filters) -> Wanted:
    """The postings of the months asked for, or those behind an entry or a line of the journal."""
    if filters.entry is None:
        return Wanted(filters)
    if given := _ENTRY.fullmatch(normalize("NFKC", filters.entry).strip().upper()):
        month = f"{given[2]}-{given[3]}"
        narrowed = replace(filters, month_from=month, month_to=month)
        for entry in journal_entries(source, narrowed):
            line = entry.lines().get(given[0])
            if entry.id == given[1] and (line or not given[4]):
                if not filters.covers(month):
                    return Wanted(narrowed, ())
                if entry.kind == SUBSIDY_CLAIM:
                    return Wanted(narrowed, PRICED, claim=True)
                return Wanted(
                    narrowed, [entry.kind], entry.tax_class, line.method if line else None
                )
    raise NotFound(
        Message(
            "no_such_entry",
            "The journal has no entry or line {entry}. Give one as `report journal` shows it, "
            "such as J202603-1 or J202603-1.2.",
            entry=filters.entry[:40],
        )
    )


def _sums(row: Row[*tuple[Any, ...]]) -> Counter[str]:
    # In thousandths of a yen a m³ times litres, so that the sum stays whole.
    subsidy = int(Decimal(row.subsidy_rate or 0) * 1000) * row.litres
    return Counter(amount=row.amount, tax=row.tax, litres=row.litres, subsidy=subsidy)


def _own(source: Source, wanted: Wanted, table: Table) -> list[ColumnElement[bool]]:
    whose = matching(table.c.account, wanted.filters.account)
    return [table.c.position <= source.position, *whose, *wanted.conditions(table)]


def _bills(
    source: Source, wanted: Wanted, booked: Month, months: list[Month], after: Key | None
) -> Iterator[Item]:
    c = bills.c
    figures = (c.tax_class, c.position, c.amount, c.tax, c.litres, c.subsidy_rate)
    query = select(c.account, c.period_end, *figures).where(
        c.booked_month == booked, *_own(source, wanted, bills)
    )
    for month in months:
        if not after or month >= str(after[0]):
            rest = after[1:] if after and month == after[0] else None
            for row in seek(source, query.where(c.month == month), (c.account, c.period_end), rest):
                bill, key = (
                    bill_id(row.account, date.fromisoformat(row.period_end)),
                    (month, row.account, row.period_end),
                )
                yield Item(
                    key,
                    row.account,
                    bill,
                    bill,
                    row.period_end,
                    row.tax_class,
                    "",
                    row.position,
                    _sums(row),
                )


def _postings(
    source: Source, wanted: Wanted, booked: Month, kind: str, after: Key | None
) -> Iterator[Item]:
    """A settlement posts a period out and in again, so each event's rows are netted."""
    c = postings.c
    labels = (c.account, c.document, c.bill, c.day, c.tax_class, c.method)
    query = select(c.position, c.line, *labels, c.amount, c.tax, c.litres, c.subsidy_rate).where(
        (unindexed(c.kind) if wanted.filters.account else c.kind) == kind,
        c.booked_month == booked,
        *_own(source, wanted, postings),
    )
    if after and str(after[0]).isdecimal() and len(str(after[0])) == 18:
        query = query.where(c.position >= int(after[0]))
    for position, rows in groupby(
        seek(source, query, (c.position, c.line), None), attrgetter("position")
    ):
        netted: dict[tuple[str, str, str, str, str, str], Counter[str]] = defaultdict(Counter)
        for x in rows:
            netted[x.account, x.document, x.bill, x.day, x.tax_class, x.method].update(_sums(x))
        for place, (label, sums) in enumerate(netted.items()):
            key = (f"{position:018}", f"{place:06}", "")
            if not after or key > after:
                yield Item(key, *label, position, sums)


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    wanted, t = _wanted(source, filters), totals.c
    query = select(t.booked_month, t.kind, t.month).where(
        t.kind.in_(wanted.kinds), *wanted.conditions(totals)
    )
    used: dict[tuple[Month, int], list[Month]] = defaultdict(list)
    for booked, kind, month in sorted(source.connection.execute(query.distinct())):
        used[booked, _BOOKED.index(kind)].append(month)
    for group, months in sorted(used.items()):
        if after and group < after[:2]:
            continue
        booked, kind = group[0], _BOOKED[group[1]]
        rest = after[2:] if after and group == after[:2] else None
        found = (
            _bills(source, wanted, booked, months, rest)
            if kind == "bill"
            else _postings(source, wanted, booked, kind, rest)
        )
        counted = ("subsidy",) if wanted.claim else ("amount", "tax")
        items = (each for each in found if any(each.sums[name] for name in counted))
        while some := list(islice(items, _NAMES_AT_ONCE)):
            names = names_of(source, (each.account for each in some))
            for each in some:
                who = (each.account or None, names.get(each.account))
                yield (*group, *each.key), (*who, booked, kind, *_values(each, wanted.claim))


def _values(item: Item, claim: bool) -> tuple[Any, ...]:
    sums = item.sums
    what = (item.document or None, item.bill or None, date.fromisoformat(item.day))
    how = (item.method or None, rate_in(item.tax_class))
    if claim:
        subsidy = plain(Decimal(sums["subsidy"]) / 1_000_000)
        return *what, *how, None, None, None, cubic_metres(sums["litres"]), subsidy, item.position
    yen = (sums["amount"], sums["tax"], sums["amount"] - sums["tax"])
    return *what, *how, *yen, None, None, item.position


POSTINGS = Report(
    "postings",
    term("report", "Postings"),
    phrase("Which bills, settlements and payments make up a line of the journal?"),
    (
        d.ACCOUNT,
        d.NAME,
        Column("booked_month", term("column", "Booked in"), "month"),
        KIND,
        Column("document", term("column", "Document or reference")),
        d.BILL,
        Column("date", term("column", "Date"), "date"),
        Column("method", term("column", "Method"), names="value"),
        d.TAX_RATE,
        d.AMOUNT,
        d.TAX,
        d.NET,
        d.USAGE,
        Column("subsidy", term("column", "Subsidy amount"), "decimal", summed=True),
        d.POSITION,
    ),
    ("entry", *d.MONTHS, "account", "by"),
    _rows,
    key=(str, int, str, str, str),
    by=(d.BY_ISSUE, d.BY_USE),
    latest=latest_booked_month,
)
