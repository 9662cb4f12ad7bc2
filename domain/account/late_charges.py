"""Late interest (延滞利息) and the late price (遅収料金), as a function of charges and payments."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from domain.account.aggregate import Account
from domain.amounts import ZERO, figure
from domain.catalog.aggregate import Catalog
from domain.events.documents import BillIssued, LateChargeIssued
from domain.events.envelope import Origin
from domain.money.receivables import Charge, Item, Lateness, Part
from domain.tariff.payment import PaymentTerms
from domain.tax import added_tax, contained_tax, statutory_rate


class Assessment(NamedTuple):
    kind: Literal["interest", "late_price"]
    amount: int = 0
    tax: int = 0
    payments: tuple[str, ...] = ()
    working: str = "not paid late"


def interest(net: int, days_late: int, terms: PaymentTerms) -> int:
    """Nothing within the days of grace; after them, every day counts."""
    if days_late <= terms.grace_days or terms.daily_interest is None:
        return 0
    return int(net * days_late * terms.daily_interest)


def _interest(
    bill: Charge, late: Lateness, parts: Sequence[Part], terms: PaymentTerms
) -> Assessment:
    # A corrected tariff can lengthen the time to pay, but not shorten what the bill said.
    due_on = max(bill.due_on, terms.due_on(bill.day))
    amount, payments, working = 0, [], []
    for credit, paid in parts:
        days, net = (credit.day - due_on).days, paid - contained_tax(paid, late.tax_rate)
        if owed := interest(net, days, terms):
            amount += owed
            payments.append(credit.reference)
            working.append(f"{net:,} × {days} days × {terms.daily_interest}, cut = {owed:,}")
    if not amount:
        return Assessment("interest")
    return Assessment("interest", amount, 0, tuple(payments), "; ".join(working))


def late_price(base: int, percent: Decimal, rate: Decimal, tax_included: bool) -> tuple[int, int]:
    """The late total and its tax. `base` holds tax only where the tariff's prices do."""
    raised = int(base * (1 + percent / 100))
    tax = (contained_tax if tax_included else added_tax)(raised, rate)
    return (raised if tax_included else raised + tax), tax


def _late_price(
    bill: Charge, late: Lateness, parts: Sequence[Part], terms: PaymentTerms, tax_included: bool
) -> Assessment:
    deadline = max(bill.pay_by, terms.early_until(bill.day) or bill.pay_by)
    payments = tuple(credit.reference for credit, _ in parts if credit.day > deadline)
    if not payments:
        return Assessment("late_price")
    factor = 1 + (terms.late_percent or ZERO) / 100
    base = bill.amount if tax_included else bill.amount - late.tax
    total, tax = late_price(base, terms.late_percent or ZERO, late.tax_rate, tax_included)
    working = f"{base:,} × {figure(factor)}, cut{'' if tax_included else ', plus tax'} = {total:,}"
    return Assessment(
        "late_price",
        total - bill.amount,
        tax - late.tax,
        payments,
        f"{working}; less {bill.amount:,}",
    )


def _change(
    item: Item, catalog: Catalog, through: date
) -> tuple[Assessment, PaymentTerms, Lateness] | None:
    """The right late charge on a bill, if that is not what has been charged."""
    bill, late = item.charge, item.charge.lateness
    if late is None:
        return None
    parts = [
        part
        for part in item.parts
        if part.credit.day > bill.pay_by
        and not part.credit.exempt
        and (part.credit.day <= through or part.credit.reference in late.payments)
    ]
    if not parts and not late.charged:
        return None
    tariff = catalog.in_force(late.tariff, bill.day)
    if tariff.effective_from > late.version and late.tax_rate != statutory_rate(bill.day):
        tariff = catalog.in_force(late.tariff, late.version)  # the month of a change of tax
    terms = catalog.payment_terms(tariff, bill.day)
    if terms.late_percent is not None:
        right = _late_price(bill, late, parts, terms, tariff.tax.included)
    else:
        right = _interest(bill, late, parts, terms)
    return (right, terms, late) if right.amount != late.charged else None


def charge_late(
    account: Account,
    catalog: Catalog,
    origin: Origin,
    *,
    through: date,
    on: date,
    carrier: BillIssued | None = None,
    only_issued: bool = False,
) -> list[LateChargeIssued]:
    """Issues right − charged so far, for payments made by `through`. May raise Held."""
    state, book = account.state, account.state.receivables
    issued: list[LateChargeIssued] = []
    if not book.credits and not state.late_charges:
        return []
    while True:
        # A late charge is itself paid in its turn, so each change can move the later ones.
        for item in book.items():
            late = item.charge.lateness
            if late and (late.charged or not only_issued):
                change = _change(item, catalog, through)
                if change:
                    break
        else:
            return issued
        right, terms, late = change
        tax = right.tax - late.charged_tax
        document = LateChargeIssued(
            late_charge=f"{account.account_id}-L{state.late_charges + 1}",
            bill=item.charge.document,
            kind=right.kind,
            amount=right.amount - late.charged,
            tax=tax,
            tax_rate=late.tax_rate if tax or right.kind == "late_price" else None,
            payments=right.payments,
            working=right.working,
            issued_with=carrier.bill if carrier else None,
            issued_on=on,
            due_on=carrier.due_on if carrier else terms.due_on(on),
        )
        account.record(document, origin)
        issued.append(document)
