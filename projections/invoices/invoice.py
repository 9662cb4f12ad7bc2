"""A bill, a settlement notice or a late-charge notice: each asks for the account's balance."""

from dataclasses import dataclass
from datetime import date

from domain.account.aggregate import Account
from domain.errors import NeedsHistory
from domain.events.documents import LateChargeIssued
from domain.tax import Taxed
from projections.invoices.bill import BillBody
from projections.invoices.letter import Letter
from projections.invoices.paying import ByDebit
from projections.invoices.settlement import Amended, SettlementBody

# 適格請求書等保存方式 applies to supplies from this day.
QUALIFIED_FROM = date(2023, 10, 1)


@dataclass(frozen=True, slots=True)
class Late:
    """A late charge, with the end and the due date of the bill that was paid late.

    A late price amends that bill's price of gas. Interest has no tax, and amends nothing.
    """

    charge: LateChargeIssued
    period_end: date
    due_on: date
    amended: Amended | None


@dataclass(frozen=True, slots=True)
class Invoice:
    """A bill, a settlement and late charges, as far as they went out on one paper.

    `carried` is the balance before it, of which the bank has been asked for `being_debited`.
    `balance` is that after it.
    """

    letter: Letter
    due_on: date
    bill: BillBody | None
    settlement: SettlementBody | None
    late: tuple[Late, ...]
    carried: int
    being_debited: int
    balance: int
    debit: ByDebit | None

    @property
    def qualified(self) -> bool:
        """Does it have all that a qualified invoice (適格請求書) needs?"""
        ends = [self.bill.bill.period_end] if self.bill else []
        ends = ends or (self.settlement.period_ends if self.settlement else [])
        ends = ends or [each.period_end for each in self.late if each.amended]
        named = self.letter.office.issuer and self.letter.addressee
        return bool(named) and any(end >= QUALIFIED_FROM for end in ends)


def late_of(account: Account, charge: LateChargeIssued) -> Late:
    """A late charge that the account has just applied."""
    receivables = account.state.receivables
    at = receivables.find(charge.bill)
    if at is None:
        raise NeedsHistory
    bill = receivables.debts[at]
    end, late = bill.period_end or bill.day, bill.lateness
    if charge.tax_rate is None or late is None:
        return Late(charge, end, bill.due, None)
    after = Taxed(charge.tax_rate, late.base + late.charged, late.tax + late.charged_tax)
    before = Taxed(charge.tax_rate, after.total - charge.amount, after.tax - charge.tax)
    return Late(charge, end, bill.due, Amended(before, after))
