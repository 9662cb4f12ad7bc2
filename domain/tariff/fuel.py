"""The fuel cost adjustment (原料費調整): from import prices to the price change."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, model_validator

from domain.amounts import ZERO, Figure, Frozen, Whole, half_up, rounded
from domain.dates import Month, add_months
from domain.errors import Held
from domain.messages import Message, Name, joined
from domain.tariff.conditions import Identifier

SUBSIDY = "subsidy"
# A weighted series is the three-month window that runs from five to three months back.
WINDOW = (5, 3)
# Yen a tonne. Below this, every product in a price stays within Decimal's 28 digits.
HIGHEST_AVERAGE = 100_000_000

Factor = Annotated[Figure, Field(le=1000)]


class MonthlySeries(Frozen):
    """A one-month series in a composite index. Several months back are averaged."""

    months_back: tuple[Annotated[Whole, Field(ge=0, le=24)], ...] = Field(min_length=1)
    carry_forward: bool = False


class FuelTerm(Frozen):
    """weight × (sum of series) × another series, such as an exchange rate."""

    sum: tuple[Identifier, ...] = Field(min_length=1)
    times: Identifier | None = None
    weight: Factor = Decimal(1)


@dataclass(frozen=True, slots=True)
class FuelWorking:
    """One month's way from the import prices to the price change, or its announced adjustment."""

    values: Mapping[str, Decimal]
    weighted_sum: Decimal = ZERO
    rounded: Decimal = ZERO
    average_price: int | None = None
    price_change: int | None = None
    announced: Decimal | None = None


class Fuel(Frozen):
    """A formula over import prices, or a series that the retailer announces in yen a m³."""

    base_price: Figure = ZERO
    coefficient: Factor = ZERO
    cap: Annotated[Figure, Field(decimal_places=0)] | None = None
    weights: dict[Identifier, Factor] = Field(default_factory=dict)
    series: dict[Identifier, MonthlySeries] = Field(default_factory=dict)
    terms: tuple[FuelTerm, ...] = ()
    announced: Identifier | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if faults := list(self._faults()):
            raise ValueError(joined(faults, "\n"))
        return self

    def _faults(self) -> Iterator[Message]:
        if SUBSIDY in self.names():
            yield Message(
                "tariff_subsidy_as_fuel",
                "{key}: subsidy is no import price; take it out",
                key="announced" if self.announced else "weights",
            )
        if self.announced:
            if any(
                (self.base_price, self.coefficient, self.cap, self.weights, self.series, self.terms)
            ):
                yield Message(
                    "tariff_announced_and_formula",
                    "announced: it takes the place of a formula; take the other keys out",
                )
            return
        for key in sorted({"base_price", "coefficient"} - self.model_fields_set):
            yield Message("tariff_fuel_key_missing", "{key}: missing. Add it", key=key)
        used = {name for term in self.terms for name in (*term.sum, term.times) if name}
        if bool(self.weights) == bool(self.terms):
            yield Message(
                "tariff_weights_or_terms",
                "weights: give either weights, or terms with their series",
            )
        elif odd := used ^ set(self.series):
            yield Message(
                "tariff_series_unpaired",
                "series: {name} must stand both in terms and under series",
                name=min(odd),
            )

    def names(self) -> list[str]:
        """Every series that it needs."""
        return [self.announced] if self.announced else [*self.weights, *self.series]

    def work_out(self, values: Mapping[str, Decimal], rounding: str = "down") -> FuelWorking:
        """The working for one month's values. `rounding` is that of the price change."""
        if self.announced:
            return FuelWorking(values, announced=values[self.announced])
        total = sum((half_up(values[name], 10) * w for name, w in self.weights.items()), ZERO)
        for term in self.terms:
            amount = sum(values[name] for name in term.sum) * term.weight
            total += amount * values[term.times] if term.times else amount
        if total > HIGHEST_AVERAGE:
            raise Held(
                Message(
                    "average_price_too_high",
                    "The average import price is above {most:,} yen a tonne. Check {series}, and "
                    "the tariff's weights.",
                    most=HIGHEST_AVERAGE,
                    series=joined(Name("series", each) for each in self.names()),
                )
            )
        tens = half_up(total, 10)
        average = tens if self.cap is None else min(tens, self.cap)
        change = rounded(average - self.base_price, rounding, 100)
        return FuelWorking(values, total, tens, int(average), int(change))


def windows(fuel: Fuel, name: str, month: Month) -> list[tuple[Month, Month]]:
    """The index records of one series that a reading month uses."""
    if fuel.announced:
        return [(month, month)]
    backs = [WINDOW] if name in fuel.weights else [(n, n) for n in fuel.series[name].months_back]
    return [(add_months(month, -first), add_months(month, -last)) for first, last in backs]
