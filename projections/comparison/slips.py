"""The slips that billing systems make, each priced by the one pricing function."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from domain.amounts import SEN, ZERO, cut, up
from domain.catalog.aggregate import Catalog
from domain.dates import DAY, add_months
from domain.errors import Held
from domain.pricing.price import (
    Demand,
    Price,
    Rates,
    adjusted_unit_price,
    fuel_term,
    price,
    unit_rate,
)
from domain.rating.eligibility import Agreement
from domain.rating.periods import Rated, demand_of, splits_of
from domain.tariff.prices import Band
from domain.tariff.schema import Tariff

Slip = tuple[str, Callable[[], Price]]
_NEIGHBOURS = ((-1, "before"), (1, "after"))


def slips_that_give(total: int, agreement: Agreement, catalog: Catalog, rated: Rated) -> list[str]:
    """Each single slip that gives this total. The words before the colon name its kind."""
    if not (rated.price and rated.tariff and rated.terms) or total == rated.price.total:
        return []
    period = _Period(agreement, catalog, rated, rated.tariff, rated.price)
    found = []
    for words, priced in period.slips():
        with suppress(Held):  # such as a neighbouring index that is not recorded
            if priced().total == total:
                found.append(words)
    if total == rated.price.total - rated.price.tax:
        found.append("tax left out: their figure is ours without tax")
    return list(dict.fromkeys(found))


@dataclass(frozen=True, slots=True)
class _Period:
    agreement: Agreement
    catalog: Catalog
    rated: Rated
    tariff: Tariff
    right: Price

    @property
    def rates(self) -> Rates:
        return self.catalog.rates(self.tariff, self.rated.day, self.rated.period.end)

    def demand(self, tariff: Tariff, discount: str | None) -> Demand:
        kind = self.rated.terms.contract.tariff_class if self.rated.terms else None
        return demand_of(self.agreement, self.rated, tariff, kind, discount)

    def priced(
        self, change: Callable[[Rates], Rates] = replace, demand: Demand | None = None
    ) -> Price:
        splits = splits_of(self.catalog, self.rated, self.tariff)
        return price(
            change(self.rates),
            demand or self.demand(self.tariff, self.right.discount),
            tuple(split._replace(rates=change(split.rates)) for split in splits),
        )

    def slips(self) -> Iterator[Slip]:
        yield from self._indices()
        yield from self._discounts()
        yield from self._tables()
        yield from self._roundings()
        yield from self._subsidies()
        yield from self._terms()

    def _indices(self) -> Iterator[Slip]:
        def of_month(month: str, rates: Rates) -> Rates:
            if rates.fuel is None:
                return rates
            values = self.catalog.fuel_values(rates.fuel, month, {})
            return replace(rates, working=rates.fuel.work_out(values))

        for step, side in _NEIGHBOURS if self.rates.fuel else ():
            month = add_months(self.rates.month, step)
            words = f"neighbouring month's index: that for readings in {month}, the month {side}"
            yield words, partial(self.priced, partial(of_month, month))

    def _discounts(self) -> Iterator[Slip]:
        ours = self.right.discount
        others = {
            each.id: f"another discount: they gave {each.id}" for each in self.tariff.discounts
        }
        for other, words in [(None, f"missed discount: they left out {ours}"), *others.items()]:
            if other != ours:
                yield words, partial(self.priced, demand=self.demand(self.tariff, other))

    def _tables(self) -> Iterator[Slip]:
        rates = self.rates
        ours = unit_rate(rates, self.demand(self.tariff, self.right.discount))
        for number, band in enumerate(ours.table.bands):
            if band is not ours.band:
                words = f"another band: they used {band.name or f'number {number + 1}'}"
                yield words, partial(self.priced, partial(_in_band, number))
        for table in self.tariff.tables:
            if table is not ours.table and table.tariff_class == ours.table.tariff_class:
                months = ", ".join(map(str, table.months))
                season = partial(replace, month=f"{rates.month[:5]}{table.months[0]:02}")
                yield (
                    f"another season: they used the table for months {months}",
                    partial(self.priced, season),
                )

    def _roundings(self) -> Iterator[Slip]:
        rates = self.rates
        term, base = fuel_term(rates), self.right.base_unit_price - (self.right.unit_discount or 0)
        taxed = 1 + rates.tax_rate if self.tariff.tax.included else 1
        others = {
            "cut toward zero": cut(term, SEN),
            "rounded up": up(term, SEN),
            "cut before tax was added": cut(base + cut(term / taxed, SEN) * taxed, SEN) - base,
        }
        tried = {adjusted_unit_price(rates, base) - base}
        for how, adjustment in others.items() if rates.fuel else ():
            if adjustment not in tried:
                tried.add(adjustment)
                shift = base + adjustment - adjusted_unit_price(rates, base)
                words = f"other rounding of the adjustment: {how}, to {adjustment:+} yen"
                yield words, partial(self.priced, partial(_unit_prices_moved, shift))

    def _subsidies(self) -> Iterator[Slip]:
        ours = self.rates.subsidy
        others = {ZERO: f"missed subsidy: they left out {ours} yen/m³"}
        for step, side in _NEIGHBOURS:
            subsidy = self.catalog.subsidy(add_months(self.rates.month, step))
            others.setdefault(subsidy, f"another subsidy: {subsidy} yen/m³, of the month {side}")
        for subsidy, words in others.items():
            if subsidy != ours:
                yield words, partial(self.priced, partial(replace, subsidy=subsidy))

    def _terms(self) -> Iterator[Slip]:
        tariff, day = self.tariff, self.rated.day
        if self.right.prorated_days:
            whole = self.demand(tariff, self.right.discount)._replace(prorated_days=None)
            yield "missed proration: they charged a whole month", partial(self.priced, demand=whole)

        def under(other: Tariff, discount: str | None, month: int = 0) -> Price:
            rates = self.catalog.rates_with(other, day, self.rates.month, {})
            if month:
                rates = replace(rates, month=f"{rates.month[:5]}{month:02}")
            if int(rates.month[5:]) in other.general_months:
                raise Held("It has no table for the month.")
            return price(rates, self.demand(other, discount))

        older = self.catalog.nearest(tariff.id, tariff.effective_from - DAY)
        if older and older is not tariff:
            words = f"older tariff: they used the version of {older.effective_from}"
            yield words, partial(under, older, self.right.discount)
        signed = self.rated.terms.contract.tariff if self.rated.terms else tariff.id
        other = self.catalog.nearest(tariff.general_id if signed == tariff.id else signed, day)
        if other is None or other.id == tariff.id:
            return
        out_of_season = self.rated.period.end.month in other.general_months
        kind = "another season" if out_of_season else "another tariff"
        for discount in [None, *(each.id for each in other.discounts)]:
            words = f"{kind}: they used {other.id}" + (f" with {discount}" if discount else "")
            for month in [t.months[0] for t in other.tables] if out_of_season else [0]:
                yield words, partial(under, other, discount, month)


def _with_bands(rates: Rates, change: Callable[[tuple[Band, ...]], tuple[Band, ...]]) -> Rates:
    tables = tuple(t.model_copy(update={"bands": change(t.bands)}) for t in rates.tariff.tables)
    return replace(rates, tariff=rates.tariff.model_copy(update={"tables": tables}))


def _in_band(number: int, rates: Rates) -> Rates:
    return _with_bands(
        rates, lambda bands: (bands[: number + 1][-1].model_copy(update={"up_to": None}),)
    )


def _unit_prices_moved(shift: Decimal, rates: Rates) -> Rates:
    return _with_bands(
        rates, lambda bands: tuple(b.model_copy(update={"unit": b.unit + shift}) for b in bands)
    )
