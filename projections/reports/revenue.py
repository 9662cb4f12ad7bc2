"""What was charged, by month: revenue, tax and discounts."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from domain.messages import phrase, term
from projections.read_models.posting_kinds import POSTING_KINDS
from projections.read_models.source import Source
from projections.reports import definition as d
from projections.reports.definition import Filters, Key, Report, Rows, counted_off, yen
from projections.reports.entries import TAX_CATEGORY, tax_category
from projections.reports.queries import cubic_metres, rate_in
from projections.reports.sums import Group, summed

FILTERS = (*d.MONTHS, "tariff", "account", "by")
# The column that each kind of posting counts in.
IN_REVENUE: dict[str, str] = {name: x.revenue for name, x in POSTING_KINDS.items() if x.revenue}
IN_DISCOUNTS: dict[str, str] = {
    name: x.discounts for name, x in POSTING_KINDS.items() if x.discounts
}


def _split(
    source: Source, filters: Filters, columns: Mapping[str, str], measure: str, *dimensions: str
) -> dict[Group, Counter[str]]:
    """The measures by month and `dimensions`, with one of them split into the kinds' columns."""
    merged: dict[Group, Counter[str]] = defaultdict(Counter)
    for (*group, kind), measures in summed(
        source, filters, list(columns), *dimensions, "kind"
    ).items():
        into = merged[tuple(group)]
        into.update(measures)
        into[columns[kind]] += measures[measure]
        into["waived"] -= measures[measure] if kind == "waiver" else 0
    return merged


def _revenue(source: Source, filters: Filters, after: Key | None) -> Rows:
    rows = []
    for group, s in _split(
        source, filters, IN_REVENUE, "amount", "tariff", "tariff_class", "band"
    ).items():
        figures = (
            *(s["periods"], cubic_metres(s["litres"])),
            *(s["billed"], s["settled"], s["late_charges"]),
            *(s["amount"], s["tax"], s["amount"] - s["tax"], s["waived"], s["other_charges"]),
        )
        if any(figures):
            rows.append((*(label or None for label in group), *figures))
    return counted_off(rows, after)


def _tax(source: Source, filters: Filters, after: Key | None) -> Rows:
    sums = summed(source, filters, list(IN_REVENUE), "tax_class")
    rows = [
        (
            month,
            rate_in(tax_class),
            s["amount"] - s["tax"],
            s["tax"],
            s["amount"],
            tax_category(tax_class),
        )
        for (month, tax_class), s in sums.items()
        if s["amount"] or s["tax"]
    ]
    return counted_off(sorted(rows, key=lambda row: (row[0], row[1] or 0)), after)


def _discounts(source: Source, filters: Filters, after: Key | None) -> Rows:
    sums = _split(source, filters, IN_DISCOUNTS, "discount_amount", "tariff", "discount")
    rows = []
    for (month, tariff, discount), s in sums.items():
        if discount:
            figures = (s["billed"], s["settled"], s["discount_amount"])
            rows.append(
                (month, tariff, discount, s["periods"], cubic_metres(s["litres"]), *figures)
            )
    return counted_off(rows, after)


REVENUE = Report(
    "revenue",
    term("report", "Revenue"),
    phrase("How much gas did each tariff sell in a month, and for how much?"),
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
        d.TOTAL_WITH_TAX,
        d.TAX,
        d.NET,
        yen("waived", term("column", "Waived")),
        replace(d.OTHER_CHARGES, beside="late_charges"),
    ),
    FILTERS,
    _revenue,
    by=(d.BY_ISSUE, d.BY_USE),
)

TAX = Report(
    "tax",
    term("report", "Consumption tax"),
    phrase("How much consumption tax did we charge in a month, at each rate?"),
    (
        d.MONTH,
        d.TAX_RATE,
        d.NET,
        yen("tax", term("column", "Consumption tax")),
        d.TOTAL_WITH_TAX,
        replace(TAX_CATEGORY, beside="month"),
    ),
    FILTERS,
    _tax,
    by=(d.BY_ISSUE, d.BY_USE),
)

DISCOUNTS = Report(
    "discounts",
    term("report", "Discounts"),
    phrase("What does each discount cost us?"),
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
