"""What a few typical customers would pay under a draft, and under the version before it."""

from dataclasses import dataclass
from decimal import Decimal

from domain.amounts import ZERO
from domain.catalog.aggregate import Catalog
from domain.dates import Month, add_months, last_day
from domain.errors import Held
from domain.pricing.calculation import price
from domain.pricing.rates import Demand, Rates
from domain.tariff.fuel import SUBSIDY
from domain.tariff.schema import Tariff

USAGES = (0, 5, 10, 20, 30, 50, 100, 500)
# What a model customer has agreed of each contracted quantity, and of kW.
QUANTITY = 100
_MONTHS_SEARCHED = 36


@dataclass(frozen=True, slots=True)
class ModelBill:
    """One whole month's total with tax. A version that cannot price it gives None."""

    tariff_class: str | None
    usage: int
    before: int | None
    after: int | None


@dataclass(frozen=True, slots=True)
class ModelBills:
    """Model bills without discounts or subsidy, for a season's latest month with indices.

    If none has, they are at the base unit prices, and not `adjusted`. `quantity` is what was
    assumed for each contracted quantity, if the tariff prices any.
    """

    month: Month
    adjusted: bool
    quantity: int | None
    bills: list[ModelBill]


def model_bills(
    catalog: Catalog, draft: Tariff, before: Tariff | None, latest: Month
) -> list[ModelBills]:
    """The model bills of each season. Both versions are priced on the same indices."""
    versions = [draft, *([before] if before else [])]
    seasons: dict[tuple[bool, ...], list[Month]] = {}
    for month in (add_months(latest, -back) for back in range(_MONTHS_SEARCHED)):
        if (number := int(month[5:])) not in draft.general_months:
            tables = tuple(number in table.months for each in versions for table in each.tables)
            seasons.setdefault(tables, []).append(month)
    return [_in_season(catalog, versions, months) for months in seasons.values()]


def _in_season(catalog: Catalog, versions: list[Tariff], months: list[Month]) -> ModelBills:
    draft = versions[0]
    month = next((m for m in months if all(_rates(catalog, each, m) for each in versions)), None)
    if month is None:
        versions = [_without_fuel(each) for each in versions]
    after, *earlier = (_rates(catalog, each, month or months[0]) for each in versions)
    contracted = any(table.quantities or table.flow_basic for table in draft.tables)
    return ModelBills(
        month=month or months[0],
        adjusted=month is not None,
        quantity=QUANTITY if contracted else None,
        bills=[
            ModelBill(
                tariff_class=tariff_class,
                usage=usage,
                before=_total(earlier[0], tariff_class, usage) if earlier else None,
                after=_total(after, tariff_class, usage),
            )
            for tariff_class in draft.classes or [None]
            for usage in USAGES
        ],
    )


def _without_fuel(tariff: Tariff) -> Tariff:
    borrowed = tuple(key for key in tariff.from_general if key != "fuel")
    return tariff.model_copy(update={"fuel": None, "from_general": borrowed})


def _rates(catalog: Catalog, tariff: Tariff, month: Month) -> Rates | None:
    try:
        return catalog.rates_with(tariff, last_day(month), month, {SUBSIDY: ZERO})
    except Held:
        return None


def _total(rates: Rates | None, tariff_class: str | None, usage: int) -> int | None:
    if rates is None:
        return None
    agreed = dict.fromkeys(
        (x for table in rates.tariff.tables for x in table.quantities), str(QUANTITY)
    )
    demand = Demand(
        Decimal(usage), tariff_class, units_kw=str(QUANTITY), facts=tuple(agreed.items())
    )
    try:
        return price(rates, demand).total
    except Held:
        return None
