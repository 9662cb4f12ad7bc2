"""The aggregate of all that accounts share: tariff versions, indices and the issuer."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Self

from domain.amounts import ZERO, plain
from domain.dates import DAY, Month, month_of
from domain.errors import Held
from domain.events.envelope import Aggregate, Entry
from domain.events.inputs import (
    CollectorRecorded,
    IndexPublished,
    Input,
    InputRetracted,
    IssuerRecorded,
    Key,
    TariffPublished,
)
from domain.pricing.price import Rates
from domain.tariff.fuel import SUBSIDY, Fuel, windows
from domain.tariff.payment import PaymentTerms
from domain.tariff.schema import Tariff
from domain.tax import statutory_rate

CATALOG = "catalog"
DEFAULT_TERMS = PaymentTerms()


class Catalog(Aggregate):
    @classmethod
    def replay(cls, entries: Iterable[Entry] = ()) -> Self:
        catalog = cls.blank(CATALOG)
        catalog._begin()
        for entry in entries:
            entry.mutate(catalog)
        return catalog

    def _begin(self) -> None:
        self.inputs: dict[Key, Input] = {}
        # Newest first.
        self.tariffs: dict[str, list[Tariff]] = {}
        # Every version ever published or withdrawn, with the catalog version of that event.
        self.revisions: list[tuple[int, Tariff]] = []
        self._indices: dict[str, Sequence[IndexPublished]] = {}
        self._rates: dict[tuple[str, date, Month], Rates] = {}
        self._monthly_rates: dict[tuple[object, ...], Rates] = {}

    def apply(self, entry: Entry) -> None:
        data = entry.data
        if isinstance(data, InputRetracted):
            self._note(self.inputs.pop(data.key, None), entry.originator_version)
        elif isinstance(data, Input):
            self.inputs[data.key] = data
            self._note(data, entry.originator_version)

    def _note(self, changed: Input | None, version: int) -> None:
        self._indices, self._rates, self._monthly_rates = {}, {}, {}
        if isinstance(changed, TariffPublished):
            tariff_id = changed.tariff.id
            self.revisions.append((version, changed.tariff))
            published = (i.tariff for i in self.inputs.values() if isinstance(i, TariffPublished))
            self.tariffs[tariff_id] = sorted(
                (each for each in published if each.id == tariff_id),
                key=lambda each: each.effective_from,
                reverse=True,
            )
            if not self.tariffs[tariff_id]:
                del self.tariffs[tariff_id]

    def with_drafts(self, drafts: Sequence[Tariff], *, alone: bool = False) -> "Catalog":
        """A what-if copy, which has no events to save. `alone` drops the drafts' other versions."""
        copy, dropped = Catalog.replay(), {draft.id for draft in drafts if alone}
        copy.tariffs = dict(self.tariffs)
        copy.inputs = {
            key: each
            for key, each in self.inputs.items()
            if not (isinstance(each, TariffPublished) and each.tariff.id in dropped)
        }
        for draft in drafts:
            published = TariffPublished(tariff=draft)
            copy.inputs[published.key] = published
            copy._note(published, 0)
        return copy

    @property
    def issuer(self) -> IssuerRecorded | None:
        found = self.inputs.get((IssuerRecorded.KIND,))
        return found if isinstance(found, IssuerRecorded) else None

    @property
    def collector(self) -> CollectorRecorded | None:
        found = self.inputs.get((CollectorRecorded.KIND,))
        return found if isinstance(found, CollectorRecorded) else None

    def versions(self) -> list[Tariff]:
        return [version for versions in self.tariffs.values() for version in versions]

    def indices(self, series: str) -> Sequence[IndexPublished]:
        if series not in self._indices:
            published = (i for i in self.inputs.values() if isinstance(i, IndexPublished))
            found = (i for i in published if i.series == series)
            self._indices[series] = sorted(found, key=lambda i: i.first)
        return self._indices[series]

    def in_force(self, tariff_id: str, day: date) -> Tariff:
        for version in self.tariffs.get(tariff_id, ()):
            if version.effective_from <= day:
                return version
        if tariff_id not in self.tariffs:
            raise Held(f"Publish the tariff {tariff_id} with `tariff publish FILE`.")
        first = self.tariffs[tariff_id][-1].effective_from
        raise Held(f"Publish the version of {tariff_id} that was in force before {first}.")

    def nearest(self, tariff_id: str, day: date) -> Tariff | None:
        """The version in force, or else the first: enough to know how a contract runs."""
        versions = self.tariffs.get(tariff_id)
        if not versions:
            return None
        for version in versions:
            if version.effective_from <= day:
                return version
        return versions[-1]

    def family(self, tariff_ids: Iterable[str]) -> set[str]:
        """These tariffs, and every general tariff that they have ever named."""
        named = set(tariff_ids)
        return named | {each.general_id for _, each in self.revisions if each.id in named}

    def revised(self, tariff_ids: Iterable[str], after_version: int, through: date) -> bool:
        """Has a tariff that could price days up to `through` changed since that version?"""
        if not self.revisions or self.revisions[-1][0] <= after_version:
            return False
        family = self.family(tariff_ids)
        return any(
            version > after_version and each.id in family and each.effective_from <= through
            for version, each in self.revisions
        )

    def payment_terms(self, tariff: Tariff, day: date) -> PaymentTerms:
        return self._source_of(tariff, "payment", day).payment or DEFAULT_TERMS

    def fuel_terms(self, tariff: Tariff, day: date) -> Fuel | None:
        return self._source_of(tariff, "fuel", day).fuel

    def _source_of(self, tariff: Tariff, key: str, day: date) -> Tariff:
        """The tariff itself, or its general tariff if it takes that key from there."""
        if key not in tariff.from_general:
            return tariff
        general = self.in_force(tariff.general_id, day)
        if key in general.from_general:
            raise Held(f"Correct {general.id}: as a general tariff it needs its own {key}.")
        return general

    def rates(self, tariff: Tariff, day: date, end: date) -> Rates:
        """The rates of the version in force on `day`, for a period that is read on `end`."""
        key = (tariff.id, day, month_of(end))
        if key not in self._rates:
            statutory = statutory_rate(day)
            if tariff.tax.rate not in (None, statutory):
                raise Held(
                    f"Publish a newer version of {tariff.id}: that of {tariff.effective_from} "
                    f"fixes tax at {tariff.tax.rate:.0%}, and the law now sets {statutory:.0%}."
                )
            # One object for all reading days of a month, so that they share cached prices.
            general = self.nearest(tariff.general_id, day) or tariff
            lent = min(general.effective_from, day)
            twin = (tariff.id, tariff.effective_from, lent, key[2], statutory)
            if twin not in self._monthly_rates:
                self._monthly_rates[twin] = self.rates_with(tariff, day, key[2], {})
            self._rates[key] = self._monthly_rates[twin]
        return self._rates[key]

    def rates_with(
        self, tariff: Tariff, day: date, month: Month, given: Mapping[str, Decimal]
    ) -> Rates:
        """Rates in which the `given` values stand in for the published ones."""
        fuel = self.fuel_terms(tariff, day)
        heat_value = self._source_of(tariff, "heat_value", day).heat_value
        if heat_value is None and "heat_value" in tariff.from_general:
            raise Held(f"Publish {tariff.general_id} with a heat_value.")
        return Rates(
            tariff=tariff,
            month=month,
            tax_rate=plain(statutory_rate(day) if tariff.tax.rate is None else tariff.tax.rate),
            fuel=fuel,
            working=fuel.work_out(self.fuel_values(fuel, month, given)) if fuel else None,
            subsidy=given[SUBSIDY] if SUBSIDY in given else self.subsidy(month),
            heat_value=heat_value,
        )

    def subsidy(self, month: Month) -> Decimal:
        return next((i.value for i in self.indices(SUBSIDY) if i.first <= month <= i.last), ZERO)

    def fuel_values(
        self, fuel: Fuel, month: Month, given: Mapping[str, Decimal]
    ) -> dict[str, Decimal]:
        values, needs = {}, []
        for name in fuel.names():
            if name in given:
                values[name] = given[name]
                continue
            found = []
            for first, last in windows(fuel, name, month):
                carried = name in fuel.series and fuel.series[name].carry_forward
                if index := self._index(name, first, last, carried):
                    found.append(index.value)
                else:
                    earlier = ", or for an earlier month" if carried else ""
                    needs.append(f"Import the index {name} from {first} to {last}{earlier}.")
            if found:
                values[name] = sum(found, ZERO) / len(found)
        if needs:
            raise Held(*needs)
        return values

    def _index(self, name: str, first: Month, last: Month, carried: bool) -> IndexPublished | None:
        if carried:
            return next((i for i in reversed(self.indices(name)) if i.first <= first), None)
        found = self.inputs.get((IndexPublished.KIND, name, first, last))
        return found if isinstance(found, IndexPublished) else None

    def earlier_versions(self, tariff: Tariff, start: date) -> list[tuple[Tariff, date, int]]:
        """For a split by days: each older version in a period, with its last day and its days."""
        found: list[tuple[Tariff, date, int]] = []
        while tariff.split_by_days and tariff.effective_from > start:
            last = tariff.effective_from - DAY
            older = self.in_force(tariff.id, last)
            if older.tax.included != tariff.tax.included:
                raise Held(f"Correct {tariff.id}: a split cannot mix prices with and without tax.")
            first = max(start, older.effective_from) if older.split_by_days else start
            found.insert(0, (older, last, (last - first).days + 1))
            tariff = older
        return found
