"""A month at its end: what is still open in it, and its totals."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import Select, func, select

from domain.dates import Month, first_day, iso, last_day
from domain.events.ledger_accounts import USUAL_TITLES, LedgerAccount
from domain.messages import Message, term
from projections.browsing.account_search import waiting
from projections.browsing.overview import holds
from projections.read_models.debit_totals import UNANSWERED
from projections.read_models.source import Source
from projections.read_models.tables import (
    accounts,
    debit_requests,
    debit_totals,
    receipts,
    totals,
)
from projections.reports.balances import IN_BALANCE, balance_columns
from projections.reports.definition import BY_ISSUE, Filters
from projections.reports.entries import journal_entries
from projections.reports.sums import summed

OpenKind = Literal["unread", "unbilled", "held", "unsettled", "debits", "unmatched"]
OPEN_TITLES: dict[OpenKind, Message] = {
    "unread": term("still open", "Accounts in supply that were not read"),
    "unbilled": term("still open", "Accounts that were read and not billed"),
    "held": term("still open", "Of those, accounts that are held"),
    "unsettled": term("still open", "Accounts that await a settlement"),
    "debits": term("still open", "Debit requests with no result"),
    "unmatched": term("still open", "Bank receipts that are not matched"),
}
IDS_LISTED = 100
# Finding what holds an account means pricing it, so only so many are tried.
ACCOUNTS_TRIED = 2000


@dataclass(frozen=True, slots=True)
class StillOpen:
    """One kind of unfinished work. `ids` are the first of its accounts, requests or receipts."""

    kind: OpenKind
    title: Message
    count: int
    ids: list[str]
    amount: int | None = None


@dataclass(frozen=True, slots=True)
class AccountTotal:
    """What the journal debits and credits to one ledger account, under its title."""

    ledger_account: LedgerAccount
    title: str
    debit: int
    credit: int


@dataclass(frozen=True, slots=True)
class MonthTotals:
    """The row of `report receivables` for a month, its bills, and its journal by ledger account."""

    bills: int
    opening: int
    taken_over: int
    charged: int
    paid: int
    refunded: int
    written_off: int
    closing: int
    journal: list[AccountTotal]


@dataclass(frozen=True, slots=True)
class ClosedMonth:
    """What closing a month did, or in a dry run would do.

    `position` and `head` are those of the closing's own event, or in a dry run of the log's end.
    `first_month` is the first with any postings that this closing took in. If the month was
    `already_closed`, nothing was recorded, and `still_open` is empty.
    """

    month: Month
    position: int
    head: str
    dry_run: bool
    already_closed: bool
    first_month: Month
    closed_at: datetime | None
    closed_by: str | None
    totals: MonthTotals
    still_open: list[StillOpen]


def still_open(source: Source, month: Month) -> list[StillOpen]:
    """The work of that month and earlier ones that is not done, at the end of the log."""
    a, r, end = accounts.c, receipts.c, last_day(month)
    unread = (a.closed == 0) & (
        func.coalesce(a.last_read, a.billed_through) < iso(first_day(month))
    )
    unbilled = waiting("unbilled", end)
    tried = select(a.account).where(unbilled).order_by(a.to_bill, a.account).limit(ACCOUNTS_TRIED)
    held = sorted(
        each.account for each in holds(source, list(source.connection.scalars(tried)), end)
    )
    unmatched = select(r.receipt, r.waiting).where(
        r.status == "unmatched", r.received_on <= iso(end)
    )
    found = [
        _counted(source, "unread", select(a.account).where(unread)),
        _counted(source, "unbilled", select(a.account).where(unbilled)),
        StillOpen("held", OPEN_TITLES["held"], len(held), held[:IDS_LISTED]),
        _counted(source, "unsettled", select(a.account).where(a.unsettled_from <= iso(end))),
        _counted(source, "debits", _unanswered(end)),
        _counted(source, "unmatched", unmatched),
    ]
    return [each for each in found if each.count]


def _unanswered(through: date) -> Select[*tuple[Any, ...]]:
    """Each request with debits that are neither paid nor failed, and their sum."""
    sums, line = debit_totals.c, debit_requests.c
    debit_on = select(line.debit_on).where(line.request == sums.request).limit(1).scalar_subquery()
    query = select(sums.request, sums.amount).where(sums.outcome == UNANSWERED, sums.debits > 0)
    return query.where(debit_on <= iso(through))


def _counted(source: Source, kind: OpenKind, query: Select[*tuple[Any, ...]]) -> StillOpen:
    """The query gives an id, and perhaps an amount."""
    ids: list[str] = []
    count, amount = 0, 0
    for each, *yen in source.connection.execute(query.order_by(query.selected_columns[0])):
        count, amount = count + 1, amount + int(sum(yen))
        ids += [each][: IDS_LISTED - len(ids)]
    return StillOpen(kind, OPEN_TITLES[kind], count, ids, amount or None)


def month_totals(source: Source, month: Month) -> MonthTotals:
    """The totals of one month's books."""
    opening, bills, by_kind = 0, 0, Counter[str]()
    for (booked, kind), measures in summed(
        source, Filters(month_to=month), IN_BALANCE, "kind"
    ).items():
        if booked < month:
            opening += measures["amount"]
        else:
            by_kind[kind] = measures["amount"]
            bills += measures["periods"] if kind == "bill" else 0
    moved = balance_columns(by_kind)
    closing = opening + moved.pop("balance")
    return MonthTotals(
        bills=bills, opening=opening, closing=closing, journal=_journal(source, month), **moved
    )


def _journal(source: Source, month: Month) -> list[AccountTotal]:
    debits, credits = Counter[str](), Counter[str]()
    for entry in journal_entries(source, Filters(month, month, by=BY_ISSUE)):
        for line in entry.lines().values():
            (debits if line.debit > 0 else credits)[line.account] += abs(line.debit)
    titles = source.catalog.titles_in(month)
    return [
        AccountTotal(account, titles.get(account, usual), debits[account], credits[account])
        for account, usual in USUAL_TITLES.items()
        if debits[account] or credits[account]
    ]


def first_month_closed(source: Source, month: Month, open_month: Month) -> Month:
    """The first month with postings among those from `open_month` through this one."""
    booked = totals.c.booked_month
    first = select(func.min(booked)).where(booked >= open_month, booked <= month)
    return source.connection.scalar(first) or month
