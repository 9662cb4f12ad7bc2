"""The government's subsidy that was taken off bills, and is to be claimed."""

from collections import Counter, defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from domain.dates import Month
from domain.messages import phrase, term
from domain.tax import contained_tax
from projections.read_models.posting_kinds import kinds
from projections.read_models.source import Source
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, counted_off, yen
from projections.reports.queries import cubic_metres
from projections.reports.sums import Group, summed

PRICED = kinds(lambda kind: kind.priced)


class Claim(NamedTuple):
    """The subsidy of one month, tariff and rate. `net` is `amount` without its tax."""

    month: Month
    tariff: str
    rate: Decimal
    periods: int
    usage: Decimal
    amount: int
    net: int


def claims(source: Source, filters: Filters) -> list[Claim]:
    """The claims in order of month.

    What a closing moved to a later month is rounded with the month that it came from, so that
    closing changes no sum by a yen.
    """
    so_far = Counter[Group]()
    found: dict[Group, Counter[str]] = defaultdict(Counter)
    dimensions = ("tariff", "subsidy_rate", "tax_class", "moved_from")
    sums = summed(source, replace(filters, month_from=None), PRICED, *dimensions)
    for (month, tariff, rate, tax_rate, moved_from), measures in sums.items():
        if rate:
            own = (month if filters.by == d.BY_USE else moved_from or month, tariff, rate, tax_rate)
            into = found[month, tariff, rate, tax_rate]
            into.subtract(_yen(so_far[own], rate, tax_rate))
            so_far[own] += measures["litres"]
            into.update(
                _yen(so_far[own], rate, tax_rate),
                periods=measures["periods"],
                litres=measures["litres"],
            )
    return [
        Claim(
            month,
            tariff,
            Decimal(rate),
            s["periods"],
            cubic_metres(s["litres"]),
            s["amount"],
            s["net"],
        )
        for (month, tariff, rate, _), s in found.items()
        if filters.covers(month) and any(s.values())
    ]


def _yen(litres: int, rate: str, tax_rate: str) -> dict[str, int]:
    amount = int(cubic_metres(litres) * Decimal(rate))
    return {"amount": amount, "net": amount - contained_tax(amount, Decimal(tax_rate))}


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    return counted_off([*claims(source, filters)], after)


SUBSIDY = Report(
    "subsidy",
    term("report", "Subsidy"),
    phrase("How much subsidy is there to claim from the government?"),
    (
        d.MONTH,
        d.TARIFF,
        Column("rate", term("column", "Rate"), "decimal"),
        d.PERIODS,
        d.USAGE,
        yen("amount", term("column", "Subsidy amount")),
        d.NET,
    ),
    (*d.MONTHS, "tariff", "account", "by"),
    _rows,
    by=(d.BY_USE, d.BY_ISSUE),
)
