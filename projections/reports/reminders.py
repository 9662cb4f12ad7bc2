"""The reminders and notices of a supply stop that have been issued."""

from datetime import date

from sqlalchemy import func, select

from domain.messages import phrase, term
from projections.read_models.source import Source
from projections.read_models.tables import reminders
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen
from projections.reports.holders import names_of
from projections.reports.queries import day_or_none, matching, pieces, within

STAGES = {
    "reminder": term("reminder stage", "reminder"),
    "first_notice": term("reminder stage", "first notice of a stop"),
    "second_notice": term("reminder stage", "second notice of a stop"),
}


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    c = reminders.c
    query = select(
        c.issued_on, c.position, c.reminder, c.account, c.stage, c.amount, c.pay_by, c.stop_on
    ).where(
        c.position <= source.position,
        *within(func.substr(c.issued_on, 1, 7), filters),
        *matching(c.account, filters.account),
    )
    for piece in pieces(source, query, (c.issued_on, c.position), after):
        names = names_of(source, (row.account for row in piece))
        for row in piece:
            what = (row.reminder, row.account, names.get(row.account), row.stage)
            days = (date.fromisoformat(row.pay_by), day_or_none(row.stop_on))
            yield (
                (row.issued_on, row.position),
                (*what, date.fromisoformat(row.issued_on), row.amount, *days),
            )


REMINDERS = Report(
    "reminders",
    term("report", "Reminders"),
    phrase("Who has been reminded, and who has been told that supply will stop?"),
    (
        Column("reminder", term("column", "Reminder")),
        d.ACCOUNT,
        d.NAME,
        Column("stage", term("column", "Kind"), words=STAGES),
        d.ISSUED_ON,
        yen("amount", term("column", "Arrears")),
        Column("pay_by", term("column", "Pay by"), "date"),
        Column("stop_on", term("column", "Stop on"), "date"),
    ),
    (*d.MONTHS, "account"),
    _rows,
    key=(str, int),
)
