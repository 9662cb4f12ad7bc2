"""Every bill as it was issued, and what has been settled on it since."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from sqlalchemy import ColumnElement, Row, exists, func, select

from domain.events.documents import bill_id
from domain.messages import phrase, term
from projections.read_models.source import Source
from projections.read_models.tables import bills, contracts, settlement_lines, totals
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen
from projections.reports.holders import names_of
from projections.reports.queries import (
    billed_months,
    cubic_metres,
    if_few,
    matching,
    months_with,
    pieces,
)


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
        *(b.tariff, b.tariff_class, b.band, b.discount, b.total_discount),
        *(b.total, b.total_tax, b.tax_class, b.issued_on, b.due_on, b.other_charges),
        settled.scalar_subquery().label("settled"),
    ).where(
        b.position <= source.position,
        *matching(b.tariff, filters.tariff),
        *_whose(source, filters),
    )
    priced = (totals.c.kind == "bill", *matching(totals.c.tariff, filters.tariff))
    for month in filter(filters.covers, months_with(source, *priced)):
        if after and month < str(after[0]):
            continue
        rest = after[1:] if after and month == after[0] else None
        for piece in pieces(source, query.where(b.month == month), (b.account, b.period_end), rest):
            names = names_of(source, (row.account for row in piece))
            for row in piece:
                yield (month, row.account, row.period_end), _values(row, names.get(row.account))


def _values(row: Row[*tuple[Any, ...]], name: str | None) -> tuple[Any, ...]:
    day = date.fromisoformat
    end = day(row.period_end)
    return (
        *(bill_id(row.account, end), row.account, day(row.period_start), end),
        *(cubic_metres(row.litres), bool(row.estimated), row.tariff),
        *(row.tariff_class or None, row.band or None, row.discount or None),
        *(row.total_discount, row.total, row.total_tax, Decimal(row.tax_class)),
        *(day(row.issued_on), day(row.due_on), int(row.settled), row.other_charges, name),
    )


def _totals(source: Source, filters: Filters) -> Mapping[str, int | Decimal] | None:
    if (
        filters.account
        or filters.tariff
        or filters.month_from != filters.month_to
        or not filters.month_to
    ):
        return None
    b, lines, month = bills.c, settlement_lines.c, filters.month_to
    ours = (b.month == month, b.position <= source.position)
    figures = (b.litres, b.total_discount, b.total, b.total_tax, b.other_charges)
    found = source.connection.execute(select(*map(func.sum, figures)).where(*ours)).one()
    litres, *yen = (int(each or 0) for each in found)
    settled = select(func.sum(lines.amount)).where(
        lines.position <= source.position,
        lines.period_end.startswith(month),
        exists().where(*ours, b.account == lines.account, b.period_end == lines.period_end),
    )
    return {
        "usage": cubic_metres(litres),
        **dict(zip(("discount_amount", "total", "tax", "other_charges"), yen, strict=True)),
        "settled": int(source.connection.scalar(settled) or 0),
    }


BILLS = Report(
    "bills",
    term("report", "Bills"),
    phrase("What was each customer billed, and has that been settled since?"),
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
        replace(d.OTHER_CHARGES, beside="discount_amount"),
        d.NAME,
    ),
    (*d.MONTHS, "tariff", "account"),
    _rows,
    key=(str, str, str),
    latest=lambda source: max(billed_months(source), default=None),
    totals=_totals,
)
