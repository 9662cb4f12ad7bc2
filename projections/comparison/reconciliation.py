"""Another system's bills against ours. Only an account that differs is replayed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from sqlalchemy import select

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.dates import Month, month_of
from domain.rating.periods import Rated
from projections.comparison.changes import Span
from projections.comparison.slips import slips_that_give
from projections.read_models.source import Source
from projections.read_models.tables import bills, settlement_lines, totals

Amounts = Mapping[date, int]
# Reading days move by a few days; further apart than this, two bills are for different periods.
_SAME_PERIOD_DAYS = 7


@dataclass(frozen=True, slots=True)
class Difference:
    """`ours` is the bill with its settlements. A `missing` bill is one that their file lacks."""

    account: str
    period_end: date
    kind: Literal["amount", "missing", "extra"]
    theirs: int | None
    ours: int | None
    likely_cause: str | None
    other_causes: tuple[str, ...]


def billed_months(source: Source, span: Span) -> list[Month]:
    within = totals.c.month.between(month_of(span.first), month_of(span.last))
    query = select(totals.c.month).where(totals.c.kind == "bill", within).distinct()
    return list(source.connection.execute(query).scalars())


def our_bills(
    source: Source, numbers: Sequence[str], span: Span, months: Sequence[Month]
) -> dict[str, dict[date, int]]:
    """Naming the `months` lets the database use the table's key."""
    found: dict[str, dict[date, int]] = {number: {} for number in numbers}
    for table, more in ((bills, [bills.c.month.in_(months)]), (settlement_lines, [])):
        query = select(table.c.account, table.c.period_end, table.c.amount).where(
            table.c.account.in_(numbers),
            table.c.period_end.between(str(span.first), str(span.last)),
            table.c.position <= source.position,
            *more,
        )
        for number, end, amount in source.connection.execute(query):
            day = date.fromisoformat(end)
            found[number][day] = found[number].get(day, 0) + amount
    return found


def unequal(theirs: Amounts, ours: Amounts) -> list[date]:
    """A bill that was settled down to nothing need not be in their file."""
    return sorted(end for end in {*theirs, *ours} if theirs.get(end, 0) != ours.get(end))


def differences(
    number: str, account: Account | None, catalog: Catalog, theirs: Amounts, ours: Amounts
) -> Iterator[Difference]:
    rated = {each.period.end: each for each in account.rate_all(catalog)} if account else {}
    for end in unequal(theirs, ours):
        kind: Literal["amount", "missing", "extra"]
        if account is None:
            kind, causes = "extra", ["unknown account: the ledger has no contract for it"]
        elif end in theirs and end in ours:
            kind, causes = "amount", _of_amount(account, catalog, end, rated.get(end), theirs[end])
        elif end in ours:
            kind, causes = "missing", _other_day(end, theirs, ours, "theirs")
            if end not in rated:
                causes.insert(0, "pending settlement: the period is gone from our records too")
        else:
            kind = "extra"
            causes = _unbilled(rated.get(end)) or _other_day(end, ours, theirs, "ours")
        likely, others = next(iter(causes), None), tuple(causes[1:])
        yield Difference(number, end, kind, theirs.get(end), ours.get(end), likely, others)


def _of_amount(
    account: Account, catalog: Catalog, end: date, now: Rated | None, theirs: int
) -> list[str]:
    billed, found = account.history.bills[end], []
    if theirs == (0 if now is None else now.price.total if now.price else None):
        if billed.tally.charged + billed.tally.waived == theirs:
            return [f"waived undercharge: we waived {billed.tally.waived:,} yen"]
        return ["pending settlement: their figure is right on what is now recorded; run `settle`"]
    if now:
        found += slips_that_give(theirs, account.state.agreement, catalog, now)
    if theirs == billed.issued.price.total:
        found.insert(0, "settlement left out: their figure is our bill as first issued")
        if len(found) > 1:
            found[0] += f" ({found.pop(1)})"
    return found


def _unbilled(now: Rated | None) -> list[str]:
    if now is None:
        return []
    if now.price is None:
        return [f"not billed yet: it is held. {now.needs[0]}"]
    return [f"not billed yet: `bill` would charge {now.price.total:,} yen"]


def _other_day(end: date, other: Amounts, same: Amounts, whose: str) -> list[str]:
    return [
        f"another reading day: {whose} ends on {day}"
        for day in sorted(other)
        if day not in same and abs((day - end).days) <= _SAME_PERIOD_DAYS
    ]
