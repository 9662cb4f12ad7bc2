"""What a reminder and a receipt say."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.events.documents import LateChargeIssued, ReminderIssued, bill_id
from domain.events.inputs import PastBillRecorded, PaymentReceived
from domain.money.records import Debt, DebtKind
from projections.invoices.letter import Letter


class Owed(NamedTuple):
    """An amount of one document, with what a customer knows it by.

    `number` is the one printed on it, if it had any. A bill has a `period_end`.
    """

    kind: DebtKind
    number: str | None
    period_end: date | None
    due_on: date
    amount: int


@dataclass(frozen=True, slots=True)
class Reminder:
    """A reminder, or a notice of a supply stop."""

    letter: Letter
    issued: ReminderIssued
    arrears: list[Owed]


@dataclass(frozen=True, slots=True)
class PaymentReceipt:
    """A receipt (領収書), with what the payment went to when it was recorded."""

    letter: Letter
    payment: PaymentReceived
    paid: list[Owed]

    @property
    def left_over(self) -> int:
        """What stayed as credit."""
        return self.payment.amount - sum(each.amount for each in self.paid)


def arrears_of(account: Account, issued: ReminderIssued) -> list[Owed]:
    """What a reminder asks for. The account is complete."""
    debts = {each.document: each for each in account.state.receivables.debts}
    return [_owed(account, debts[x.document], x.due_on, x.amount) for x in issued.arrears]


def paid_by(account: Account, payment: PaymentReceived) -> list[Owed]:
    """What a payment goes to, as the account stands. The account is complete."""
    debts, sums = dict[str, Debt](), Counter[str]()
    for item in account.state.receivables.allocate().items:
        for credit, amount, _ in item.parts:
            if (credit.kind, credit.reference) == ("payment", payment.reference):
                debts[item.debt.document] = item.debt
                sums[item.debt.document] += amount
    return [_owed(account, debt, debt.due, sums[name]) for name, debt in debts.items()]


def _owed(account: Account, debt: Debt, due_on: date, amount: int) -> Owed:
    match debt.kind:
        case "bill" | "replacement":
            return Owed(debt.kind, debt.document, debt.period_end or debt.day, due_on, amount)
        case "settlement":
            return Owed(debt.kind, debt.document, None, due_on, amount)
        case "late_charge":
            charges = account.history.events(LateChargeIssued)
            carrier = next(x.issued_with for x in charges if x.late_charge == debt.document)
            return Owed(debt.kind, carrier or debt.document, None, due_on, amount)
        case "taken_over" | "refund":
            for past in account.history.standing(PastBillRecorded):
                if bill_id(account.account_id, past.day) == debt.document:
                    return Owed(debt.kind, past.number, past.day, due_on, amount)
            return Owed(debt.kind, None, None, due_on, amount)
