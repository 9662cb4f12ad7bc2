"""Days that a correction took from their bill, and the waiver that goes with them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from domain.dates import DAY
from domain.events.settlement_line import SettlementLine

Span = tuple[date, date]


class Freed(NamedTuple):
    """Billed days that no period holds for now, with what was given back and lapsed for them."""

    first: date
    last: date
    refunded: int
    waived: int


def days_only_in(span: Span | None, other: Span | None) -> Span | None:
    """The days of one state of a period that another state lacks. Both end on the same day."""
    if span is None or other is None:
        return span
    return (span[0], other[0] - DAY) if span[0] < other[0] else None


def spans_of(line: SettlementLine) -> tuple[Span | None, Span | None]:
    """The days of a line's period before it, and after it."""
    start, end = line.period_start or date.min, line.period_end or date.min
    was = (line.start_before or start, end) if line.before else None
    return was, (start, end) if line.after else None


@dataclass(slots=True)
class FreedDays:
    """Whichever period takes such days is first charged what was given back, and then spared."""

    spans: list[Freed] = field(default_factory=list)

    def free(self, days: Span | None, amount: int, waived: int) -> None:
        """Notes a settlement line's fall, if its period lost these days."""
        if days and amount + waived < 0:
            self.spans.append(Freed(*days, -amount, -waived))

    def take(self, days: Span | None, rise: int) -> int:
        """Notes that a period gained these days and rose. Returns the waiver that follows them."""
        taken = [x for x in self.spans if days and x.first <= days[1] and days[0] <= x.last]
        if not taken or rise <= 0:
            return 0
        refunded, waived = sum(x.refunded for x in taken), sum(x.waived for x in taken)
        follows = min(waived, max(0, rise - refunded))
        first, last = min(x.first for x in taken), max(x.last for x in taken)
        self.spans = [x for x in self.spans if x not in taken]
        self.spans.append(Freed(first, last, max(0, refunded - rise), waived - follows))
        return follows

    def forget_those_in(self, billed: Iterable[Span]) -> None:
        """Drops the spans whose every day lies in a billed period again."""
        periods = sorted(billed)

        def is_free(span: Freed) -> bool:
            day = span.first
            for first, last in periods:
                if first <= day <= last:
                    day = last + DAY
            return day <= span.last

        self.spans = list(filter(is_free, self.spans))
