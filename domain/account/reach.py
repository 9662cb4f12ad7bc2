"""How far back an input can change what has been billed."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date
from operator import attrgetter

from domain.account.state import State
from domain.dates import DAY, first_day, month_of
from domain.events.inputs import (
    AccountInput,
    ChargeRecorded,
    ContractCancelled,
    ContractSigned,
    DiscountChanged,
    FactRecorded,
    MeterRead,
)

_BY_DATE = attrgetter("date")
# The inputs that a price rests on.
RATING_INPUTS = (
    ContractSigned,
    DiscountChanged,
    ContractCancelled,
    FactRecorded,
    MeterRead,
    ChargeRecorded,
)


def readings_on(readings: Sequence[MeterRead], day: date) -> Sequence[MeterRead]:
    """One day's readings, from a list in date order."""
    first = bisect_left(readings, day, key=_BY_DATE)
    return readings[first : bisect_right(readings, day, first, key=_BY_DATE)]


def first_day_changed(state: State, data: AccountInput) -> date:
    """The first period end whose tariff, days or charges an input can change."""
    if isinstance(data, MeterRead) and data.kind != "opening":
        return data.date
    billed, agreement = state.billed_through, state.agreement
    if isinstance(data, ContractSigned) and not any(c.day < data.day for c in agreement.contracts):
        return date.min  # the first names the tariff before it, too
    if isinstance(data, ContractSigned | FactRecorded):
        return first_day(month_of(data.day))  # a contract can apply from the start of its month
    # What is charged between a closing and the next opening joins the closing period.
    moves_charges = isinstance(data, ChargeRecorded) or (
        isinstance(data, MeterRead) and any(each.day >= data.day for each in agreement.charges)
    )
    if moves_charges and billed > date.min:
        ends = [
            r for r in state.readings if r.kind != "removed" and r.date < data.day and r != data
        ]
        closed_on = ends[-1].date if ends else None
        if closed_on and any(r.kind == "closing" for r in readings_on(state.readings, closed_on)):
            return closed_on
    return data.day


def _was_really_read(readings: Sequence[MeterRead], day: date) -> bool:
    kinds = {each.kind for each in readings_on(readings, day)}
    return "estimated" not in kinds and not kinds.isdisjoint(("regular", "closing"))


def first_period_reached(state: State, changed_on: date) -> date | None:
    """From which period end a change of that day can move a billed amount. None if it cannot.

    An estimate rests on the next real reading, so a change reaches back to the last real one.
    """
    readings, billed = state.readings, state.billed_through
    if changed_on > billed and _was_really_read(readings, billed):
        return None
    before = bisect_left(readings, min(changed_on, billed), key=_BY_DATE)
    for at in reversed(range(before)):
        if _was_really_read(readings, readings[at].date):
            return readings[at].date + DAY
    return date.min
