"""What an export says of the reading before, and of the usage, held against the ledger."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from domain.account.aggregate import Account
from domain.account.objection import Objection
from domain.amounts import ZERO, figure
from domain.errors import NeedsHistory
from domain.events.dial import DialTurn
from domain.events.inputs import MeterRead
from domain.messages import Message, phrase, sentences
from domain.metering.periods import Period, periods_of, runs_plainly
from domain.metering.usage import usages

Checks = Mapping[str, Any]

# An export cuts its figures as its tariff does. The finest step cuts nothing.
_STEPS = tuple(map(Decimal, ("0.000001", "1", "0.1", "0.01")))
_REMEDY = phrase(
    "If a reading or a change of meter is missing or wrong in the ledger, record that first. "
    "Otherwise correct the row."
)


class _Before(NamedTuple):
    """What a row may rightly say. The ledger's own figure is the first of each."""

    days: list[date]
    readings: list[Decimal]
    usages: list[Decimal]
    estimated: bool


def agrees_plainly(before: MeterRead, new: MeterRead, checks: Checks) -> bool:
    """Do the checks say exactly what two ordinary readings in a row do?"""
    usage = (new.reading or ZERO) - (before.reading or ZERO)
    return bool(
        checks.get("previous_date", before.date) == before.date
        and checks.get("previous_reading", before.reading) == before.reading
        and checks.get("usage", usage) == usage
    )


def contradictions(account: Account, new: MeterRead, checks: Checks) -> Iterator[Objection]:
    """Where a row's checks differ from the readings of an account that has applied it."""
    # What came before these is another tenant's, or another meter's.
    if new.kind in ("opening", "installed") or checks.keys() <= {"name"}:
        return
    earlier = _since_last_real_reading(account.state.readings, new)
    if not account.complete and (not earlier or _estimated([*earlier, new])):
        raise NeedsHistory
    if not earlier:
        yield from _of_first_reading(account, new, checks)
        return
    if runs_plainly([*earlier, new]) and agrees_plainly(earlier[-1], new, checks):
        return
    known = _before(account, earlier, new)
    if (day := checks.get("previous_date")) and day not in known.days:
        message = Message(
            "previous_date_differs",
            "The row says that the meter was last read on {said}, but the ledger has {known}.",
            said=day,
            known=known.days[0],
        )
        yield Objection(new, "previous_date", sentences(message, _REMEDY))
    reading, usage = checks.get("previous_reading"), checks.get("usage")
    # Another system may estimate otherwise, so beside an estimate a difference only warns.
    if reading is not None and known.readings and reading not in known.readings:
        message = Message(
            "previous_reading_differs",
            "The row says that the previous reading was {said}, but the ledger has {known} on "
            "{day}.",
            said=figure(reading),
            known=figure(known.readings[0]),
            day=known.days[0],
        )
        refuses = not _estimated(earlier)
        yield Objection(new, "previous_reading", sentences(message, _REMEDY), refuses)
    if usage is not None and known.usages and usage not in known.usages:
        message = sentences(_usage_differs(usage, known.usages[0]), _REMEDY)
        yield Objection(new, "usage", message, refuses=not known.estimated)


def _usage_differs(said: Decimal, known: Decimal) -> Message:
    return Message(
        "usage_differs",
        "The row gives a usage of {said} m³, but the readings give {known} m³.",
        said=figure(said),
        known=figure(known),
    )


def _of_first_reading(account: Account, new: MeterRead, checks: Checks) -> Iterator[Objection]:
    """The ledger has nothing to compare, but the row must agree with itself."""
    reading, usage = checks.get("previous_reading"), checks.get("usage")
    if reading is not None and new.reading is not None:
        turned = _cut_usages([_turn(reading, new)])
        if usage is not None and turned[0] >= 0 and usage not in turned:
            remedy = phrase("Correct the row.")
            yield Objection(new, "usage", sentences(_usage_differs(usage, turned[0]), remedy))
            return
        usage = turned[0] if usage is None else usage
    if usage and usage > 0 and new.date > account.state.past_through:
        message = Message(
            "usage_before_first_reading",
            "The ledger has no earlier reading, so billing starts here and the row's {usage} m³ "
            "are not billed. To bill them, record the previous reading too.",
            usage=figure(usage),
        )
        column = "usage" if "usage" in checks else "previous_reading"
        yield Objection(new, column, message, refuses=False)


def _estimated(readings: Sequence[MeterRead]) -> bool:
    return any(each.kind == "estimated" for each in readings)


def _since_last_real_reading(readings: Sequence[MeterRead], new: MeterRead) -> list[MeterRead]:
    """The readings from the last day on which the dial was really read, up to this one."""
    earlier = [
        each
        for each in readings
        if each.date < new.date
        or (each.date == new.date and each.kind in ("opening", "installed", "removed"))
    ]
    starts = (
        each.date
        for each in reversed(earlier)
        if each.kind == "opening" or (each.kind == "regular" and _same_dial(each, new))
    )
    regular = (each.date for each in reversed(earlier) if each.kind == "regular")
    exchanged = any(each.kind == "installed" and each.meter == new.meter for each in earlier)
    start = next(starts, None) or (next(regular, date.min) if exchanged else date.min)
    return [each for each in earlier if each.date >= start and each != new]


def _same_dial(one: MeterRead, other: MeterRead) -> bool:
    return one.meter == other.meter or None in (one.meter, other.meter)


def _before(account: Account, earlier: list[MeterRead], new: MeterRead) -> _Before:
    """After an estimate or a change of meter, exports differ in what they call the previous one."""
    shown = [x for x in reversed(earlier) if x.reading is not None and x.kind != "removed"]
    own = [x for x in shown if x.meter == new.meter] or [x for x in shown if _same_dial(x, new)]
    gone = [x for x in shown if any(y.kind == "removed" and _same_dial(x, y) for y in earlier)]
    starts = [each.reading or ZERO for each in (*own, *gone)]
    readings = [start // step * step for start in starts for step in _STEPS]
    amounts = [
        each
        for start in starts[:1]
        if new.reading is not None
        for each in _cut_usages([_turn(start, new)])
    ]
    periods = periods_of(account.state.readings)
    estimated = _estimated([*earlier, new])
    if new.kind != "removed" and (ended := [x for x in periods if x.end == new.date]):
        if estimated:
            guessed, amounts = _with_estimates(account, periods, earlier[0].date, new.date, amounts)
            readings = [start + each for start in starts[:1] for each in guessed] + readings
        elif ended[0].meters == 1:
            amounts = _cut_usages(ended[0].runs) + amounts
        else:
            amounts += _cut_usages(ended[0].runs)
    return _Before([each.date for each in reversed(earlier)], readings, amounts, estimated)


def _with_estimates(
    account: Account, periods: list[Period], since: date, day: date, measured: list[Decimal]
) -> tuple[list[Decimal], list[Decimal]]:
    """What was estimated between two days, and what the period that ends on the last may show."""
    guessed, amounts = [], []
    through = [each for each in periods if each.end <= day]
    past = account.state.past_usage or ZERO
    for step in _STEPS[1:]:
        steps = [step] * len(through)
        before = zip(through, usages(through[:-1], steps[:-1], past), strict=False)
        guessed.append(sum((usage for period, usage in before if period.end > since), ZERO))
        amounts.append(usages(through, steps, past)[-1])
    return guessed, amounts + measured


def _turn(start: Decimal, new: MeterRead) -> DialTurn:
    end = new.reading or ZERO
    return DialTurn(start=start, end=end, digits=new.digits if end < start else None)


def _cut_usages(turns: Sequence[DialTurn]) -> list[Decimal]:
    """The usage at each step, whether the readings are cut to it or their difference is."""
    by_readings = [sum((each.usage(step) for each in turns), ZERO) for step in _STEPS]
    return by_readings + [by_readings[0] // step * step for step in _STEPS]
