"""An account's statement, folded from its events."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import accumulate

from pydantic import Field

from domain.account.aggregate import Account
from domain.account.contract_terms import ContractTerm, term_on
from domain.amounts import Frozen
from domain.catalog.aggregate import Catalog
from domain.errors import Held
from domain.events.documents import BillIssued, LateChargeIssued, SettlementIssued
from domain.events.inputs import DiscountChanged, FactRecorded
from domain.rating.periods import Rated
from projections.read_models.customers import customer_on
from projections.read_models.rows import MONEY_KINDS
from projections.read_models.source import Source
from projections.settlement.differences import differences


class ContractSummary(Frozen):
    """`ended` says how it ended, if it has. `term` is the one that holds the latest reading."""

    accepted_on: date
    tariff: str
    tariff_class: str | None = Field(alias="class")
    starts_on: date | None
    ended: str | None
    ended_on: date | None
    term: ContractTerm | None


@dataclass(frozen=True, slots=True)
class BillSummary:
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


@dataclass(frozen=True, slots=True)
class Movement:
    """A line of the running account. A bill stands on its reading day."""

    day: date
    kind: str
    document: str
    amount: int
    balance: int = 0


@dataclass(frozen=True, slots=True)
class Statement:
    """`unsettled` is what `settle` would charge for billed periods; None while that is held."""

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
    needs: list[str]
    contracts: list[ContractSummary]
    discounts: list[DiscountChanged]
    facts: list[FactRecorded]
    bills: list[BillSummary]
    settlements: list[SettlementIssued]
    late_charges: list[LateChargeIssued]
    movements: list[Movement]


def statement(source: Source, number: str) -> Statement:
    account, catalog = source.account(number), source.catalog
    state, rated = account.state, account.rate_all(source.catalog)
    who = customer_on(account, source.details([number]))
    try:
        lines = differences(account, rated, state.billed_through)
        unsettled: int | None = sum(line.amount for line in lines)
    except Held:
        lines, unsettled = [], None
    events = [entry.data for entry in account.history.entries]
    return Statement(
        account=number,
        position=source.position,
        name=who.name,
        address=who.address,
        supply_point=who.supply_point,
        closed=account.closed,
        balance=state.receivables.balance,
        credit=max(0, -state.receivables.balance),
        unsettled=unsettled,
        unsettled_periods=sum(line.kind == "difference" for line in lines),
        needs=list(dict.fromkeys(need for each in rated for need in each.needs)),
        contracts=list(contract_summaries(account, catalog, rated)),
        discounts=state.agreement.discounts,
        facts=state.agreement.facts,
        bills=list(_bills(account)),
        settlements=account.history.settlements,
        late_charges=[each for each in events if isinstance(each, LateChargeIssued)],
        movements=movements(account),
    )


def contract_summaries(
    account: Account, catalog: Catalog, rated: list[Rated]
) -> Iterator[ContractSummary]:
    agreement, readings = account.state.agreement, account.state.readings
    for contract, following in zip(
        agreement.contracts, [*agreement.contracts[1:], None], strict=False
    ):
        under = [(r.period, r.terms) for r in rated if r.terms and r.terms.contract == contract]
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
        starts = (p.start for p, terms in under if terms.own or p.since >= contract.accepted_on)
        yield ContractSummary(
            accepted_on=contract.accepted_on,
            tariff=contract.tariff,
            tariff_class=contract.tariff_class,
            starts_on=next(starts, None),
            ended=ended,
            ended_on=ended_on,
            term=term_on(account, contract, tariff, day) if tariff else None,
        )


def _bills(account: Account) -> Iterator[BillSummary]:
    unpaid = {item.charge.document: item.open for item in account.state.receivables.items()}
    for end, billed in sorted(account.history.bills.items()):
        bill, price = billed.issued, billed.issued.price
        yield BillSummary(
            bill.bill,
            bill.period_start,
            end,
            price.usage,
            bill.estimated,
            price.tariff,
            price.discount,
            price.total,
            price.tax,
            bill.issued_on,
            bill.due_on,
            billed.settled,
            unpaid[bill.bill],
        )


def movements(account: Account) -> list[Movement]:
    found, read_on = [], {}
    for entry in account.history.entries:
        data = entry.data
        if isinstance(data, BillIssued):
            read_on[data.bill] = data.period_end
            found.append(Movement(data.period_end, "bill", data.bill, data.price.total))
        elif isinstance(data, SettlementIssued):
            found.append(Movement(data.issued_on, "settlement", data.settlement, data.total))
        elif isinstance(data, LateChargeIssued):
            day = read_on.get(data.issued_with or "", data.issued_on)
            found.append(Movement(day, data.kind, data.late_charge, data.amount))
        for money, amount in account.movements.get(entry.originator_version, ()):
            found.append(Movement(money.day, MONEY_KINDS[money.KIND], money.reference, amount))
    found.sort(key=lambda each: each.day)
    balances = accumulate(each.amount for each in found)
    return [replace(each, balance=n) for each, n in zip(found, balances, strict=True)]
