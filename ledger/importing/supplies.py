"""A supply point or a meter is in supply on one account at a time."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from domain.account.aggregate import Account
from domain.amounts import ZERO, figure
from domain.errors import Problem
from domain.events.inputs import MeterRead
from domain.messages import Message, phrase
from ledger.store.bulk import chunks
from ledger.store.view import View
from projections.read_models.tables import supplies

Place = tuple[str, int | None]
"""The file and line of a row."""

_ACCOUNTS_AT_ONCE = 500
# More than one supply ever has tenants. Such a label is a filler, as 0 or 9999 is.
_MOST_SHARERS = 30


class _Span(NamedTuple):
    """One dial's time on one account. Without a `first` reading, supply is yet to begin."""

    account_id: str
    start: date
    meter: str | None = None
    first: MeterRead | None = None
    last: MeterRead | None = None

    @property
    def end(self) -> date:
        return self.last.date if self.last else date.max


def shared_supplies(view: View, changed: Mapping[str, Place]) -> Iterator[Problem]:
    """Warnings about the supplies that these accounts, which an import changed, share."""
    judged: set[tuple[str, str]] = set()
    for some in chunks(changed, _ACCOUNTS_AT_ONCE):
        groups = {k: ids for k, ids in _sharers(view, some).items() if k not in judged}
        judged.update(groups)
        concerned = sorted({each for ids in groups.values() for each in ids})
        spans = {each.account_id: _spans(each) for each in view.replay_each(concerned)}
        for (kind, label), ids in groups.items():
            held = [s for each in ids for s in spans[each] if kind != "meter" or s.meter == label]
            told = set()
            for earlier, later, message in _clashes(held, _called(kind, label)):
                pair = (later.account_id, earlier.account_id)
                about = next((each for each in pair if each in changed), None)
                if about and (key := (frozenset(pair), message.code)) not in told:
                    told.add(key)
                    yield Problem(message, *changed[about])


def _sharers(view: View, account_ids: Sequence[str]) -> dict[tuple[str, str], list[str]]:
    """By kind and label, all the accounts that have one in common with one of these."""
    other = supplies.alias()
    same = (other.c.label == supplies.c.label, other.c.kind == supplies.c.kind)
    shared = select(other.c.account).where(*same, other.c.account != supplies.c.account).exists()
    labels = select(supplies.c.kind, supplies.c.label).distinct()
    found = {}
    for kind, label in view.connection.execute(
        labels.where(supplies.c.account.in_(account_ids), shared)
    ).all():
        # A, 1 and main only tell one account's meters apart.
        if kind == "meter" and (len(label) < 2 or not any(map(str.isdigit, label))):
            continue
        query = select(supplies.c.account).where(supplies.c.label == label, supplies.c.kind == kind)
        ids = list(view.connection.execute(query.limit(_MOST_SHARERS + 1)).scalars())
        if len(ids) <= _MOST_SHARERS:
            found[kind, label] = ids
    return found


def _spans(account: Account) -> list[_Span]:
    readings, account_id = account.state.readings, account.account_id
    if not readings:
        return [_Span(account_id, x.day) for x in account.state.agreement.contracts[:1]]
    ended: list[_Span] = []
    running: list[_Span] = []
    turn = ("removed", "installed", "opening", "regular", "estimated", "closing")
    for each in sorted(readings, key=lambda x: (x.date, turn.index(x.kind))):
        alike = [x for x in running if x.meter == each.meter] or [
            x for x in running if None in (x.meter, each.meter)
        ]
        if alike:
            running.remove(span := alike[0])
            span = span._replace(meter=span.meter or each.meter)
        elif (
            ended
            and (ended[-1].end, ended[-1].meter) == (each.date, each.meter)
            and each.kind == "regular"
        ):
            continue  # the meter was read on the day that it was taken out
        else:
            span = _Span(account_id, each.date, each.meter, each)
        if each.kind in ("closing", "removed"):
            ended.append(span._replace(last=each))
        else:
            running.append(span)
    return ended + running


def _called(kind: str, label: str) -> Message:
    if kind == "meter":
        return phrase("Meter {label}", label=label)
    return phrase("Supply point {label}", label=label)


def _clashes(spans: list[_Span], what: Message) -> Iterator[tuple[_Span, _Span, Message]]:
    spans = sorted(spans, key=lambda each: (each.first is None, each.start, each.end))
    for at, later in enumerate(spans):
        others = [each for each in spans[:at] if each.account_id != later.account_id]
        for earlier in others:
            # A contract is often accepted before the last tenant has left.
            if later.start < earlier.end and (later.first or not earlier.last):
                yield earlier, later, _overlap(what, earlier, later)
        left = max(
            (x for x in spans[:at] if x.end <= later.start), key=lambda x: x.end, default=None
        )
        if left in others and left and (message := _opens_below(what, left, later)):
            yield left, later, message


def _overlap(what: Message, earlier: _Span, later: _Span) -> Message:
    if earlier.last:
        return Message(
            "supply_overlaps",
            "{what} is in supply on account {earlier} until {end}, and on account {later} from "
            "{start}. Correct one of the dates, or both are billed for the same gas.",
            what=what,
            earlier=earlier.account_id,
            end=earlier.end,
            later=later.account_id,
            start=later.start,
        )
    return Message(
        "supply_not_closed",
        "{what} has been account {earlier}'s since {since}, with no closing reading, and is "
        "account {later}'s from {start}. Record the closing reading, or correct the number.",
        what=what,
        earlier=earlier.account_id,
        since=earlier.start,
        later=later.account_id,
        start=later.start,
    )


def _opens_below(what: Message, earlier: _Span, later: _Span) -> Message | None:
    closing, opening = earlier.last, later.first
    if not (closing and opening) or closing.kind != "closing" or opening.kind == "installed":
        return None
    same_dial = earlier.meter == later.meter or None in (earlier.meter, later.meter)
    if not same_dial or opening.reading is None or opening.reading >= (closing.reading or ZERO):
        return None
    return Message(
        "opening_below_closing",
        "{what} opens on account {later} at {opening}, below the {closing} at which account "
        "{earlier} closed on {day}. Unless the meter was changed, correct one of the readings.",
        what=what,
        later=later.account_id,
        opening=figure(opening.reading),
        closing=figure(closing.reading or ZERO),
        earlier=earlier.account_id,
        day=closing.date,
    )
