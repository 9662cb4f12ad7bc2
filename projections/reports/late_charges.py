"""What each bill that was paid late has cost, after every recomputation."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Integer, Row, Text, exists, func, select

from domain.dates import month_of
from domain.messages import phrase, term
from projections.read_models.posting_kinds import POSTING_KINDS, kinds
from projections.read_models.source import Source
from projections.read_models.tables import bills, postings, totals
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows
from projections.reports.queries import matching, pieces, unindexed

KINDS = sorted(kinds(lambda kind: kind.revenue == "late_charges"))
Posted = Row[*tuple[Any, ...]]


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    """A bill's row stands where its first late charge does, so that the index gives the order."""
    c = postings.c
    query = select(c.position, c.account, c.bill).where(
        c.position <= source.position, *matching(c.account, filters.account)
    )
    if filters.tariff:
        query = query.where(_priced_by(filters.tariff))
    of_kind = unindexed(c.kind) if filters.account else c.kind
    months = select(totals.c.booked_month).where(totals.c.kind.in_(KINDS)).distinct()
    for month in filter(filters.covers, sorted(source.connection.execute(months).scalars())):
        for kind in KINDS:
            if after and (month, kind) < after[:2]:
                continue
            rest = after[2:] if after and (month, kind) == after[:2] else None
            these = query.where(of_kind == kind, c.booked_month == month)
            for piece in pieces(source, these, (c.position,), rest, largest=512):
                for position, values in _netted(source, piece):
                    if filters.tariff in (None, values[3]):
                        yield (month, kind, position), values


def _priced_by(tariff: str) -> ColumnElement[bool]:
    """Has the account a bill of that tariff in the month that the bill's id ends with?"""
    bill, end = postings.c.bill, func.length(postings.c.bill, type_=Integer)
    year, month = (func.substr(bill, end - back, n, type_=Text) for back, n in ((7, 4), (3, 2)))
    return exists().where(
        bills.c.month == year + "-" + month,
        bills.c.account == postings.c.account,
        bills.c.tariff == tariff,
    )


def _netted(source: Source, piece: Sequence[Posted]) -> list[tuple[int, tuple[Any, ...]]]:
    c, account_ids = postings.c, sorted({each.account for each in piece})
    # The kind is tested here: in the query it would draw the planner off the accounts' index.
    query = select(c.bill, c.position, c.kind, c.day, c.amount, c.tax).where(
        c.account.in_(account_ids), c.bill != ""
    )
    charges: dict[str, list[Posted]] = {}
    for row in sorted(source.connection.execute(query), key=lambda row: row.position):
        if row.kind in KINDS and row.position <= source.position:
            charges.setdefault(row.bill, []).append(row)
    ends = {each.bill: date.fromisoformat(each.bill.rpartition("-")[2]) for each in piece}
    tariffs = _tariffs(source, account_ids, set(ends.values()))
    found = []
    for position, account, bill in piece:
        posted, end = charges[bill], ends[bill]
        amount, tax = sum(each.amount for each in posted), sum(each.tax for each in posted)
        if posted[0].position == position and (amount or tax):
            issued_on = date.fromisoformat(posted[0].day)
            revised_on = date.fromisoformat(posted[-1].day) if posted[1:] else None
            subject = (account, bill, end, tariffs[account, str(end)], posted[-1].kind)
            found.append((position, (*subject, amount, tax, issued_on, revised_on)))
    return found


def _tariffs(source: Source, account_ids: list[str], ends: set[date]) -> dict[tuple[str, str], str]:
    query = select(bills.c.account, bills.c.period_end, bills.c.tariff).where(
        bills.c.month.in_(sorted(set(map(month_of, ends)))), bills.c.account.in_(account_ids)
    )
    return {(account, end): tariff for account, end, tariff in source.connection.execute(query)}


LATE_CHARGES = Report(
    "late-charges",
    term("report", "Late charges"),
    phrase("Which bills were paid late, and what did that cost the customer?"),
    (
        d.ACCOUNT,
        d.BILL,
        d.PERIOD_END,
        d.TARIFF,
        Column(
            "kind",
            term("column", "Kind"),
            words={kind: POSTING_KINDS[kind].title for kind in KINDS},
        ),
        d.AMOUNT,
        d.TAX,
        d.ISSUED_ON,
        Column("revised_on", term("column", "Revised on"), "date"),
    ),
    (*d.MONTHS, "tariff", "account"),
    _rows,
    key=(str, str, int),
)
