"""The adjusted price table (調整単位料金) that a retailer publishes for each reading month."""

from collections.abc import Callable, Iterator
from datetime import date

from domain.catalog.aggregate import Catalog
from domain.dates import DAY, Month, add_months, first_day, last_day, month_of
from domain.errors import Held
from domain.messages import Name, phrase, term
from domain.pricing.rates import Rates
from domain.tariff.schema import Tariff
from domain.tax import pricing_day
from projections.read_models.source import Source
from projections.reports import definition as d
from projections.reports.definition import Column, Filters, Key, Report, Rows
from projections.reports.price_tables import Fields, amounts_by_usage, unit_prices

BY_BAND, BY_USAGE = "band", "usage"
_Form = Callable[[Rates], Iterator[Fields]]


def _days(catalog: Catalog, tariff_id: str, month: Month) -> list[date]:
    """A day under each set of prices. A new version, or a change of tax, gives a month two."""
    first, last = first_day(month), last_day(month)
    family = catalog.family([tariff_id])
    starts = {v.effective_from for v in catalog.versions() if v.id in family}
    days = {first, *(day for day in starts if first < day <= last)}
    days |= {pricing_day(first - DAY, last)} - {last}
    earliest = min((v.effective_from for v in catalog.tariffs.get(tariff_id, ())), default=date.max)
    return sorted(day for day in days if day >= earliest)


def _tables(
    catalog: Catalog, tariff_id: str, month: Month, days: list[date], form: _Form
) -> Iterator[Fields]:
    before: list[Fields] = []
    for day in days:
        tariff = None
        try:
            tariff = catalog.in_force(tariff_id, day)
            rows = list(_table(catalog, tariff, day, month, form))
        except Held as held:
            rows = [{"missing": held.message}]
        rows = [row | {"version": tariff.effective_from if tariff else None} for row in rows]
        if rows != before:
            yield from rows
        before = rows


def _table(
    catalog: Catalog, tariff: Tariff, day: date, month: Month, form: _Form
) -> Iterator[Fields]:
    if int(month[5:]) in tariff.general_months:
        catalog.in_force(tariff.general_id, day)
        yield {
            "working": phrase(
                "{tariff} prices this month", tariff=Name("tariff", tariff.general_id)
            )
        }
    else:
        yield from form(catalog.rates(tariff, day, last_day(month)))


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    catalog, present = source.catalog, month_of(filters.day)
    month = filters.month_from or filters.month_to or present
    last = filters.month_to or max(month, present)
    month = max(month, str(after[0])) if after else month
    form = amounts_by_usage if filters.by == BY_USAGE else unit_prices
    while month <= last:
        rows = []
        for tariff_id in [filters.tariff] if filters.tariff else sorted(catalog.tariffs):
            # A tariff that was asked for by name is told to be missing, and not passed over.
            days = _days(catalog, tariff_id, month) or [last_day(month)] * bool(filters.tariff)
            named = {"month": month, "tariff": tariff_id}
            rows += [named | row for row in _tables(catalog, tariff_id, month, days, form)]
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
    Column("block_above", term("column", "Block above"), "decimal"),
    Column("quantities", term("column", "Contracted quantities"), footnote=True),
    Column("fees", term("column", "Fixed fees"), "yen"),
    Column("usage", d.USAGE.title, "decimal"),
    Column("total", term("column", "Amount with tax"), "yen"),
    Column("tax", d.TAX.title, "yen"),
)

UNIT_PRICES = Report(
    "unit-prices",
    term("report", "Unit prices"),
    phrase(
        "A month's adjusted price table for each tariff, with its working. By usage, the table "
        "of amounts."
    ),
    COLUMNS,
    (*d.MONTHS, "tariff", "on", "by"),
    _rows,
    key=(str, int),
    by=(BY_BAND, BY_USAGE),
)
