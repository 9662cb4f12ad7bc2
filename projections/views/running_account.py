"""The money side of a statement: what moved the balance, and which money paid which document."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import accumulate

from domain.account.aggregate import Account
from domain.events.documents import BillIssued, LateChargeIssued, SettlementIssued
from domain.money.allocation import Allocation
from domain.money.records import CreditKind, DebtKind


@dataclass(frozen=True, slots=True)
class Movement:
    """A line of the running account. A bill stands on its reading day.

    A `correction` comes from correcting or retracting an input.
    """

    day: date
    kind: str
    document: str
    amount: int
    balance: int = 0
    correction: bool = False


@dataclass(frozen=True, slots=True)
class PaidPart:
    """What one payment or credit paid of one document. A `recovery` paid what was written off."""

    document: str
    reference: str
    kind: CreditKind
    paid_on: date
    amount: int
    recovery: bool


@dataclass(frozen=True, slots=True)
class OpenItem:
    """What is left to pay of one document. After its `deadline` a bill can bear a late charge."""

    document: str
    kind: DebtKind
    deadline: date
    due_on: date
    open: int


def movements(account: Account) -> list[Movement]:
    """Every change of the balance, by its day, each with the balance after it."""
    found = sorted(_movements(account), key=lambda each: each.day)
    balances = accumulate(each.amount for each in found)
    return [replace(each, balance=yen) for each, yen in zip(found, balances, strict=True)]


def _movements(account: Account) -> Iterator[Movement]:
    read_on = {}
    for entry in account.history.entries:
        data, version = entry.data, entry.originator_version
        if isinstance(data, BillIssued):
            read_on[data.bill] = data.period_end
            yield Movement(data.period_end, "bill", data.bill, data.price.total)
        elif isinstance(data, SettlementIssued):
            yield Movement(data.issued_on, "settlement", data.settlement, data.total)
        elif isinstance(data, LateChargeIssued):
            day = read_on.get(data.issued_with or "", data.issued_on)
            yield Movement(day, data.kind, data.late_charge, data.amount)
        # A write-off moves once for each tax class, which the customer need not see.
        sums = Counter[tuple[date, str, str, bool]]()
        for each in account.movements.get(version, ()):
            sums[each.day, each.kind, each.reference, each.amount > 0] += each.amount
        for (day, kind, reference, _), amount in sums.items():
            yield Movement(day, kind, reference, amount, correction=version in account.corrected)


def paid_parts(allocation: Allocation) -> list[PaidPart]:
    """Which money paid which document, in the order of the money."""
    sums = Counter[tuple[date, str, CreditKind, str, bool]]()
    for item in allocation.items:
        for credit, amount, recovery in item.parts:
            sums[credit.day, credit.reference, credit.kind, item.debt.document, recovery] += amount
    found = [
        PaidPart(document, reference, kind, day, amount, recovery)
        for (day, reference, kind, document, recovery), amount in sums.items()
    ]
    return sorted(found, key=lambda each: (each.paid_on, each.reference))


def open_items(allocation: Allocation) -> list[OpenItem]:
    """The documents with something left to pay, in the order in which money goes to them."""
    found: dict[str, OpenItem] = {}
    for item in sorted(allocation.items, key=lambda each: each.debt.deadline):
        debt = item.debt
        if item.open:
            left = item.open + (found[debt.document].open if debt.document in found else 0)
            found[debt.document] = OpenItem(debt.document, debt.kind, debt.deadline, debt.due, left)
    return list(found.values())
