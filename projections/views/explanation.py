"""A bill as issued, as it stands now, and the events that made the difference."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from domain.account.aggregate import Account
from domain.account.billing import bill_for
from domain.amounts import figure
from domain.catalog.aggregate import CATALOG, Catalog
from domain.dates import month_of
from domain.errors import NotFound
from domain.events.documents import (
    BillIssued,
    LateChargeIssued,
    SettlementIssued,
    SettlementLine,
    UnderchargeWaived,
    account_of,
)
from domain.events.envelope import Entry
from domain.events.inputs import IndexPublished, Input, InputRetracted, MeterRead, MoneyInput
from domain.pricing.price import Price
from domain.pricing.steps import Step
from domain.pricing.working import RULINGS, cited, percent, price_steps
from domain.rating.periods import Rated
from domain.tariff.schema import Tariff
from domain.tax import pricing_day
from projections.read_models.source import Source
from projections.views.timeline import LoggedEvent, logged_event


@dataclass(frozen=True, slots=True)
class Working:
    period_start: date
    period_end: date
    due_on: date
    total: int
    tax: int
    price: Price
    steps: list[Step]


@dataclass(frozen=True, slots=True)
class Explanation:
    """`now` is None if the period is gone, or is held for what it `needs`."""

    bill: str
    account: str
    issued: LoggedEvent
    as_issued: Working
    now: Working | None
    needs: tuple[str, ...]
    settled: int
    waived: int
    unsettled: int | None
    lines: list[tuple[str | None, SettlementLine]]
    late_charges: list[LateChargeIssued]
    changes: list[LoggedEvent]


@dataclass(frozen=True, slots=True)
class SettlementExplanation:
    settlement: str
    account: str
    issued: LoggedEvent
    issued_on: date
    due_on: date
    total: int
    lines: tuple[SettlementLine, ...]


def find_document(source: Source, document: str) -> tuple[Account, Entry]:
    """A bill or a settlement. A late charge's id finds the bill that it is on."""
    for account in source.replay([account_of(document)]):
        entries = account.history.entries
        for entry in entries:
            if isinstance(entry.data, LateChargeIssued) and entry.data.late_charge == document:
                document = entry.data.bill
        for entry in entries:
            data = entry.data
            if (isinstance(data, BillIssued) and data.bill == document) or (
                isinstance(data, SettlementIssued) and data.settlement == document
            ):
                return account, entry
    when = "" if source.current else f" at position {source.position}"
    raise NotFound(
        f"There is no bill or settlement {document}{when}. "
        "`statement ACCOUNT` and `report bills` list their ids."
    )


def explain(source: Source, document: str) -> Explanation | SettlementExplanation:
    account, entry = find_document(source, document)
    data, issued = entry.data, logged_event(entry, {})
    if isinstance(data, BillIssued):
        return _explain_bill(source, account, entry, data)
    if not isinstance(data, SettlementIssued):
        raise TypeError(data)
    return SettlementExplanation(
        data.settlement,
        account.account_id,
        issued,
        data.issued_on,
        data.due_on,
        data.total,
        data.lines,
    )


def _explain_bill(source: Source, account: Account, entry: Entry, bill: BillIssued) -> Explanation:
    billed, now = account.history.bills[bill.period_end], _rated(account, source.catalog, bill)
    fresh = bill_for(account.account_id, now, bill.issued_on, 0) if now else None
    events = [each.data for each in account.history.entries]
    right = fresh.price.total if fresh else None if now else 0
    details = source.details([account.account_id])
    return Explanation(
        bill=bill.bill,
        account=account.account_id,
        issued=logged_event(entry, {}),
        as_issued=working_of(bill, source.catalog_at(bill.catalog_version)),
        now=working_of(fresh, source.catalog) if fresh else None,
        needs=now.needs if now else (),
        settled=billed.settled,
        waived=billed.tally.waived,
        unsettled=None if right is None else right - billed.tally.charged - billed.tally.waived,
        lines=[
            (each.settlement if isinstance(each, SettlementIssued) else None, line)
            for each in events
            if isinstance(each, SettlementIssued | UnderchargeWaived)
            for line in each.lines
            if line.bill == bill.bill or (line.uplift and bill.bill in line.uplift.bills)
        ],
        late_charges=[e for e in events if isinstance(e, LateChargeIssued) and e.bill == bill.bill],
        changes=[logged_event(each, details) for each in _changes(source, account, entry, bill)],
    )


def _rated(account: Account, catalog: Catalog, bill: BillIssued) -> Rated | None:
    return next((r for r in account.rate_all(catalog) if r.period.end == bill.period_end), None)


def _changes(source: Source, final: Account, issue: Entry, bill: BillIssued) -> Iterator[Entry]:
    """Replays from the day of issue, and keeps each input after which the period differs."""
    account, catalog = Account.replay(final.account_id), Catalog.replay()
    stood: tuple[date, Price | None] | None = (bill.period_start, bill.price)
    estimated = bill.estimated
    for entry in sorted(
        [*final.history.entries, *source.catalog_entries()], key=lambda e: e.position
    ):
        entry.mutate(catalog if entry.originator_id == CATALOG else account)
        data = entry.data
        if entry.position <= issue.position or not isinstance(data, Input | InputRetracted):
            continue
        if isinstance(data, MoneyInput) or (
            isinstance(data, MeterRead) and data.date > bill.period_end and not estimated
        ):
            continue
        if isinstance(data, IndexPublished) and data.first > month_of(bill.period_end):
            continue
        rated = _rated(account, catalog, bill)
        stands = (rated.period.start, rated.price) if rated else None
        estimated = bool(rated and rated.period.estimated)
        if stands != stood:
            stood = stands
            yield entry


def working_of(bill: BillIssued, catalog: Catalog) -> Working:
    price, end = bill.price, bill.period_end
    day = pricing_day(bill.since, end)
    tariff = catalog.in_force(price.tariff, day)
    steps = [cited(tariff, step) for step in _period_steps(bill, tariff, day)]
    steps += price_steps(price, catalog.rates(tariff, day, end))
    terms = catalog.payment_terms(tariff, day)
    first = f"{end} + {{}} d" + (" − 1 d" if terms.count_reading_day else "")
    if bill.early_until:
        clause = tariff.clauses.get("due_on")
        steps.append(
            Step(
                "early_until", first.format(terms.early_days), str(bill.early_until), clause=clause
            )
        )
    steps.append(cited(tariff, Step("due_on", first.format(terms.due_days), str(bill.due_on))))
    return Working(bill.period_start, end, bill.due_on, price.total, price.tax, price, steps)


def _period_steps(bill: BillIssued, tariff: Tariff, day: date) -> Iterator[Step]:
    price, standing = bill.price, bill.standing
    days = (bill.period_end - bill.period_start).days + 1
    yield Step("period", f"{bill.period_start} – {bill.period_end}", f"{days} d")
    if standing and (loss := standing.contract_loss):
        late = RULINGS["late_notice"] if loss.retroactive and loss.since > bill.since else None
        ruling = " ".join(filter(None, [loss.ruling, late])) or None
        yield Step("contract_lost", str(loss), price.tariff, ruling=ruling)
    yield Step("start", f"{tariff.name}, {price.version}", price.tariff)
    for loss in standing.discount_losses if standing else ():
        late = RULINGS["late_notice"] if loss.retroactive and loss.since > bill.since else None
        yield Step("fallback", str(loss), price.discount or "none", ruling=late or loss.ruling)
    if day != bill.period_end:
        yield Step("tax_change", f"{bill.since} ≤ {day}", percent(price.tax_rate))
    usage, step = f"{figure(price.usage)} m³", tariff.usage_step
    if bill.estimated:
        yield Step("estimate", "–", usage)
        return
    turns = [
        f"{figure(run.end)}{f' + {10**run.digits:,}' if run.digits else ''} − {figure(run.start)}"
        for run in bill.runs
    ]
    measured = sum(run.usage(step) for run in bill.runs)
    text = turns[0] if len(turns) == 1 else " + ".join(f"({turn})" for turn in turns)
    yield Step("usage", text, f"{figure(measured)} m³", "cut", figure(step))
    if measured != price.usage:
        yield Step("estimate", f"{figure(measured)} − {figure(measured - price.usage)}", usage)
