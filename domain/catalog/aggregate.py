"""The aggregate of all that accounts share: tariff versions, indices, settings and closings."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Self

from domain.amounts import ZERO, plain
from domain.dates import DAY, Month, add_months, month_of, months_between
from domain.errors import Held
from domain.events.base import Input, InputRetracted, Key
from domain.events.catalog import (
    CollectorRecorded,
    IndexPublished,
    IssuerRecorded,
    MonthClosed,
    OfficeSettingsRecorded,
    TariffPublished,
)
from domain.events.envelope import Aggregate, Entry
from domain.events.inputs import AccountInput
from domain.events.ledger_accounts import LedgerAccount
from domain.messages import Message, Name, phrase
from domain.pricing.price import Price
from domain.pricing.rates import Rates, without_subsidy
from domain.tariff.fuel import SUBSIDY, WINDOW, Fuel, windows
from domain.tariff.payment import PaymentTerms
from domain.tariff.schema import Tariff
from domain.tax import pricing_day, statutory_rate

CATALOG = "catalog"
DEFAULT_TERMS = PaymentTerms()
DEFAULT_SETTINGS = OfficeSettingsRecorded()
LAST_MONTH = "9999-12"


class Catalog(Aggregate):
    """All that accounts share. Its version alone says which rates a bill used."""

    @classmethod
    def replay(cls, entries: Iterable[Entry] = ()) -> Self:
        """The catalog after these events."""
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
        # Each closing, with the settings as they then were.
        self.closings: list[tuple[Entry, Month, OfficeSettingsRecorded]] = []
        self._indices: dict[str, Sequence[IndexPublished]] = {}
        self._rates: dict[tuple[str, date, Month], Rates] = {}
        self._monthly_rates: dict[tuple[object, ...], Rates] = {}

    def apply(self, entry: Entry) -> None:
        """Changes the catalog by one event."""
        data, version = entry.data, entry.originator_version
        if isinstance(data, InputRetracted):
            self._note(self.inputs.pop(data.key, None), version)
        elif isinstance(data, Input) and not isinstance(data, AccountInput):
            self.inputs[data.key] = data
            self._note(data, version)
        elif isinstance(data, MonthClosed):
            self.closings.append((entry, data.month, self.settings))
        else:
            raise TypeError(f"The catalog has no rule for {data.TYPE}.")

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

    def first_day_reached(self, version: Tariff) -> date:
        """The first day that a version can price. The earliest also rules the days before it."""
        start = version.effective_from
        first = all(each.effective_from >= start for each in self.tariffs.get(version.id, ()))
        return date.min if first else start

    def months_reached(self, index: IndexPublished, is_new: bool) -> tuple[Month, Month] | None:
        """The reading months whose issued bills can change with this record."""
        if index.series == SUBSIDY:
            return index.first, index.last
        backs, carried = [], False
        for fuel in (tariff.fuel for _, tariff in self.revisions if tariff.fuel):
            if index.series == fuel.announced:
                backs += [0, months_between(index.first, index.last)]
            elif index.series in fuel.weights:
                backs.append(WINDOW[0])
            elif series := fuel.series.get(index.series):
                backs += series.months_back
                carried |= series.carry_forward
        # No bill can have been issued without a value that it needs, unless an older one carried.
        if not backs or (is_new and not carried):
            return None
        last = LAST_MONTH if carried else add_months(index.first, max(backs))
        return add_months(index.first, min(backs)), last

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
        """Who issues the invoices, if that is recorded."""
        found = self.inputs.get((IssuerRecorded.KIND,))
        return found if isinstance(found, IssuerRecorded) else None

    @property
    def collectors(self) -> dict[str | None, CollectorRecorded]:
        """The collector of each bank that takes only its own customers. None: all the rest."""
        found = (each for each in self.inputs.values() if isinstance(each, CollectorRecorded))
        return {each.bank_code if each.own_customers_only else None: each for each in found}

    @property
    def settings(self) -> OfficeSettingsRecorded:
        """The retailer's settings, or the defaults."""
        found = self.inputs.get((OfficeSettingsRecorded.KIND,))
        return found if isinstance(found, OfficeSettingsRecorded) else DEFAULT_SETTINGS

    @property
    def closed_through(self) -> Month | None:
        """The last month that is closed."""
        return self.closings[-1][1] if self.closings else None

    def first_open_month(self, position: int | None = None) -> Month:
        """The earliest month that took postings at a position, or takes them now. Any, if ""."""
        for entry, month, _ in reversed(self.closings):
            if position is None or entry.position < position:
                return add_months(month, 1)
        return ""

    def titles_in(self, month: Month) -> Mapping[LedgerAccount, str]:
        """The retailer's titles of ledger accounts. A closed month keeps those of its closing."""
        then = (settings for _, closed, settings in self.closings if month <= closed)
        return next(then, self.settings).titles

    def versions(self) -> list[Tariff]:
        """Every version of every tariff."""
        return [version for versions in self.tariffs.values() for version in versions]

    def indices(self, series: str) -> Sequence[IndexPublished]:
        """The values of one series, oldest first."""
        if series not in self._indices:
            published = (i for i in self.inputs.values() if isinstance(i, IndexPublished))
            found = (i for i in published if i.series == series)
            self._indices[series] = sorted(found, key=lambda i: i.first)
        return self._indices[series]

    def in_force(self, tariff_id: str, day: date) -> Tariff:
        """The version of a tariff that applies on a day. Raises Held if there is none."""
        for version in self.tariffs.get(tariff_id, ()):
            if version.effective_from <= day:
                return version
        if tariff_id not in self.tariffs:
            raise Held(
                Message(
                    "tariff_missing",
                    "Publish the tariff {tariff} with `tariff publish FILE`.",
                    tariff=Name("tariff", tariff_id),
                )
            )
        first = self.tariffs[tariff_id][-1].effective_from
        raise Held(
            Message(
                "version_missing",
                "Publish the version of {tariff} that was in force before {first}.",
                tariff=Name("tariff", tariff_id),
                first=first,
            )
        )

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
        """The tariff's payment terms, which may be its general tariff's."""
        return self._source_of(tariff, "payment", day).payment or DEFAULT_TERMS

    def fuel_terms(self, tariff: Tariff, day: date) -> Fuel | None:
        """The tariff's fuel adjustment, which may be its general tariff's."""
        return self._source_of(tariff, "fuel", day).fuel

    def _source_of(self, tariff: Tariff, key: str, day: date) -> Tariff:
        """The tariff itself, or its general tariff if it takes that key from there."""
        if key not in tariff.from_general:
            return tariff
        general = self.in_force(tariff.general_id, day)
        if key in general.from_general:
            raise Held(
                Message(
                    "general_borrows",
                    "Correct {tariff}: as a general tariff it needs its own {key}.",
                    tariff=Name("tariff", general.id),
                    key=key,
                )
            )
        return general

    def rates(self, tariff: Tariff, day: date, end: date) -> Rates:
        """The rates of the version in force on `day`, for a period that is read on `end`."""
        key = (tariff.id, day, month_of(end))
        if key not in self._rates:
            statutory = statutory_rate(day)
            if tariff.tax.rate not in (None, statutory):
                raise Held(
                    Message(
                        "tax_rate_outdated",
                        "Publish a newer version of {tariff}: that of {version} fixes tax at "
                        "{fixed:.0%}, and the law now sets {statutory:.0%}.",
                        tariff=Name("tariff", tariff.id),
                        version=tariff.effective_from,
                        fixed=tariff.tax.rate,
                        statutory=statutory,
                    )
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
        lender = self._source_of(tariff, "fuel", day)
        fuel, rounding = lender.fuel, tariff.rounding.with_fuel_of(lender.rounding)
        heat_value = self._source_of(tariff, "heat_value", day).heat_value
        if heat_value is None and "heat_value" in tariff.from_general:
            raise Held(
                Message(
                    "heat_value_missing",
                    "Publish {tariff} with a heat_value.",
                    tariff=Name("tariff", tariff.general_id),
                )
            )
        subsidy = given[SUBSIDY] if SUBSIDY in given else self.subsidy(month)
        working = None
        if fuel:
            working = fuel.work_out(self.fuel_values(fuel, month, given), rounding.price_change)
        return Rates(
            tariff=tariff,
            month=month,
            tax_rate=plain(statutory_rate(day) if tariff.tax.rate is None else tariff.tax.rate),
            fuel=fuel,
            working=working,
            subsidy=subsidy if tariff.subsidy else ZERO,
            heat_value=heat_value,
            rounding=rounding,
        )

    def rates_behind(self, price: Price, since: date, end: date) -> Rates:
        """The rates that gave a period its price, if this is the catalog that priced it."""
        day = pricing_day(since, end)
        rates = self.rates(self.in_force(price.tariff, day), day, end)
        return without_subsidy(rates) if rates.subsidy and not price.subsidy else rates

    def subsidy(self, month: Month) -> Decimal:
        """The government's subsidy for a reading month, in yen a m³ with tax."""
        return next((i.value for i in self.indices(SUBSIDY) if i.first <= month <= i.last), ZERO)

    def fuel_values(
        self, fuel: Fuel, month: Month, given: Mapping[str, Decimal]
    ) -> dict[str, Decimal]:
        """The value of each series for a reading month. Raises Held with all that are missing."""
        values, needs = {}, []
        for name in fuel.names():
            if name in given:
                values[name] = given[name]
                continue
            found, carried = [], name in fuel.series and fuel.series[name].carry_forward
            for first, last in windows(fuel, name, month):
                if index := self._index(fuel, name, first, last, carried):
                    found.append(index.value)
                else:
                    earlier = phrase(", or for an earlier month") if carried else ""
                    needs.append(
                        Message(
                            "index_missing",
                            "Import the index {series} from {first} to {last}{earlier}.",
                            series=Name("series", name),
                            first=first,
                            last=last,
                            earlier=earlier,
                        )
                    )
            if found:
                values[name] = sum(found, ZERO) / len(found)
        if needs:
            raise Held(*needs)
        return values

    def _index(
        self, fuel: Fuel, name: str, first: Month, last: Month, carried: bool
    ) -> IndexPublished | None:
        if fuel.announced:
            return next((i for i in self.indices(name) if i.first <= first <= i.last), None)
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
                raise Held(
                    Message(
                        "split_mixes_tax",
                        "Correct {tariff}: a split cannot mix prices with and without tax.",
                        tariff=Name("tariff", tariff.id),
                    )
                )
            first = max(start, older.effective_from) if older.split_by_days else start
            found.insert(0, (older, last, (last - first).days + 1))
            tariff = older
        return found
