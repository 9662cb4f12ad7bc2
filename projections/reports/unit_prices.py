"""The adjusted price table (調整単位料金) that a retailer publishes for each reading month."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from domain.amounts import figure
from domain.catalog.aggregate import Catalog
from domain.dates import DAY, Month, add_months, first_day, last_day, month_of
from domain.errors import Held
from domain.messages import phrase, term
from domain.pricing.fuel_working import fuel_steps
from domain.pricing.rates import Rates
from domain.pricing.unit_rate import adjusted_unit_price, fuel_term, subsidy_off
from domain.pricing.working import cited
from domain.tariff.schema import Tariff
from domain.tax import pricing_day
from projections.read_models.source import Source
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows

Fields = dict[str, Any]
_ROUNDINGS = {"cut": "cut", "half_up": "half up", "up": "up"}


def _working(rates: Rates) -> Iterator[str]:
    for step in (cited(rates.tariff, each) for each in fuel_steps(rates)):
        rounded = f", {_ROUNDINGS[step.rounding]} to {step.to}" if step.rounding else ""
        clause = f" ({step.clause})" if step.clause else ""
        yield f"{step.working}{rounded} → {step.result}{clause}"
    if rates.fuel and rates.working:
        taxed = f" × {figure(1 + rates.tax_rate)}" if rates.tariff.tax.included else ""
        term = f"{rates.fuel.coefficient} × {rates.working.price_change:,} ÷ 100{taxed}"
        yield f"{term} = {figure(fuel_term(rates))}, added to each base price and cut to 0.01"
    else:
        yield "no fuel adjustment"
    if rates.subsidy:
        untaxed = f"{rates.subsidy} ÷ {figure(1 + rates.tax_rate)}, up to 0.01 → "
        how = "" if rates.tariff.tax.included else untaxed
        yield f"less the subsidy, {how}{subsidy_off(rates)}"


def _bands(rates: Rates) -> Iterator[Fields]:
    tariff, fuel = rates.tariff, rates.working
    shared = {
        "average_price": fuel.average_price if fuel else None,
        "price_change": fuel.price_change if fuel else None,
        "subsidy": subsidy_off(rates) or None,
        "tax_included": tariff.tax.included,
        "tax_rate": rates.tax_rate,
        "working": "; ".join(_working(rates)),
    }
    for tariff_class in tariff.classes or (None,):
        table = tariff.table(tariff_class, int(rates.month[5:]))
        for band in table.bands:
            adjusted = adjusted_unit_price(rates, band.unit)
            yield shared | {
                "class": tariff_class,
                "band": band.name,
                "up_to": band.up_to,
                "basic": band.basic,
                "flow_basic": table.flow_basic,
                "base_unit_price": band.unit,
                "adjustment": adjusted - band.unit if fuel else None,
                "unit_price": adjusted - subsidy_off(rates),
            }


def _days(catalog: Catalog, tariff_id: str, month: Month) -> list[date]:
    """A day under each set of prices. A new version, or a change of tax, gives a month two."""
    first, last = first_day(month), last_day(month)
    family = catalog.family([tariff_id])
    starts = {v.effective_from for v in catalog.versions() if v.id in family}
    days = {first, *(day for day in starts if first < day <= last)}
    days |= {pricing_day(first - DAY, last)} - {last}
    earliest = min((v.effective_from for v in catalog.tariffs.get(tariff_id, ())), default=date.max)
    return sorted(day for day in days if day >= earliest)


def _tables(catalog: Catalog, tariff_id: str, month: Month, days: list[date]) -> Iterator[Fields]:
    before: list[Fields] = []
    for day in days:
        tariff = None
        try:
            tariff = catalog.in_force(tariff_id, day)
            rows = list(_table(catalog, tariff, day, month))
        except Held as held:
            rows = [{"missing": str(held)}]
        rows = [row | {"version": tariff.effective_from if tariff else None} for row in rows]
        if rows != before:
            yield from rows
        before = rows


def _table(catalog: Catalog, tariff: Tariff, day: date, month: Month) -> Iterator[Fields]:
    if int(month[5:]) in tariff.general_months:
        catalog.in_force(tariff.general_id, day)
        yield {"working": f"{tariff.general_id} prices this month"}
    else:
        yield from _bands(catalog.rates(tariff, day, last_day(month)))


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    catalog, present = source.catalog, month_of(filters.day)
    month = filters.month_from or filters.month_to or present
    last = filters.month_to or max(month, present)
    month = max(month, str(after[0])) if after else month
    while month <= last:
        rows = []
        for tariff_id in [filters.tariff] if filters.tariff else sorted(catalog.tariffs):
            # A tariff that was asked for by name is told to be missing, and not passed over.
            days = _days(catalog, tariff_id, month) or [last_day(month)] * bool(filters.tariff)
            named = {"month": month, "tariff": tariff_id}
            rows += [named | row for row in _tables(catalog, tariff_id, month, days)]
        for place, row in enumerate(rows):
            if not after or (month, place) > after:
                yield (month, place), tuple(row.get(column.name) for column in COLUMNS)
        month = add_months(month, 1)


COLUMNS = (
    d.MONTH,
    d.TARIFF,
    Column("version", term("column", "Version"), "date"),
    d.CLASS,
    d.BAND,
    Column("up_to", term("column", "Up to"), "decimal"),
    Column("basic", term("column", "Basic"), "decimal"),
    Column("flow_basic", term("column", "Flow basic"), "decimal"),
    Column("base_unit_price", term("column", "Base unit price"), "decimal"),
    Column("average_price", term("column", "Average price"), "yen"),
    Column("price_change", term("column", "Price change"), "yen"),
    Column("adjustment", term("column", "Adjustment"), "decimal"),
    Column("subsidy", term("column", "Subsidy"), "decimal"),
    Column("unit_price", term("column", "Unit price"), "decimal"),
    Column("tax_included", term("column", "Tax included"), "yes_no"),
    d.TAX_RATE,
    Column("working", term("column", "Working"), footnote=True),
    Column("missing", term("column", "Missing"), footnote=True),
)

UNIT_PRICES = Report(
    "unit-prices",
    term("report", "Unit prices"),
    phrase("A month's adjusted price table for each tariff, with its working."),
    COLUMNS,
    (*d.MONTHS, "tariff", "on"),
    _rows,
    key=(str, int),
)
