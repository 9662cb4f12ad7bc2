"""Where a chart's marks go. All is in percent, so a chart fits any width and its text stays put."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

_MOST_STEPS = 4


@dataclass(frozen=True, slots=True)
class Frame:
    """The frame of a chart: `slots` columns side by side, on an axis that always holds zero."""

    slots: int
    ticks: list[Decimal]

    def x(self, slot: int, share: int = 50) -> str:
        """The place that is `share` percent of the way across a slot."""
        return _percent(Decimal(slot * 100 + share) / self.slots)

    def y(self, value: Decimal | int) -> str:
        """How far from the top a value lies."""
        return self.height(self.ticks[-1] - value)

    def height(self, value: Decimal | int) -> str:
        """The height of a value's bar."""
        return _percent(abs(Decimal(value)) * 100 / (self.ticks[-1] - self.ticks[0]))


def _percent(value: Decimal) -> str:
    return f"{value:.2f}%"


def frame(slots: int, values: Iterable[Decimal | int]) -> Frame:
    """A frame with round ticks that holds all these values."""
    known = [Decimal(0), *map(Decimal, values)]
    low, high = min(known), max(known)
    if low == high:
        high = Decimal(1)
    least = (high - low) / _MOST_STEPS
    step = next(s for n in (1, 2, 5, 10) if (s := Decimal(n).scaleb(least.adjusted())) >= least)
    first = int((low / step).to_integral_value(ROUND_FLOOR))
    last = int((high / step).to_integral_value(ROUND_CEILING))
    return Frame(max(slots, 1), [step * n for n in range(first, last + 1)])
