"""The documents of the first release, which had other rules for money.

Prices are derived exactly. Its allocation is not, so what rested on that is held to the bounds
that any allocation keeps.
"""

from domain.account.aggregate import Account
from domain.account.history import Tally
from domain.account.settling import Differences
from domain.catalog.aggregate import Catalog
from domain.errors import Held
from domain.events.documents import (
    BillIssued,
    DebitRequested,
    LateChargeIssued,
    LinesIssued,
    SettlementIssued,
)
from domain.events.settlement_line import SettlementLine
from domain.money.allocation import Part
from domain.money.late_charges import assess
from domain.money.records import Debt, Lateness
from ledger.audit.documents.collecting import has_its_mandate
from ledger.audit.documents.likeness import near
from ledger.audit.documents.settlements import distinct
from projections.settlement.amounts import split


def lines_follow(account: Account, issued: LinesIssued, found: Differences) -> bool:
    """Does each line have the right price, and was its difference charged or waived whole?"""
    right = {line.subject: line for line in found.lines}
    if isinstance(issued, SettlementIssued):
        if not near(issued.due_on, found.terms.due_on(issued.issued_on)):
            return False
    elif any(line.amount for line in issued.lines):
        return False
    return distinct(issued.lines) and all(
        line.subject in right and _line_follows(account, line, right[line.subject])
        for line in issued.lines
    )


def _line_follows(account: Account, line: SettlementLine, right: SettlementLine) -> bool:
    if line.after and right.after:
        if not line.after.same_figures(right.after):
            return False
    elif line.after or right.after:
        return False
    if line.period_end != right.period_end:
        return False
    history = account.history
    if right.period_end:
        so_far = history.bills[right.period_end].tally
    else:
        so_far = history.uplifts.get(right.subject, (None, Tally()))[1]
    tax = so_far.tax + so_far.waived_tax + right.tax + right.waived_tax
    return any(
        split(so_far, right.rerated, tax, waive).items() <= line.__dict__.items()
        for waive in (False, True)
    )


def late_charge_is_possible(account: Account, catalog: Catalog, late: LateChargeIssued) -> bool:
    """Do the bill's late charges come to no more than its late payments could have brought?"""
    history = account.history
    bill = next((x.issued for x in history.bills.values() if x.document == late.bill), None)
    if bill is None:
        return False
    earlier = (each.amount for each in history.events(LateChargeIssued) if each.bill == late.bill)
    charged = late.amount + sum(earlier)
    if not late.payments:
        return charged == 0
    most = _most_for(account, catalog, bill, late)
    return most is not None and 0 <= charged <= most


def _most_for(
    account: Account, catalog: Catalog, bill: BillIssued, late: LateChargeIssued
) -> int | None:
    """The late charge if the named payments went to the whole bill, the latest first."""
    price, pay_by = bill.price, bill.early_until or bill.due_on
    parts, left = [], price.total
    for credit in reversed(account.state.receivables.credits):
        if credit.reference in late.payments and credit.day > pay_by and not credit.exempt:
            parts.append(Part(credit, min(left, credit.amount)))
            left -= parts[-1].amount
    if len(parts) != len(late.payments):
        return None
    debt = Debt(
        bill.bill, "bill", bill.period_end, bill.due_on, pay_by, price.total, price.tax_rate
    )
    try:
        lateness = Lateness(price.tariff, price.version, price.total, price.tax)
        most, _ = assess(debt, lateness, parts, catalog)
    except Held:
        return None
    # Interest is cut for each payment, so another division of the bill can give a yen more on each.
    return most.amount + len(parts) - 1 if most.kind == late.kind else None


def debit_is_possible(account: Account, debit: DebitRequested) -> bool:
    """Does it ask for no more than was owed, and for all of it where nothing stood in the way?"""
    state, receivables = account.state, account.state.receivables
    room = account.balance - sum(each.amount for each in state.open_debits)
    issued = {debt.document for debt in receivables.debts}
    everything = not (state.open_debits or receivables.write_offs) and all(
        debt.day <= debit.debit_on for debt in receivables.debts
    )
    return (
        has_its_mandate(account, debit)
        and issued.issuperset(debit.documents)
        and (debit.amount == room if everything else 0 < debit.amount <= room)
    )
