"""A bill as issued, as it stands now, and the events that made the difference."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from domain.account.aggregate import Account
from domain.account.billing import bill_for
from domain.catalog.aggregate import CATALOG, Catalog
from domain.dates import month_of
from domain.errors import NotFound
from domain.events.base import Event, Input, InputRetracted
from domain.events.catalog import IndexPublished
from domain.events.documents import (
    BillIssued,
    LateChargeIssued,
    LinesIssued,
    SettlementIssued,
    TakeoverConfirmed,
    account_of,
    bill_id,
)
from domain.events.envelope import Entry
from domain.events.inputs import MeterRead, MoneyInput
from domain.events.settlement_line import SettlementLine
from domain.messages import Message, phrase
from domain.pricing.price import Price
from domain.rating.periods import Rated
from projections.read_models.source import Source
from projections.views.bill_working import Working, working_of
from projections.views.timeline import LoggedEvent, logged_event

__all__ = [
    "Explanation",
    "SettlementExplanation",
    "TakenOver",
    "Working",
    "explain",
    "find_document",
    "working_of",
]


@dataclass(frozen=True, slots=True)
class TakenOver:
    """What the old system billed for a period. Our price lay `accepted` above that."""

    number: str | None
    total: int
    accepted: int


@dataclass(frozen=True, slots=True)
class Explanation:
    """One bill, with all that has happened to it.

    `now` is None if the period is gone, or is held for what it `needs`. For a bill that was
    `taken_over`, `as_issued` is our own price on the day that it was confirmed.
    """

    bill: str
    account: str
    issued: LoggedEvent
    as_issued: Working
    now: Working | None
    needs: tuple[Message, ...]
    settled: int
    waived: int
    unsettled: int | None
    lines: list[tuple[str | None, SettlementLine]]
    late_charges: list[LateChargeIssued]
    changes: list[LoggedEvent]
    taken_over: TakenOver | None = None

    @property
    def stands(self) -> bool:
        """Does the period still have the price that it was issued with?"""
        return self.now is not None and self.now.price.same_figures(self.as_issued.price)


@dataclass(frozen=True, slots=True)
class SettlementExplanation:
    """One settlement, with its lines."""

    settlement: str
    account: str
    issued: LoggedEvent
    issued_on: date
    due_on: date
    total: int
    lines: tuple[SettlementLine, ...]


def find_document(source: Source, document: str) -> tuple[Account, Entry]:
    """One of our bills or settlements. A late charge's id finds the bill that it is on."""
    for account in source.replay([account_of(document)]):
        if entry := _issue_of(account, document):
            return account, entry
    raise _not_found(source, document)


def _issue_of(account: Account, document: str) -> Entry | None:
    for late in account.history.events(LateChargeIssued):
        if late.late_charge == document:
            document = late.bill
    for entry in account.history.entries:
        data = entry.data
        if (isinstance(data, BillIssued) and data.bill == document) or (
            isinstance(data, SettlementIssued) and data.settlement == document
        ):
            return entry
    return None


def _not_found(source: Source, document: str) -> NotFound:
    when = "" if source.current else phrase(" at position {position}", position=source.position)
    return NotFound(
        Message(
            "no_document",
            "There is no bill or settlement {document}{when}. `statement ACCOUNT` and `report "
            "bills` list their ids.",
            document=document,
            when=when,
        )
    )


def explain(source: Source, document: str) -> Explanation | SettlementExplanation:
    """Explains a bill, a settlement, or a past bill that was confirmed. Raises NotFound."""
    for account in source.replay([account_of(document)]):
        entry = _issue_of(account, document)
        if entry is None:
            return _explain_past_bill(source, account, document)
        data = entry.data
        if isinstance(data, BillIssued):
            return _explain_bill(
                source, account, entry, data, source.catalog_at(data.catalog_version)
            )
        if not isinstance(data, SettlementIssued):
            raise TypeError(f"{data.TYPE} is neither a bill nor a settlement.")
        return SettlementExplanation(
            settlement=data.settlement,
            account=account.account_id,
            issued=logged_event(entry, {}),
            issued_on=data.issued_on,
            due_on=data.due_on,
            total=data.total,
            lines=data.lines,
        )
    raise _not_found(source, document)


def _explain_past_bill(source: Source, account: Account, document: str) -> Explanation:
    """A confirmation keeps only our price, so the period around it is rated as of that day."""
    entries = account.history.entries
    for entry in reversed(entries):
        for ours in entry.data.bills if isinstance(entry.data, TakeoverConfirmed) else ():
            if bill_id(account.account_id, ours.period_end) != document:
                continue
            until = entry.position
            then = Account.replay(account.account_id, (e for e in entries if e.position < until))
            catalog = Catalog.replay(e for e in source.catalog_entries() if e.position < until)
            rated = _rated(then, catalog, ours.period_end)
            bill = rated and bill_for(account.account_id, rated, ours.period_end, catalog.version)
            if bill and ours.period_end in account.history.bills:
                stored = bill.model_copy(update={"price": ours.price})
                return _explain_bill(source, account, entry, stored, catalog)
    raise _not_found(source, document)


def _explain_bill(
    source: Source, account: Account, entry: Entry, bill: BillIssued, priced_by: Catalog
) -> Explanation:
    billed = account.history.bills[bill.period_end]
    now, tally, past = _rated(account, source.catalog, bill.period_end), billed.tally, billed.past
    fresh = bill_for(account.account_id, now, bill.issued_on, 0) if now else None
    right = fresh.price.total if fresh else None if now else 0
    details = source.details([account.account_id])
    return Explanation(
        bill=bill.bill,
        account=account.account_id,
        issued=logged_event(entry, {}),
        as_issued=working_of(bill, priced_by),
        now=working_of(fresh, source.catalog) if fresh else None,
        needs=now.needs if now else (),
        settled=billed.settled,
        waived=tally.waived,
        unsettled=None if right is None else right - tally.charged - tally.waived - tally.accepted,
        lines=[
            (each.settlement if isinstance(each, SettlementIssued) else None, line)
            for each in account.history.events(LinesIssued)
            for line in each.lines
            if line.bill == bill.bill or (line.uplift and bill.bill in line.uplift.bills)
        ],
        late_charges=[e for e in account.history.events(LateChargeIssued) if e.bill == bill.bill],
        changes=[logged_event(each, details) for each in _changes(source, account, entry, bill)],
        taken_over=TakenOver(past.number, past.total, tally.accepted) if past else None,
    )


def _rated(account: Account, catalog: Catalog, end: date) -> Rated | None:
    return next((each for each in account.rate_all(catalog) if each.period.end == end), None)


def _changes(source: Source, final: Account, issue: Entry, bill: BillIssued) -> Iterator[Entry]:
    """Replays from the day of issue, and keeps each input after which the period differs."""
    account, catalog = Account.replay(final.account_id), Catalog.replay()
    start: date | None = bill.period_start
    price: Price | None = bill.price
    estimated = bill.estimated
    for entry in sorted(
        [*final.history.entries, *source.catalog_entries()], key=lambda e: e.position
    ):
        entry.mutate(catalog if entry.originator_id == CATALOG else account)
        if entry.position <= issue.position or not _can_reach(entry.data, bill, estimated):
            continue
        rated = _rated(account, catalog, bill.period_end)
        new_start, new = (rated.period.start, rated.price) if rated else (None, None)
        estimated = bool(rated and rated.period.estimated)
        if new_start != start or not (new.same_figures(price) if new and price else new is price):
            start, price = new_start, new
            yield entry


def _can_reach(data: Event, bill: BillIssued, estimated: bool) -> bool:
    """Could this event change the bill's price? Rating after every other one would be slow."""
    if isinstance(data, MeterRead):
        return data.date <= bill.period_end or estimated or data.kind == "opening"
    if isinstance(data, IndexPublished):
        return data.first <= month_of(bill.period_end)
    return isinstance(data, Input | InputRetracted) and not isinstance(data, MoneyInput)
