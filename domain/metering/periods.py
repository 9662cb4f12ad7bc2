"""From meter readings to billing periods."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from domain.amounts import ZERO, Value, figure
from domain.dates import DAY
from domain.events.dial import DialTurn
from domain.events.inputs import MeterRead
from domain.messages import Message, Name, joined, phrase

UNNAMED = phrase("(unnamed)")


class Fault(NamedTuple):
    """Readings that cannot all be true. The last of them is the one that showed it."""

    readings: tuple[MeterRead, ...]
    column: str
    message: Message


class Period(Value, frozen=True):
    """A billing period. `since` is the day of its starting reading.

    `runs` go back to the last real readings, and so across any estimated periods before it.
    """

    since: date
    start: date
    end: date
    opening: bool = False
    closing: bool = False
    estimated: bool = False
    meters: int = 1
    runs: tuple[DialTurn, ...] = ()
    needs: tuple[Message, ...] = ()

    @property
    def days(self) -> int:
        """Its length, with both ends counted."""
        return (self.end - self.start).days + 1


def runs_plainly(readings: Sequence[MeterRead]) -> bool:
    """Are these regular readings of one meter, each on a later day and none lower?"""
    for before, after in pairwise(readings):
        if not (
            before.kind == after.kind == "regular"
            and before.meter == after.meter
            and before.date < after.date
            and (before.reading or ZERO) <= (after.reading or ZERO) < 10 ** (after.digits or 18)
        ):
            return False
    return True


def periods_of(readings: Sequence[MeterRead]) -> list[Period]:
    """The periods of these readings: as Metering finds them, but quicker for ordinary ones."""
    if not runs_plainly(readings):
        return Metering(readings).periods
    found = []
    for before, after in pairwise(readings):
        run = DialTurn(meter=after.meter, start=before.reading or ZERO, end=after.reading or ZERO)
        since = before.date
        found.append(Period(since=since, start=since + DAY, end=after.date, runs=(run,)))
    return found


class Metering:
    """Walks readings in date order, and gathers the periods and the faults."""

    def __init__(self, readings: Iterable[MeterRead]) -> None:
        self.periods: list[Period] = []
        self.faults: list[Fault] = []
        self._dials: dict[str | None, MeterRead] = {}
        self._runs: list[DialTurn] = []
        self._needs: list[Message] = []
        self._since: date | None = None
        self._opening = False
        self._last: MeterRead | None = None
        for day, group in groupby(readings, attrgetter("date")):
            rows = list(group)
            for step in [rows] if len(rows) == 1 else self._order(rows):
                self._take(day, step)
                self._last = step[-1]

    @property
    def supplying(self) -> bool:
        """Is supply open after the last reading?"""
        return self._since is not None

    def _order(self, rows: list[MeterRead]) -> list[list[MeterRead]]:
        """The one order of a day's readings, whatever order they were recorded in."""
        rows.sort(key=lambda row: (row.meter or "", row.kind))
        removed, installed, opening = (
            [row for row in rows if row.kind == kind]
            for kind in ("removed", "installed", "opening")
        )
        real = [row for row in rows if row.kind in ("regular", "closing")]
        # A real reading takes the place of an estimate of the same dial on the same day.
        read = {row.meter for row in real}
        if not real or len(real) < len(self._dials) or (None not in read and len(self._dials) != 1):
            real += [row for row in rows if row.kind == "estimated" and row.meter not in read]
        old = {(row.meter, row.reading) for row in removed}
        gone = {row.meter for row in removed} - {row.meter for row in installed}
        if any((row.meter, row.reading) in old or row.meter in gone - {None} for row in real):
            steps = [real, removed, installed]
        else:
            steps = [removed, installed, real]
        reopens = self._dials and any(row.kind == "closing" for row in real)
        return [step for step in ([*steps, opening] if reopens else [opening, *steps]) if step]

    def _take(self, day: date, rows: list[MeterRead]) -> None:
        kind = rows[0].kind
        if kind in ("opening", "installed"):
            for row in rows:
                self._start(row)
        elif self._last is None:
            self._baseline(rows)
        elif self._since is None:
            self._fault(
                (self._last, rows[0]),
                "kind",
                Message(
                    "read_after_closing",
                    "Supply ended on {day}. Record an opening reading first, or retract the "
                    "closing one.",
                    day=self._last.date,
                ),
            )
            self._baseline(rows)
        elif kind == "removed":
            for row, dial in self._pair(rows):
                self._turn(dial, row)
                del self._dials[row.meter]
        else:
            self._end(self._since, day, rows)

    def _baseline(self, rows: list[MeterRead]) -> None:
        for row in rows:
            if row.kind == "estimated":
                self._fault(
                    (row,),
                    "kind",
                    Message("estimate_first", "An estimate needs a real reading before it."),
                )
            elif row.kind == "regular":
                self._dials[row.meter] = row
            if row.kind != "closing":
                self._since = row.date

    def _start(self, row: MeterRead) -> None:
        if self._dials and (row.meter is None or row.meter in self._dials):
            running = self._dials.pop(row.meter, None) or self._dials.popitem()[1]
            ending = "closing" if row.kind == "opening" else "removed"
            self._fault(
                (running, row),
                "kind",
                Message(
                    "meter_still_in_use",
                    "The meter read on {day} is still in use. Record its {ending} reading first, "
                    "or name each meter if there are several.",
                    day=running.date,
                    ending=Name("value", ending),
                ),
            )
        self._dials[row.meter] = row
        if self._since is None:
            self._since, self._opening = row.date, row.kind == "opening"

    def _pair(self, rows: Sequence[MeterRead]) -> list[tuple[MeterRead, MeterRead]]:
        """Matches rows with dials. Where only one is left, either may go without a name."""
        spare = self._dials.keys() - {row.meter for row in rows}
        pairs: list[tuple[MeterRead, MeterRead]] = []
        for row in rows:
            name = row.meter
            if name not in self._dials and len(spare) == 1 and (name is None or None in spare):
                name = spare.pop()
            if any(row.meter == other.meter for other, _ in pairs):
                self._fault(
                    tuple(rows),
                    "kind",
                    Message(
                        "two_readings",
                        "Two readings end a period on {day}. Retract one of them.",
                        day=row.date,
                    ),
                )
            elif name in self._dials:
                self._dials[row.meter] = dial = self._dials.pop(name)
                pairs.append((row, dial))
            else:
                known = joined(sorted(each or UNNAMED for each in self._dials)) or Name(
                    "value", "none"
                )
                self._fault(
                    (*self._dials.values(), self._last or row, row),
                    "meter",
                    Message(
                        "unknown_meter",
                        "No such meter is in use on {day} (in use: {known}). Name one of them, or "
                        "record the new meter's installed reading.",
                        day=row.date,
                        known=known,
                    ),
                )
                if row.reading is not None and not self._dials:
                    self._dials[row.meter] = row
        return pairs

    def _turn(self, dial: MeterRead, row: MeterRead) -> None:
        start, end = dial.reading or ZERO, row.reading or ZERO
        if row.digits and max(start, end) >= 10**row.digits:
            self._fault(
                (dial, row),
                "digits",
                Message(
                    "reading_beyond_dial",
                    "A dial of {digits} digits cannot show {reading}. Correct the reading or the "
                    "digits.",
                    digits=row.digits,
                    reading=figure(max(start, end)),
                ),
            )
        elif end < start and not row.digits:
            self._fault(
                (dial, row),
                "reading",
                Message(
                    "reading_below_last",
                    "The reading {reading} of {day} is below {before} of {day_before}. Correct "
                    "the wrong one, or give digits if the dial rolled over.",
                    reading=figure(end),
                    day=row.date,
                    before=figure(start),
                    day_before=dial.date,
                ),
            )
        digits = row.digits if end < start else None
        self._runs.append(DialTurn(meter=row.meter, start=start, end=end, digits=digits))
        self._dials[row.meter] = row

    def _end(self, since: date, day: date, rows: list[MeterRead]) -> None:
        pairs, estimated = self._pair(rows), False
        meters = len(self._dials)
        if len(pairs) < meters:
            unread = self._dials.keys() - {row.meter for row, _ in pairs}
            for name in sorted(each or UNNAMED for each in unread):
                self._needs.append(
                    Message(
                        "meter_unread",
                        "Import a reading or an estimate of meter {meter} for {day}.",
                        meter=name,
                        day=day,
                    )
                )
        for row, dial in pairs:
            if row.kind == "estimated":
                estimated = True
                continue
            self._turn(dial, row)
            if row.kind == "closing":
                del self._dials[row.meter]
        closing = bool(pairs) and not self._dials
        start = since if self._opening else since + DAY
        if start > day:
            self._fault(
                tuple(rows),
                "date",
                Message(
                    "first_reading_twice", "{day} has the first reading too. Retract one.", day=day
                ),
            )
        else:
            self.periods.append(
                Period(
                    since=since,
                    start=start,
                    end=day,
                    opening=self._opening,
                    closing=closing,
                    estimated=estimated,
                    meters=meters,
                    runs=() if estimated else tuple(self._runs),
                    needs=tuple(self._needs),
                )
            )
            self._needs = []
        if not estimated:
            self._runs = []
        self._since, self._opening = None if closing else day, False

    def _fault(self, readings: tuple[MeterRead, ...], column: str, message: Message) -> None:
        self.faults.append(Fault(readings, column, message))
        self._needs.append(message)
