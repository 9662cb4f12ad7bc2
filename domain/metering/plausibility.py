"""Is a usage believable, judged against the account's own last twelve bills?"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from domain.amounts import ONE, figure
from domain.metering.periods import Period

REMEMBERED = 12
TIMES_HIGHEST, MARGIN = 3, 30
TIMES_LOWEST, STEADY_MONTHS = 10, 3


def monthly(usage: Decimal, start: date, end: date) -> int:
    """Usage for 30 days, so that long and short periods compare."""
    return int(usage * 30 // ((end - start).days + 1))


def doubt(period: Period, usage: Decimal, recent: Sequence[int]) -> str | None:
    if period.estimated:
        return None
    pace = monthly(usage, period.start, period.end)
    # A reading keyed too high also raises the highest month, so a rollover is judged by the lowest.
    if (not recent or pace > min(recent) * TIMES_HIGHEST) and any(
        run.digits and run.usage(ONE) * 2 > 10**run.digits for run in period.runs
    ):
        return f"{figure(usage)} m³ is most of a turn of the dial. Check both readings."
    if not recent:
        return None
    highest, lowest = max(recent), min(recent)
    if min(pace, int(usage)) > max(highest * TIMES_HIGHEST, highest + MARGIN):
        return f"{figure(usage)} m³ against at most {highest:,} a month. Check both readings."
    if len(recent) >= STEADY_MONTHS and not period.closing and (pace + 1) * TIMES_LOWEST < lowest:
        return f"{figure(usage)} m³ against at least {lowest:,} a month. Check both readings."
    return None
