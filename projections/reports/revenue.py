"""What was charged, by month: revenue, tax, discounts and the subsidy."""

from collections import Counter, defaultdict
from decimal import Decimal

from domain.tax import contained_tax
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, counted_off, yen
from projections.reports.queries import cubic_metres
from projections.reports.sums import CHARGES, PRICED, Group, summed
from projections.source import Source

FILTERS = (*d.MONTHS, "tariff", "account", "by")
NET, TOTAL = yen("net", "税抜金額"), yen("total", "税込金額")

_COLUMN_OF_KIND = {"bill": "billed", "late_price": "late_charges", "interest": "late_charges"}


def _by_kind(sums: dict[Group, Counter[str]], measure: str) -> dict[Group, Counter[str]]:
    """Merges groups that differ only in their last part, the kind, and splits one measure by it."""
    merged: dict[Group, Counter[str]] = defaultdict(Counter)
    for (*group, kind), measures in sums.items():
        into = merged[tuple(group)]
        into.update(measures)
        into[_COLUMN_OF_KIND.get(kind, "settled")] += measures[measure]
        into["waived"] -= measures[measure] if kind == "waiver" else 0
    return merged


def _revenue(source: Source, filters: Filters, after: Key | None) -> Rows:
    sums = summed(source, filters, CHARGES, "tariff", "tariff_class", "band", "kind")
    rows = [
        (
            *(label or None for label in group),
            *(s["periods"], cubic_metres(s["litres"])),
            *(s["billed"], s["settled"], s["late_charges"]),
            *(s["amount"], s["tax"], s["amount"] - s["tax"], s["waived"]),
        )
        for group, s in _by_kind(sums, "amount").items()
    ]
    return counted_off(rows, after)


def _tax(source: Source, filters: Filters, after: Key | None) -> Rows:
    rows = [
        (month, Decimal(rate) if rate else None, s["amount"] - s["tax"], s["tax"], s["amount"])
        for (month, rate), s in summed(source, filters, CHARGES, "tax_rate").items()
        if s["amount"] or s["tax"]
    ]
    return counted_off(rows, after)


def _discounts(source: Source, filters: Filters, after: Key | None) -> Rows:
    sums = summed(source, filters, PRICED, "tariff", "discount", "kind")
    rows = [
        (
            *(month, tariff, discount, s["periods"], cubic_metres(s["litres"])),
            *(s["billed"], s["settled"], s["discount_amount"]),
        )
        for (month, tariff, discount), s in _by_kind(sums, "discount_amount").items()
        if discount
    ]
    return counted_off(rows, after)


def _subsidy(source: Source, filters: Filters, after: Key | None) -> Rows:
    sums, rows = summed(source, filters, PRICED, "tariff", "subsidy_rate", "tax_rate"), []
    for (month, tariff, rate, tax_rate), s in sums.items():
        if rate and (s["periods"] or s["litres"]):
            usage = cubic_metres(s["litres"])
            amount = int(usage * Decimal(rate))
            net = amount - contained_tax(amount, Decimal(tax_rate))
            rows.append((month, tariff, Decimal(rate), s["periods"], usage, amount, net))
    return counted_off(rows, after)


REVENUE = Report(
    "revenue",
    "Revenue",
    "売上集計",
    "Volume and charges by month, tariff and band.",
    (
        d.MONTH,
        d.TARIFF,
        d.CLASS,
        d.BAND,
        d.PERIODS,
        d.USAGE,
        yen("billed", "請求額"),
        yen("settled", "精算額"),
        yen("late_charges", "延滞利息・遅収加算額"),
        TOTAL,
        d.TAX,
        NET,
        yen("waived", "免除額"),
    ),
    FILTERS,
    _revenue,
    by=(d.BY_ISSUE, d.BY_USE),
)

TAX = Report(
    "tax",
    "Consumption tax",
    "消費税集計",
    "Charges and their consumption tax, by month and rate. Interest has no rate.",
    (d.MONTH, d.TAX_RATE, NET, yen("tax", "消費税額"), TOTAL),
    FILTERS,
    _tax,
    by=(d.BY_ISSUE, d.BY_USE),
)

DISCOUNTS = Report(
    "discounts",
    "Discounts",
    "割引集計",
    "What each discount has cost, by month and tariff.",
    (
        d.MONTH,
        d.TARIFF,
        d.DISCOUNT,
        d.PERIODS,
        d.USAGE,
        yen("billed", "請求時割引額"),
        yen("settled", "精算による増減"),
        yen("discount_amount", "割引額"),
    ),
    FILTERS,
    _discounts,
    by=(d.BY_ISSUE, d.BY_USE),
)

SUBSIDY = Report(
    "subsidy",
    "Subsidy",
    "補助金集計",
    "The subsidised volume and the amount to claim, by month and tariff.",
    (
        d.MONTH,
        d.TARIFF,
        Column("rate", "値引き単価", "decimal"),
        d.PERIODS,
        d.USAGE,
        yen("amount", "値引き額"),
        NET,
    ),
    FILTERS,
    _subsidy,
    by=(d.BY_USE, d.BY_ISSUE),
)
