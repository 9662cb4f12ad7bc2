"""Another system's bills against ours. Only an account that differs is replayed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from sqlalchemy import select

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.dates import Month, month_of
from domain.messages import Message, phrase
from domain.rating.periods import Rated
from projections.comparison import causes
from projections.comparison.causes import cause
from projections.comparison.changes import Span
from projections.comparison.slips import slips_that_give
from projections.read_models.source import Source
from projections.read_models.tables import bills, settlement_lines, totals

Amounts = Mapping[date, int]
# Reading days move by a few days; further apart than this, two bills are for different periods.
_SAME_PERIOD_DAYS = 7


@dataclass(frozen=True, slots=True)
class Difference:
    """One bill on which two systems differ. A `missing` one is ours, and not in their file.

    `ours` is our bill with its settlements, or our price for a past bill.
    """

    account: str
    period_end: date
    kind: Literal["amount", "missing", "extra"]
    theirs: int | None
    ours: int | None
    likely_cause: Message | None
    other_causes: tuple[Message, ...]

    @property
    def kind_of_cause(self) -> Message | None:
        """The likely cause without its figures, to count by."""
        return causes.kind_of(self.likely_cause) if self.likely_cause else None


def difference(
    account_id: str, end: date, theirs: int | None, ours: int | None, found: Sequence[Message]
) -> Difference:
    """A difference with these causes, the likeliest first."""
    kind: Literal["amount", "missing", "extra"]
    kind = "missing" if theirs is None else "extra" if ours is None else "amount"
    return Difference(
        account_id, end, kind, theirs, ours, next(iter(found), None), tuple(found[1:])
    )


def billed_months(source: Source, span: Span) -> list[Month]:
    """The months of a span in which we have issued any bill."""
    within = totals.c.month.between(month_of(span.first), month_of(span.last))
    query = select(totals.c.month).where(totals.c.kind == "bill", within).distinct()
    return list(source.connection.execute(query).scalars())


def our_bills(
    source: Source, account_ids: Sequence[str], span: Span, months: Sequence[Month]
) -> dict[str, dict[date, int]]:
    """Our own bills with their settlements. Naming the `months` lets the database use its key."""
    found: dict[str, dict[date, int]] = {account_id: {} for account_id in account_ids}
    for amount, more in (
        (bills.c.total, [bills.c.month.in_(months)]),
        (settlement_lines.c.amount, []),
    ):
        table = amount.table
        query = select(table.c.account, table.c.period_end, amount).where(
            table.c.account.in_(account_ids),
            table.c.period_end.between(str(span.first), str(span.last)),
            table.c.position <= source.position,
            *more,
        )
        for account_id, end, yen in source.connection.execute(query):
            ours, day = found[account_id], date.fromisoformat(end)
            if table is bills or day in ours:  # a line on a past bill is on no bill of ours
                ours[day] = ours.get(day, 0) + yen
    return found


def unequal(theirs: Amounts, ours: Amounts) -> list[date]:
    """The period ends on which two sides differ. A bill settled down to 0 need not be theirs."""
    return sorted(end for end in {*theirs, *ours} if theirs.get(end, 0) != ours.get(end))


def differences(
    account_id: str, account: Account | None, catalog: Catalog, theirs: Amounts, ours: Amounts
) -> Iterator[Difference]:
    """One account's bills that differ, with their likely causes."""
    rated = {each.period.end: each for each in account.rate_all(catalog)} if account else {}
    for end in unequal(theirs, ours):
        if account is None:
            found = [cause(causes.UNKNOWN_ACCOUNT, phrase("the ledger has no contract for it"))]
        elif end in theirs and end in ours:
            found = _of_amount(account, catalog, end, rated.get(end), theirs[end])
        elif end in ours:
            found = [
                cause(causes.OTHER_DAY, phrase("theirs ends on {day}", day=day))
                for day in _near(end, theirs, ours)
            ]
            if end not in rated:
                gone = phrase("the period is gone from our records too")
                found.insert(0, cause(causes.PENDING_SETTLEMENT, gone))
        else:
            found = _unbilled(account, end, rated.get(end)) or [
                cause(causes.OTHER_DAY, phrase("ours ends on {day}", day=day))
                for day in _near(end, ours, theirs)
            ]
        yield difference(account_id, end, theirs.get(end), ours.get(end), found)


def _of_amount(
    account: Account, catalog: Catalog, end: date, now: Rated | None, theirs: int
) -> list[Message]:
    billed = account.history.bills[end]
    if theirs == (0 if now is None else now.price.total if now.price else None):
        if billed.tally.charged + billed.tally.waived == theirs:
            return [cause(causes.WAIVED, phrase("we waived {yen:,} yen", yen=billed.tally.waived))]
        said = phrase("their figure is right on what is now recorded; run `settle`")
        return [cause(causes.PENDING_SETTLEMENT, said)]
    found = slips_that_give(theirs, account.state.agreement, catalog, now) if now else []
    if theirs == billed.total:
        said = phrase("their figure is our bill as first issued")
        if found:
            said = phrase("{said} ({slip})", said=said, slip=found.pop(0))
        found.insert(0, cause(causes.SETTLEMENT_LEFT_OUT, said))
    return found


def _unbilled(account: Account, end: date, now: Rated | None) -> list[Message]:
    if end <= account.state.past_through:
        return [cause(causes.TAKEN_OVER, phrase("`takeover check` compares it"))]
    if now is None:
        return []
    if now.price is None:
        return [cause(causes.NOT_BILLED, phrase("it is held. {need}", need=now.needs[0]))]
    return [
        cause(causes.NOT_BILLED, phrase("`bill` would charge {total:,} yen", total=now.price.total))
    ]


def _near(end: date, other: Amounts, same: Amounts) -> list[date]:
    """The days near this one on which only the other side has a bill."""
    return [
        day
        for day in sorted(other)
        if day not in same and abs((day - end).days) <= _SAME_PERIOD_DAYS
    ]
