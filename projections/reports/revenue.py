"""What was charged, by month: revenue, tax, discounts and the subsidy."""

from collections import Counter, defaultdict
from decimal import Decimal

from domain.messages import phrase, term
from domain.tax import contained_tax
from projections.read_models.source import Source
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows, counted_off, yen
from projections.reports.queries import cubic_metres
from projections.reports.sums import CHARGES, PRICED, Group, summed

FILTERS = (*d.MONTHS, "tariff", "account", "by")
NET, TOTAL = yen("net", term("column", "Net")), yen("total", term("column", "Total with tax"))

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
    term("report", "Revenue"),
    phrase("Volume and charges by month, tariff and band."),
    (
        d.MONTH,
        d.TARIFF,
        d.CLASS,
        d.BAND,
        d.PERIODS,
        d.USAGE,
        yen("billed", term("column", "Amount billed")),
        yen("settled", term("column", "Settled")),
        yen("late_charges", term("column", "Late charges")),
        TOTAL,
        d.TAX,
        NET,
        yen("waived", term("column", "Waived")),
    ),
    FILTERS,
    _revenue,
    by=(d.BY_ISSUE, d.BY_USE),
)

TAX = Report(
    "tax",
    term("report", "Consumption tax"),
    phrase("Charges and their consumption tax, by month and rate. Interest has no rate."),
    (d.MONTH, d.TAX_RATE, NET, yen("tax", term("column", "Consumption tax")), TOTAL),
    FILTERS,
    _tax,
    by=(d.BY_ISSUE, d.BY_USE),
)

DISCOUNTS = Report(
    "discounts",
    term("report", "Discounts"),
    phrase("What each discount has cost, by month and tariff."),
    (
        d.MONTH,
        d.TARIFF,
        d.DISCOUNT,
        d.PERIODS,
        d.USAGE,
        yen("billed", term("column", "As billed")),
        yen("settled", term("column", "Changed by settlement")),
        yen("discount_amount", term("column", "Discount amount")),
    ),
    FILTERS,
    _discounts,
    by=(d.BY_ISSUE, d.BY_USE),
)

SUBSIDY = Report(
    "subsidy",
    term("report", "Subsidy"),
    phrase("The subsidised volume and the amount to claim, by month and tariff."),
    (
        d.MONTH,
        d.TARIFF,
        Column("rate", term("column", "Rate"), "decimal"),
        d.PERIODS,
        d.USAGE,
        yen("amount", term("column", "Subsidy amount")),
        NET,
    ),
    FILTERS,
    _subsidy,
    by=(d.BY_USE, d.BY_ISSUE),
)
