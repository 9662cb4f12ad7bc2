"""Is a usage believable, judged against the account's own last twelve bills?"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from domain.amounts import ONE, figure
from domain.messages import Message
from domain.metering.periods import Period

REMEMBERED = 12
TIMES_HIGHEST, MARGIN = 3, 30
TIMES_LOWEST, STEADY_MONTHS = 10, 3
# In m³. A first bill has no past to be judged against.
HIGHEST_FIRST_MONTH = 300


def monthly(usage: Decimal, start: date, end: date) -> int:
    """Usage for 30 days, so that long and short periods compare."""
    return int(usage * 30 // ((end - start).days + 1))


def doubt(
    period: Period, usage: Decimal, recent: Sequence[int], first_too: bool = False
) -> Message | None:
    """Why a usage is hard to believe, if it is. `recent` holds the months before, at 30 days.

    With `first_too`, an account that has no such months is judged as a home.
    """
    if period.estimated:
        return None
    pace = monthly(usage, period.start, period.end)
    # A reading keyed too high also raises the highest month, so a rollover is judged by the lowest.
    if (not recent or pace > min(recent) * TIMES_HIGHEST) and any(
        run.digits and run.usage(ONE) * 2 > 10**run.digits for run in period.runs
    ):
        return Message(
            "usage_most_of_a_turn",
            "{usage} m³ is most of a turn of the dial. Check both readings.",
            usage=figure(usage),
        )
    if not recent:
        if not first_too or min(pace, int(usage)) <= HIGHEST_FIRST_MONTH:
            return None
        return Message(
            "usage_high_at_first",
            "{usage} m³ on a first bill is more than a home uses. Check both readings.",
            usage=figure(usage),
        )
    highest, lowest = max(recent), min(recent)
    if min(pace, int(usage)) > max(highest * TIMES_HIGHEST, highest + MARGIN):
        return Message(
            "usage_high",
            "{usage} m³ against at most {highest:,} a month. Check both readings.",
            usage=figure(usage),
            highest=highest,
        )
    if len(recent) >= STEADY_MONTHS and not period.closing and (pace + 1) * TIMES_LOWEST < lowest:
        return Message(
            "usage_low",
            "{usage} m³ against at least {lowest:,} a month. Check both readings.",
            usage=figure(usage),
            lowest=lowest,
        )
    return None


def rolled_over(period: Period) -> bool:
    """Does the usage rest on a dial that went past its highest figure?"""
    return any(run.digits for run in period.runs)


def rollover_held(reason: Message) -> Message:
    """What releases an implausible rollover."""
    return Message(
        "implausible_rollover",
        "Implausible usage: {reason} If the dial did roll over, name the account in the command.",
        reason=reason,
    )
