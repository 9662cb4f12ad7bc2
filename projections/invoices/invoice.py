"""What a customer's document says: the account as it stood when the document was issued."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select

from domain.account.aggregate import Account
from domain.dates import DAY, Month
from domain.events.catalog import IssuerRecorded
from domain.events.documents import (
    BillIssued,
    LateChargeIssued,
    SettlementIssued,
    UnderchargeWaived,
    bill_id,
)
from domain.events.envelope import Entry
from projections.invoices.bill import BillBody, bill_body
from projections.invoices.settlement import Amended, SettlementBody, Taxed, settlement_body
from projections.read_models.customers import Customer, customer_on
from projections.read_models.source import Details, Source
from projections.read_models.tables import bills, postings, settlement_lines

# 適格請求書等保存方式 applies to supplies from this day.
QUALIFIED_FROM = date(2023, 10, 1)


@dataclass(frozen=True, slots=True)
class Late:
    """A late charge. A late price amends the invoice that was paid late; interest has no tax."""

    charge: LateChargeIssued
    paid_late: BillIssued
    amended: Amended | None


@dataclass(frozen=True, slots=True)
class Invoice:
    """A bill, a settlement, or with no `body` a late charge that no bill carried.

    `carried` is the balance before the document, and `balance` that after it.
    """

    document: str
    account: str
    issuer: IssuerRecorded | None
    holder: Customer
    issued_on: date
    due_on: date
    body: BillBody | SettlementBody | None
    late: tuple[Late, ...]
    carried: int
    balance: int
    by_debit: bool

    @property
    def qualified(self) -> bool:
        ends = self.body.period_ends if self.body else []
        ends = ends or [each.paid_late.period_end for each in self.late if each.amended]
        return self.issuer is not None and any(end >= QUALIFIED_FROM for end in ends)


def documents_in_run(source: Source, month: Month | None, issued_on: date | None) -> list[str]:
    """The bills of a reading month, or all that was issued on a day; with both, bills of both."""
    run = source.connection.execute
    query = select(bills.c.account, bills.c.period_end).where(bills.c.position <= source.position)
    if month:
        query = query.where(bills.c.month == month)
    if issued_on:
        query = query.where(bills.c.issued_on == str(issued_on))
    found = [bill_id(number, date.fromisoformat(end)) for number, end in run(query)]
    if not month:
        lines = settlement_lines.c
        settled = select(lines.settlement).where(
            lines.issued_on == str(issued_on),
            lines.settlement.is_not(None),
            lines.position <= source.position,
        )
        late = select(postings.c.document).where(
            postings.c.kind.in_(("interest", "late_price")),
            postings.c.day == str(issued_on),
            postings.c.position <= source.position,
        )
        found += [*run(settled.distinct()).scalars(), *run(late).scalars()]
    return found


def _id(entry: Entry) -> str | None:
    data = entry.data
    if isinstance(data, BillIssued):
        return data.bill
    if isinstance(data, SettlementIssued):
        return data.settlement
    return data.late_charge if isinstance(data, LateChargeIssued) else None


def _papers(entries: Sequence[Entry]) -> Iterator[list[Entry]]:
    """The entries in order, with each document and the late charges issued with it as one."""
    paper: list[Entry] = []
    for entry in entries:
        if paper and not _joins(paper[0], entry):
            yield paper
            paper = []
        paper.append(entry)
    yield paper


def _joins(first: Entry, entry: Entry) -> bool:
    head, data = first.data, entry.data
    if isinstance(data, LateChargeIssued) and data.issued_with:
        return isinstance(head, BillIssued) and head.bill == data.issued_with
    # One run records all that it issues to an account at one moment.
    return (
        isinstance(head, SettlementIssued | LateChargeIssued)
        and isinstance(data, LateChargeIssued | UnderchargeWaived)
        and entry.timestamp == first.timestamp
    )


def invoices_of(
    source: Source, final: Account, details: Details, wanted: Collection[str]
) -> Iterator[tuple[set[str], Invoice]]:
    """In order of issue, each with the ids that are on it."""
    account = Account.replay(final.account_id)
    for paper in _papers(final.history.entries):
        ids = {found for entry in paper if (found := _id(entry))}
        if ids.isdisjoint(wanted):
            for entry in paper:
                entry.mutate(account)
        else:
            yield ids, _invoice(source, final, details, account, paper)


def _invoice(
    source: Source, final: Account, details: Details, account: Account, paper: list[Entry]
) -> Invoice:
    """Applies the paper's entries to `account`, which stands just before them."""
    head = paper[0].data
    if not isinstance(head, BillIssued | SettlementIssued | LateChargeIssued):
        raise TypeError(head)
    body: BillBody | SettlementBody | None = None
    held_on, carried, late = head.issued_on, account.balance, []
    if isinstance(head, BillIssued):
        body = bill_body(account, head, source.catalog_at(head.catalog_version))
        held_on = head.period_end - DAY  # who takes over on the reading day used none of it
    elif isinstance(head, SettlementIssued):
        known = sum(each.position < paper[0].position for each in source.catalog_entries())
        body = settlement_body(account, head, source.catalog_at(known))
    for entry in paper:
        entry.mutate(account)
        if isinstance(entry.data, LateChargeIssued):
            late.append(_late(account, entry.data))
    given = [each for each in account.state.mandates if each.accepted_on <= head.issued_on]
    return Invoice(
        document=_id(paper[0]) or "",
        account=account.account_id,
        issuer=source.catalog.issuer,
        holder=customer_on(final, details, held_on),
        issued_on=head.issued_on,
        due_on=head.due_on,
        body=body,
        late=tuple(late),
        carried=carried,
        balance=account.balance,
        by_debit=bool(given) and (given[-1].ended_on or date.max) > head.due_on,
    )


def _late(account: Account, late: LateChargeIssued) -> Late:
    paid_late = next(
        b.issued for b in account.history.bills.values() if b.issued and b.issued.bill == late.bill
    )
    bill = next((x for x in account.state.receivables.debts if x.document == late.bill), None)
    if late.tax_rate is None or bill is None or bill.lateness is None:
        return Late(late, paid_late, None)
    total, tax = bill.amount + bill.lateness.charged, bill.lateness.tax + bill.lateness.charged_tax
    before = Taxed(late.tax_rate, total - late.amount, tax - late.tax)
    return Late(late, paid_late, Amended(before, Taxed(late.tax_rate, total, tax)))
