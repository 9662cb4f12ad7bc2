"""The lines of settlements, and the differences that were waived instead."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Row, func, select

from domain.messages import phrase, term
from projections.read_models.source import Source
from projections.read_models.tables import settlement_lines
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen
from projections.reports.queries import day_or_none, matching, seek, within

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
) -> Iterator[Row[*tuple[Any, ...]]]:
    c = settlement_lines.c
    # An uplift belongs to no one period, so it stays in the month of issue.
    day = func.coalesce(c.period_end, c.issued_on) if filters.by == d.BY_USE else c.issued_on
    others = (column for column in c if column.name not in ("position", "line"))
    query = select(c.position, c.line, *others).where(
        which,
        c.position <= source.position,
        *within(func.substr(day, 1, 7), filters),
        *matching(c.tariff, filters.tariff),
        *matching(c.account, filters.account),
    )
    return seek(source, query, (c.position, c.line), after)


def _subject(line: Row[*tuple[Any, ...]]) -> tuple[Any, ...]:
    period_end = day_or_none(line.period_end)
    return line.account, line.kind, line.bill, period_end, line.tariff, line.billed, line.rerated


def _issued(source: Source, filters: Filters, after: Key | None) -> Rows:
    for line in _lines(source, filters, after, settlement_lines.c.settlement.is_not(None)):
        days = date.fromisoformat(line.issued_on), date.fromisoformat(line.due_on)
        rest = (line.amount, line.tax, *days, bool(line.time_barred), line.cause)
        yield (line.position, line.line), (line.settlement, *_subject(line), *rest)


def _waived(source: Source, filters: Filters, after: Key | None) -> Rows:
    for line in _lines(source, filters, after, settlement_lines.c.waived != 0):
        rest = (line.waived, date.fromisoformat(line.issued_on), line.reason, line.cause)
        yield (line.position, line.line), (*_subject(line), *rest)


SUBJECT = (d.ACCOUNT, KIND, d.BILL, d.PERIOD_END, d.TARIFF, BILLED, RERATED)

SETTLEMENTS = Report(
    "settlements",
    term("report", "Settlements"),
    phrase("Each line of each settlement. A positive amount is owed by the customer."),
    (
        Column("settlement", term("column", "Settlement")),
        *SUBJECT,
        yen("amount", term("column", "Settled")),
        d.TAX,
        d.ISSUED_ON,
        d.DUE_ON,
        Column("time_barred", term("column", "Time barred"), "yes_no"),
        CAUSE,
    ),
    FILTERS,
    _issued,
    key=(int, int),
    by=(d.BY_ISSUE, d.BY_USE),
)

WAIVERS = Report(
    "waivers",
    term("report", "Waivers"),
    phrase("Undercharges that were not charged. A negative amount lapses an earlier waiver."),
    (
        *SUBJECT,
        yen("waived", term("column", "Waived")),
        Column("waived_on", term("column", "Waived on"), "date"),
        Column("reason", term("column", "Reason")),
        CAUSE,
    ),
    FILTERS,
    _waived,
    key=(int, int),
    by=(d.BY_ISSUE, d.BY_USE),
)
