"""Every bill as it was issued, and what has been settled on it since."""

from datetime import date
from decimal import Decimal

from sqlalchemy import ColumnElement, func, select

from domain.events.documents import bill_id
from domain.messages import phrase, term
from projections.read_models.source import Source
from projections.read_models.tables import bills, contracts, settlement_lines, totals
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen
from projections.reports.queries import cubic_metres, if_few, matching, months_with, seek


def _whose(source: Source, filters: Filters) -> list[ColumnElement[bool]]:
    if filters.account or not filters.tariff:
        return matching(bills.c.account, filters.account)
    falling_back = {t.id for _, t in source.catalog.revisions if t.general_id == filters.tariff}
    named = contracts.c.tariff.in_(sorted({filters.tariff, *falling_back}))
    return if_few(source, select(contracts.c.account).where(named))


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    b, lines = bills.c, settlement_lines.c
    settled = select(func.coalesce(func.sum(lines.amount), 0)).where(
        lines.account == b.account,
        lines.period_end == b.period_end,
        lines.position <= source.position,
    )
    query = select(
        *(b.account, b.period_end, b.period_start, b.litres, b.estimated),
        *(b.tariff, b.tariff_class, b.band, b.discount, b.discount_amount),
        *(b.amount, b.tax, b.tax_rate, b.issued_on, b.due_on, settled.scalar_subquery()),
    ).where(
        b.position <= source.position,
        *matching(b.tariff, filters.tariff),
        *_whose(source, filters),
    )
    day = date.fromisoformat
    priced = (totals.c.kind == "bill", *matching(totals.c.tariff, filters.tariff))
    for month in filter(filters.covers, months_with(source, *priced)):
        if after and month < str(after[0]):
            continue
        rest = after[1:] if after and month == after[0] else None
        for row in seek(source, query.where(b.month == month), (b.account, b.period_end), rest):
            account, end, start, litres, estimated, tariff, *labels = row[:9]
            discount_amount, total, tax, rate, issued_on, due_on, since = row[9:]
            yield (
                (month, account, end),
                (
                    *(bill_id(account, day(end)), account, day(start), day(end)),
                    *(cubic_metres(litres), bool(estimated), tariff),
                    *(label or None for label in labels),
                    *(discount_amount, total, tax, Decimal(rate)),
                    *(day(issued_on), day(due_on), int(since)),
                ),
            )


BILLS = Report(
    "bills",
    term("report", "Bills"),
    phrase("Every bill as issued, with the sum of its later settlements."),
    (
        d.BILL,
        d.ACCOUNT,
        d.PERIOD_START,
        d.PERIOD_END,
        d.USAGE,
        Column("estimated", term("column", "Estimated"), "yes_no"),
        d.TARIFF,
        d.CLASS,
        d.BAND,
        d.DISCOUNT,
        yen("discount_amount", term("column", "Discount amount")),
        yen("total", term("column", "Amount billed")),
        d.TAX,
        d.TAX_RATE,
        d.ISSUED_ON,
        d.DUE_ON,
        yen("settled", term("column", "Settled")),
    ),
    (*d.MONTHS, "tariff", "account"),
    _rows,
    key=(str, str, str),
)
