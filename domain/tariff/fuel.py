"""The fuel cost adjustment (原料費調整): from import prices to the price change."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, model_validator

from domain.amounts import ZERO, Figure, Frozen, Whole, cut, half_up
from domain.dates import Month, add_months
from domain.errors import Held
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
    values: Mapping[str, Decimal]
    weighted_sum: Decimal
    rounded: Decimal
    average_price: int
    price_change: int


class Fuel(Frozen):
    base_price: Figure
    coefficient: Factor
    cap: Annotated[Figure, Field(decimal_places=0)] | None = None
    weights: dict[Identifier, Factor] = Field(default_factory=dict)
    series: dict[Identifier, MonthlySeries] = Field(default_factory=dict)
    terms: tuple[FuelTerm, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.weights) == bool(self.terms):
            raise ValueError("weights: give either weights, or terms with their series")
        used = {name for term in self.terms for name in (*term.sum, term.times) if name}
        if odd := used ^ set(self.series):
            raise ValueError(f"series: {min(odd)} must stand both in terms and under series")
        if SUBSIDY in self.names():
            raise ValueError("weights: subsidy is no import price; take it out")
        return self

    def names(self) -> list[str]:
        return [*self.weights, *self.series]

    def work_out(self, values: Mapping[str, Decimal]) -> FuelWorking:
        total = sum((half_up(values[name], 10) * w for name, w in self.weights.items()), ZERO)
        for term in self.terms:
            amount = sum(values[name] for name in term.sum) * term.weight
            total += amount * values[term.times] if term.times else amount
        if total > HIGHEST_AVERAGE:
            raise Held(
                f"The average import price is above {HIGHEST_AVERAGE:,} yen a tonne. "
                f"Check {', '.join(self.names())}, and the tariff's weights."
            )
        rounded = half_up(total, 10)
        average = rounded if self.cap is None else min(rounded, self.cap)
        change = cut(average - self.base_price, 100)
        return FuelWorking(values, total, rounded, int(average), int(change))


def windows(fuel: Fuel, name: str, month: Month) -> list[tuple[Month, Month]]:
    """The index records of one series that a reading month uses."""
    backs = [WINDOW] if name in fuel.weights else [(n, n) for n in fuel.series[name].months_back]
    return [(add_months(month, -first), add_months(month, -last)) for first, last in backs]
