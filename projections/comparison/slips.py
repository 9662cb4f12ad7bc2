"""The slips that billing systems make, each priced by the one pricing function."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from msgspec import structs

from domain.amounts import SEN, ZERO, cut, figure, up
from domain.catalog.aggregate import Catalog
from domain.dates import DAY, add_months
from domain.errors import Held
from domain.messages import Message, Name, joined, phrase
from domain.pricing.calculation import price
from domain.pricing.lines import LINE_KINDS
from domain.pricing.price import Price
from domain.pricing.rates import Demand, Rates
from domain.pricing.unit_rate import adjusted_unit_price, fuel_term, unit_rate
from domain.rating.agreement import Agreement
from domain.rating.eligibility import AppliedPlan
from domain.rating.periods import Rated, demand_of, rates_for, splits_of
from domain.tariff.prices import Table
from domain.tariff.schema import Tariff
from projections.comparison import causes
from projections.comparison.causes import cause

Slip = tuple[Message, Callable[[], Price]]
_NEIGHBOURS = ((-1, phrase("the month before")), (1, phrase("the month after")))


def slips_that_give(
    total: int, agreement: Agreement, catalog: Catalog, rated: Rated, usage: Decimal | None = None
) -> list[Message]:
    """Each single slip that gives this total. `usage` is what the other system says it billed."""
    right = rated.price
    if not (right and rated.tariff and rated.plan) or total == right.total:
        return []
    period = _Period(agreement, catalog, rated, rated.tariff, rated.plan, right)
    found, gas = [], total - (right.other_charges or 0)
    for words, priced in period.slips(usage):
        with suppress(Held):  # such as a neighbouring index that is not recorded
            if priced().total == gas:
                found.append(words)
    for line in right.lines:
        if not LINE_KINDS[line.kind].gas and total == right.total - line.amount:
            found.append(cause(causes.LINE_LEFT_OUT, _left_out(line.title)))
    if total == right.total - right.tax:
        said = phrase("their figure is ours without tax")
        found.append(cause(causes.TAX_LEFT_OUT, said))
    return list(dict.fromkeys(found))


def _left_out(name: str) -> Message:
    return phrase("they left out {name}", name=name)


def _used(name: str) -> Message:
    return phrase("they used {name}", name=name)


@dataclass(frozen=True, slots=True)
class _Period:
    agreement: Agreement
    catalog: Catalog
    rated: Rated
    tariff: Tariff
    plan: AppliedPlan
    right: Price

    @property
    def rates(self) -> Rates:
        return rates_for(self.agreement, self.catalog, self.rated, self.tariff)

    def demand(self, tariff: Tariff, discounts: list[str]) -> Demand:
        offered = [each for each in map(tariff.discount, discounts) if each]
        plan = structs.replace(
            self.plan,
            discount=next((each.id for each in offered if not each.group), None),
            stacked=tuple(each.id for each in offered if each.group),
        )
        return demand_of(self.agreement, self.rated, tariff, plan)

    def priced(
        self, change: Callable[[Rates], Rates] = replace, demand: Demand | None = None
    ) -> Price:
        splits = splits_of(self.agreement, self.catalog, self.rated, self.tariff)
        return price(
            change(self.rates),
            demand or self.right.demand(),
            tuple(split._replace(rates=change(split.rates)) for split in splits),
        )

    def slips(self, usage: Decimal | None) -> Iterator[Slip]:
        if usage is not None and usage != self.right.usage:
            said = phrase(
                "they billed {theirs} m³, and the readings give {ours}",
                theirs=figure(usage),
                ours=figure(self.right.usage),
            )
            demand = structs.replace(self.right.demand(), usage=usage)
            yield cause(causes.OTHER_USAGE, said), partial(self.priced, demand=demand)
        yield from self._indices()
        yield from self._discounts()
        yield from self._tables()
        yield from self._roundings()
        yield from self._subsidies()
        yield from self._terms()
        for fee in self.tariff.fees:
            fees = tuple(each for each in self.tariff.fees if each is not fee)
            words = cause(causes.LINE_LEFT_OUT, _left_out(fee.name or fee.id))
            yield words, partial(self.priced, partial(_with_tariff, fees=fees))

    def _indices(self) -> Iterator[Slip]:
        def of_month(month: str, rates: Rates) -> Rates:
            if rates.fuel is None:
                return rates
            values = self.catalog.fuel_values(rates.fuel, month, {})
            return replace(rates, working=rates.fuel.work_out(values, rates.rounding.price_change))

        for step, side in _NEIGHBOURS if self.rates.fuel else ():
            month = add_months(self.rates.month, step)
            said = phrase("that for readings in {month}, {side}", month=month, side=side)
            yield cause(causes.OTHER_INDEX, said), partial(self.priced, partial(of_month, month))

    def _discounts(self) -> Iterator[Slip]:
        tariff, ours = self.tariff, self.right.discounts()
        for missed in ours:
            words = cause(causes.MISSED_DISCOUNT, _left_out(Name("discount", missed, tariff.id)))
            demand = self.demand(tariff, [each for each in ours if each != missed])
            yield words, partial(self.priced, demand=demand)
        for other in (each for each in tariff.discounts if each.id not in ours):
            said = phrase("they gave {discount}", discount=Name("discount", other.id, tariff.id))
            kept = [x.id for x in tariff.discounts if x.id in ours and x.group != other.group]
            yield (
                cause(causes.OTHER_DISCOUNT, said),
                partial(self._with_discounts, [*kept, other.id]),
            )

    def _with_discounts(self, discounts: list[str]) -> Price:
        return self.priced(demand=self.demand(self.tariff, discounts))

    def _tables(self) -> Iterator[Slip]:
        rates = self.rates
        ours = unit_rate(rates, self.right.demand())
        for place, band in enumerate(ours.table.bands):
            if band is not ours.band:
                name = band.name or phrase("number {place}", place=place + 1)
                in_band = partial(_with_tables, partial(_in_band, place))
                yield cause(causes.OTHER_BAND, _used(name)), partial(self.priced, in_band)
        for table in self.tariff.tables:
            if table is not ours.table and table.tariff_class == ours.table.tariff_class:
                name = phrase("the table for months {months}", months=joined(table.months))
                season = partial(replace, month=f"{rates.month[:5]}{table.months[0]:02}")
                yield cause(causes.OTHER_SEASON, _used(name)), partial(self.priced, season)

    def _roundings(self) -> Iterator[Slip]:
        rates = self.rates
        term, base = fuel_term(rates), self.right.base_unit_price - (self.right.unit_discount or 0)
        taxed = 1 + rates.tax_rate if self.tariff.tax.included else 1
        others = {
            phrase("cut toward zero"): cut(term, SEN),
            phrase("rounded up"): up(term, SEN),
            phrase("cut before tax was added"): cut(base + cut(term / taxed, SEN) * taxed, SEN)
            - base,
        }
        tried = {adjusted_unit_price(rates, base) - base}
        for how, adjustment in others.items() if rates.fuel else ():
            if adjustment not in tried:
                tried.add(adjustment)
                shift = base + adjustment - adjusted_unit_price(rates, base)
                said = phrase("{how}, to {adjustment:+} yen", how=how, adjustment=adjustment)
                moved = partial(_with_tables, partial(_unit_prices_moved, shift))
                yield cause(causes.OTHER_ROUNDING, said), partial(self.priced, moved)

    def _subsidies(self) -> Iterator[Slip]:
        ours = self.rates.subsidy
        others = {
            ZERO: cause(causes.MISSED_SUBSIDY, phrase("they left out {yen} yen/m³", yen=ours))
        }
        for step, side in _NEIGHBOURS:
            subsidy = self.catalog.subsidy(add_months(self.rates.month, step))
            said = phrase("{yen} yen/m³, of {side}", yen=subsidy, side=side)
            others.setdefault(subsidy, cause(causes.OTHER_SUBSIDY, said))
        for subsidy, words in others.items():
            if subsidy != ours:
                yield words, partial(self.priced, partial(replace, subsidy=subsidy))

    def _terms(self) -> Iterator[Slip]:
        tariff, day = self.tariff, self.rated.day
        if self.right.prorated_days:
            whole = structs.replace(self.right.demand(), prorated_days=None)
            said = phrase("they charged a whole month")
            yield cause(causes.MISSED_PRORATION, said), partial(self.priced, demand=whole)

        def under(other: Tariff, discounts: list[str], month: int = 0) -> Price:
            rates = self.catalog.rates_with(other, day, self.rates.month, {})
            if month:
                rates = replace(rates, month=f"{rates.month[:5]}{month:02}")
            return price(rates, self.demand(other, discounts))

        older = self.catalog.nearest(tariff.id, tariff.effective_from - DAY)
        if older and older is not tariff:
            name = phrase("the version of {day}", day=older.effective_from)
            yield (
                cause(causes.OLDER_TARIFF, _used(name)),
                partial(under, older, self.right.discounts()),
            )
        signed = self.plan.contract.tariff
        other = self.catalog.nearest(tariff.general_id if signed == tariff.id else signed, day)
        if other is None or other.id == tariff.id:
            return
        out_of_season = self.rated.period.end.month in other.general_months
        kind = causes.OTHER_SEASON if out_of_season else causes.OTHER_TARIFF
        for discounts in [[], *([each.id] for each in other.discounts)]:
            used: str = Name("tariff", other.id)
            for each in discounts:
                used = phrase(
                    "{tariff} with {discount}",
                    tariff=used,
                    discount=Name("discount", each, other.id),
                )
            for month in [t.months[0] for t in other.tables] if out_of_season else [0]:
                yield cause(kind, _used(used)), partial(under, other, discounts, month)


def _with_tariff(rates: Rates, **changes: object) -> Rates:
    return replace(rates, tariff=rates.tariff.model_copy(update=changes))


def _with_tables(change: Callable[[Table], Table], rates: Rates) -> Rates:
    return _with_tariff(rates, tables=tuple(map(change, rates.tariff.tables)))


def _in_band(place: int, table: Table) -> Table:
    bands = [each.model_copy(update={"up_to": None}) for each in table.bands[: place + 1]]
    return table.model_copy(update={"bands": tuple(bands[-1:])})


def _unit_prices_moved(shift: Decimal, table: Table) -> Table:
    moved = {
        key: tuple(row.model_copy(update={"unit": row.unit + shift}) for row in getattr(table, key))
        for key in ("bands", "blocks")
    }
    return table.model_copy(update=moved)
