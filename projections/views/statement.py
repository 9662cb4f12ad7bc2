"""An account's statement, folded from its events."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from pydantic import Field

from domain.account.aggregate import Account
from domain.account.contract_terms import ContractTerm, term_on
from domain.account.history import due_date_of
from domain.account.write_offs import WRITE_OFF_KINDS
from domain.amounts import Frozen
from domain.catalog.aggregate import Catalog
from domain.events.documents import (
    LateChargeIssued,
    ReminderIssued,
    SettlementIssued,
    bill_id,
)
from domain.events.inputs import (
    BillExtended,
    ChargeRecorded,
    DiscountChanged,
    FactRecorded,
    OpeningBalanceRecorded,
    PastBillRecorded,
)
from domain.messages import Message
from domain.rating.periods import Rated
from projections.read_models.customers import customer_on
from projections.read_models.source import Source
from projections.settlement.differences import differences
from projections.views.running_account import (
    Movement,
    OpenItem,
    PaidPart,
    movements,
    open_items,
    paid_parts,
)


class ContractSummary(Frozen):
    """A contract, and how it `ended` if it has. `term` is the one with the latest reading."""

    accepted_on: date
    tariff: str
    tariff_class: str | None = Field(alias="class")
    starts_on: date | None
    ended: str | None
    ended_on: date | None
    term: ContractTerm | None


@dataclass(frozen=True, slots=True)
class BillSummary:
    """One of our bills as issued, with what has been `settled` on it and what is still `open`."""

    bill: str
    period_start: date
    period_end: date
    usage: Decimal
    estimated: bool
    tariff: str
    discount: str | None
    total: int
    tax: int
    issued_on: date
    due_on: date
    settled: int
    open: int
    early_until: date | None
    extended_to: date | None
    discounts: list[str]
    other_charges: int


@dataclass(frozen=True, slots=True)
class PastBillSummary:
    """A bill of the old system. `unpaid` is what came over of it, and `open` what is left of that.

    One that is `confirmed` is settled like ours. `accepted` is how far our price lay above it.
    """

    bill: str
    number: str | None
    period_end: date
    usage: Decimal | None
    total: int
    unpaid: int
    due_on: date
    confirmed: bool
    accepted: int
    settled: int
    open: int


@dataclass(frozen=True, slots=True)
class Statement:
    """An account's contracts, documents and money.

    `unsettled` is what `settle` would charge for billed periods, or None while that is held.
    `paid` says which money paid which document.
    """

    account: str
    position: int
    name: str | None
    address: str | None
    supply_point: str | None
    closed: bool
    balance: int
    credit: int
    unsettled: int | None
    unsettled_periods: int
    needs: list[Message]
    contracts: list[ContractSummary]
    discounts: list[DiscountChanged]
    facts: list[FactRecorded]
    bills: list[BillSummary]
    settlements: list[SettlementIssued]
    late_charges: list[LateChargeIssued]
    movements: list[Movement]
    open_items: list[OpenItem]
    paid: list[PaidPart]
    written_off: int
    charges: list[ChargeRecorded]
    extensions: list[BillExtended]
    past_bills: list[PastBillSummary]
    opening_balances: list[OpeningBalanceRecorded]
    reminders: list[ReminderIssued]


def statement(source: Source, account_id: str) -> Statement:
    """An account's statement at the source's position. Raises NotFound."""
    account, catalog = source.account(account_id), source.catalog
    state, history, rated = account.state, account.history, account.rate_all(catalog)
    who = customer_on(account, source.details([account_id]))
    pending = differences(account, catalog, state.billed_through)
    lines = () if pending.needs else [x for x in pending.lines if x.amount or x.waived]
    allocation, balance = state.receivables.allocate(), account.balance
    still_open, moved = open_items(allocation), movements(account)
    unpaid = {each.document: each.open for each in still_open}
    ours = (each for each in rated if each.period.end > state.past_through)
    needs = [*(need for each in ours for need in each.needs), *pending.needs]
    return Statement(
        account=account_id,
        position=source.position,
        name=who.name,
        address=who.address,
        supply_point=who.supply_point,
        closed=account.closed,
        balance=balance,
        credit=max(0, -balance),
        unsettled=None if pending.needs else sum(line.amount for line in lines),
        unsettled_periods=sum(line.kind == "difference" for line in lines),
        needs=list(dict.fromkeys(needs)),
        contracts=list(contract_summaries(account, catalog, rated)),
        discounts=state.agreement.discounts,
        facts=state.agreement.facts,
        bills=list(_bills(account, unpaid)),
        settlements=history.events(SettlementIssued),
        late_charges=history.events(LateChargeIssued),
        movements=moved,
        open_items=still_open,
        paid=paid_parts(allocation),
        written_off=-sum(each.amount for each in moved if each.kind in WRITE_OFF_KINDS),
        charges=state.agreement.charges,
        extensions=history.standing(BillExtended),
        past_bills=list(_past_bills(account, unpaid)),
        opening_balances=history.standing(OpeningBalanceRecorded),
        reminders=history.events(ReminderIssued),
    )


def contract_summaries(
    account: Account, catalog: Catalog, rated: list[Rated]
) -> Iterator[ContractSummary]:
    """Each of the account's contracts, given all its rated periods."""
    agreement, readings = account.state.agreement, account.state.readings
    for contract, following in zip(
        agreement.contracts, [*agreement.contracts[1:], None], strict=False
    ):
        under = [(r.period, r.plan) for r in rated if r.plan and r.plan.contract == contract]
        last_day = following.accepted_on if following else date.max
        ends = [(following.accepted_on, "replaced")] if following else []
        if cancelled := agreement.cancelled(contract, last_day):
            ends.append((cancelled.notified_on, "cancelled"))
        ends += [
            (p.start, "condition_lost") for p, t in under if t.standing and t.standing.contract_loss
        ]
        if account.closed:
            ends.append((readings[-1].date, "closed"))
        ended_on, ended = min(ends) if ends else (None, None)
        day = ended_on or max([contract.accepted_on, *(each.date for each in readings[-1:])])
        tariff = catalog.nearest(contract.tariff, day)
        starts = (p.start for p, plan in under if plan.own or p.since >= contract.accepted_on)
        yield ContractSummary(
            accepted_on=contract.accepted_on,
            tariff=contract.tariff,
            tariff_class=contract.tariff_class,
            starts_on=next(starts, None),
            ended=ended,
            ended_on=ended_on,
            term=term_on(account, contract, tariff, day) if tariff else None,
        )


def _bills(account: Account, unpaid: Mapping[str, int]) -> Iterator[BillSummary]:
    extended = {each.document: each.extended_to for each in account.state.receivables.debts}
    for end, billed in sorted(account.history.bills.items()):
        if bill := billed.issued:
            price = bill.price
            yield BillSummary(
                bill=bill.bill,
                period_start=bill.period_start,
                period_end=end,
                usage=price.usage,
                estimated=bill.estimated,
                tariff=price.tariff,
                discount=price.discount,
                total=price.total,
                tax=price.tax,
                issued_on=bill.issued_on,
                due_on=bill.due_on,
                settled=billed.settled,
                open=unpaid.get(bill.bill, 0),
                early_until=bill.early_until,
                extended_to=extended.get(bill.bill),
                discounts=price.discounts(),
                other_charges=price.other_charges or 0,
            )


def _past_bills(account: Account, unpaid: Mapping[str, int]) -> Iterator[PastBillSummary]:
    history = account.history
    for past in sorted(history.standing(PastBillRecorded), key=lambda each: each.day):
        document, billed = bill_id(account.account_id, past.day), history.bills.get(past.day)
        yield PastBillSummary(
            bill=document,
            number=past.number,
            period_end=past.period_end,
            usage=past.usage,
            total=past.total,
            unpaid=past.unpaid,
            due_on=due_date_of(past),
            confirmed=billed is not None and billed.confirmed,
            accepted=billed.tally.accepted if billed else 0,
            settled=billed.settled if billed else 0,
            open=unpaid.get(document, 0),
        )
