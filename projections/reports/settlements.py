"""The lines of settlements, and the differences that were waived instead."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Row, func, select

from domain.events.documents import LinesIssued
from domain.messages import Message, phrase, term
from projections.read_models.source import Source
from projections.read_models.tables import settlement_lines
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen
from projections.reports.holders import names_of
from projections.reports.queries import day_or_none, matching, pieces, within

KIND = Column(
    "kind",
    term("column", "Kind"),
    words={"difference": term("status", "difference"), "uplift": term("status", "uplift")},
)
CAUSE = Column("cause", term("column", "Cause"), footnote=True)
BILLED = Column("billed", term("column", "Billed"), "yen")
RERATED = Column("rerated", term("column", "Rerated"), "yen")
FILTERS = (*d.MONTHS, "tariff", "account", "by")


def _lines(
    source: Source, filters: Filters, after: Key | None, which: ColumnElement[bool]
) -> Iterator[tuple[Row[*tuple[Any, ...]], Message, str | None]]:
    """Each stored line, with its cause and its account's holder."""
    c = settlement_lines.c
    # An uplift belongs to no one period, so it stays in the month of issue.
    used = func.substr(func.coalesce(c.period_end, c.issued_on), 1, 7)
    others = (column for column in c if column.name not in ("position", "line"))
    query = select(c.position, c.line, *others).where(
        which,
        c.position <= source.position,
        *within(used if filters.by == d.BY_USE else c.booked_month, filters),
        *matching(c.tariff, filters.tariff),
        *matching(c.account, filters.account),
    )
    for piece in pieces(source, query, (c.position, c.line), after, largest=512):
        entries = source.entries_at(sorted({row.position for row in piece}))
        names = names_of(source, (row.account for row in piece))
        for row in piece:
            issued = entries[row.position].data
            if not isinstance(issued, LinesIssued):
                raise TypeError(f"{issued.TYPE} has no settlement lines.")
            yield row, issued.lines[row.line].cause, names.get(row.account)


def _subject(line: Row[*tuple[Any, ...]]) -> tuple[Any, ...]:
    period_end = day_or_none(line.period_end)
    return line.account, line.kind, line.bill, period_end, line.tariff, line.billed, line.rerated


def _issued(source: Source, filters: Filters, after: Key | None) -> Rows:
    for line, cause, name in _lines(
        source, filters, after, settlement_lines.c.settlement.is_not(None)
    ):
        days = date.fromisoformat(line.issued_on), date.fromisoformat(line.due_on)
        rest = (line.amount, line.tax, *days, bool(line.time_barred), cause, name)
        yield (line.position, line.line), (line.settlement, *_subject(line), *rest)


def _waived(source: Source, filters: Filters, after: Key | None) -> Rows:
    for line, cause, name in _lines(source, filters, after, settlement_lines.c.waived != 0):
        rest = (line.waived, date.fromisoformat(line.issued_on), line.reason, cause, name)
        yield (line.position, line.line), (*_subject(line), *rest)


SUBJECT = (d.ACCOUNT, KIND, d.BILL, d.PERIOD_END, d.TARIFF, BILLED, RERATED)

SETTLEMENTS = Report(
    "settlements",
    term("report", "Settlements"),
    phrase("Which bills were put right afterwards, and why? The customer owes a positive amount."),
    (
        Column("settlement", term("column", "Settlement")),
        *SUBJECT,
        yen("amount", term("column", "Settled")),
        d.TAX,
        d.ISSUED_ON,
        d.DUE_ON,
        Column("time_barred", term("column", "Time barred"), "yes_no"),
        CAUSE,
        d.NAME,
    ),
    FILTERS,
    _issued,
    key=(int, int),
    by=(d.BY_ISSUE, d.BY_USE),
)

WAIVERS = Report(
    "waivers",
    term("report", "Waivers"),
    phrase("Which undercharges did we forgo, and why? A negative amount lapses an earlier waiver."),
    (
        *SUBJECT,
        yen("waived", term("column", "Waived")),
        Column("waived_on", term("column", "Waived on"), "date"),
        Column("reason", term("column", "Reason")),
        CAUSE,
        d.NAME,
    ),
    FILTERS,
    _waived,
    key=(int, int),
    by=(d.BY_ISSUE, d.BY_USE),
)
