"""Late interest (延滞利息) and the late price (遅収料金), as a pure function of the receivables."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from domain.amounts import ZERO
from domain.catalog.aggregate import DEFAULT_TERMS, Catalog
from domain.errors import Held
from domain.events.documents import LateKind, LatePart, LateWorking
from domain.money.allocation import Item, Part, pay_in_turn
from domain.money.posting import lower_late_charges
from domain.money.receivables import Receivables
from domain.money.records import Debt, Lateness
from domain.tariff.payment import PaymentTerms
from domain.tariff.schema import Tariff
from domain.tax import added_tax, contained_tax, statutory_rate


class Assessment(NamedTuple):
    """The whole late charge that one bill should bear."""

    kind: LateKind
    amount: int = 0
    tax: int = 0
    payments: tuple[str, ...] = ()
    figures: LateWorking | None = None


class LateChange(NamedTuple):
    """What to add to a bill's late charge, so that it stands as `right` says."""

    bill: Debt
    right: Assessment
    amount: int
    tax: int
    terms: PaymentTerms


def interest(net: int, days_late: int, terms: PaymentTerms) -> int:
    """The interest on one late amount: nothing within the days of grace, then for every day."""
    if days_late <= terms.grace_days or terms.daily_interest is None:
        return 0
    return int(net * days_late * terms.daily_interest)


def late_price(base: int, percent: Decimal, rate: Decimal, tariff: Tariff) -> tuple[int, int]:
    """The late total and its tax. `base` holds tax only where the tariff's prices do."""
    raised, included = int(base * (1 + percent / 100)), tariff.tax.included
    tax = (contained_tax if included else added_tax)(raised, rate, tariff.rounding.tax)
    return (raised if included else raised + tax), tax


def late_parts(item: Item) -> list[Part]:
    """The money that paid a bill's gas after its deadline. Money pays the gas first."""
    found, left = [], item.debt.lateness.base if item.debt.lateness else 0
    for credit, amount, recovery in item.parts:
        if left > 0 and credit.day > item.debt.deadline and not (credit.exempt or recovery):
            found.append(Part(credit, min(amount, left)))
        left -= amount
    return found


def _interest(bill: Debt, late: Lateness, parts: Sequence[Part], terms: PaymentTerms) -> Assessment:
    # Other terms can lengthen the time to pay, but not shorten what the bill said.
    due_on, charged = max(bill.due, terms.due_on(bill.day, late.issued_on)), {}
    for credit, paid, _ in parts:
        days, net = (credit.day - due_on).days, paid - contained_tax(paid, bill.tax_rate or ZERO)
        if owed := interest(net, days, terms):
            charged[credit.reference] = LatePart(net=net, days=days, interest=owed)
    if not charged:
        return Assessment("interest")
    figures = LateWorking(rate=terms.daily_interest or ZERO, parts=tuple(charged.values()))
    return Assessment(
        "interest", sum(x.interest for x in charged.values()), 0, tuple(charged), figures
    )


def _late_price(
    bill: Debt, late: Lateness, parts: Sequence[Part], terms: PaymentTerms, tariff: Tariff
) -> Assessment:
    deadline = terms.early_until(bill.day, late.issued_on) or date.min
    percent = terms.late_percent or ZERO
    payments = tuple(dict.fromkeys(x.credit.reference for x in parts if x.credit.day > deadline))
    if not payments:
        return Assessment("late_price")
    base = late.base if tariff.tax.included else late.base - late.tax
    total, tax = late_price(base, percent, bill.tax_rate or ZERO, tariff)
    figures = LateWorking(rate=1 + percent / 100, base=base, total=total, early_total=late.base)
    return Assessment("late_price", total - late.base, tax - late.tax, payments, figures)


def assess(
    bill: Debt, late: Lateness, parts: Sequence[Part], catalog: Catalog
) -> tuple[Assessment, PaymentTerms]:
    """The late charge for these late parts, and the terms that give it. May raise Held."""
    if not late.tariff:
        return Assessment(late.kind or "interest"), DEFAULT_TERMS
    tariff = catalog.in_force(late.tariff, bill.day)
    if tariff.effective_from > late.version and bill.tax_rate != statutory_rate(bill.day):
        tariff = catalog.in_force(late.tariff, late.version)  # the month of a change of tax
    terms = catalog.payment_terms(tariff, bill.day)
    if terms.late_percent is not None:
        return _late_price(bill, late, parts, terms, tariff), terms
    return _interest(bill, late, parts, terms), terms


def _no_more_than_format_1(
    receivables: Receivables, item: Item, late: Lateness, parts: list[Part], catalog: Catalog
) -> list[Part] | None:
    """The parts that may be charged for. None: leave the bill's late charge as it stands.

    An upgrade never charges more for the payments that the first release had assessed.
    """
    version, day = receivables.assessed_in_format_1 or (0, date.min)
    old = [x for x in parts if 0 < x.credit.format_1 < version and x.credit.day <= day]
    if not old or assess(item.debt, late, old, catalog)[0].amount <= late.charged_in_format_1:
        return parts
    return None if late.charged_in_format_1 else [each for each in parts if each not in old]


def _changes(
    receivables: Receivables, catalog: Catalog, through: date, only_charged: bool
) -> Iterator[LateChange]:
    for item in receivables.allocate(through).items:
        bill, late = item.debt, item.debt.lateness
        if late is None or not (late.charged or (item.parts and not only_charged)):
            continue
        if not (parts := late_parts(item)) and not late.charged:
            continue
        try:
            if (allowed := _no_more_than_format_1(receivables, item, late, parts, catalog)) is None:
                continue
            right, terms = assess(bill, late, allowed, catalog)
        except Held:
            continue  # with its tariff withdrawn it stands as it is, until that is published again
        charged, tax = late.charged, late.charged_tax
        if charged and late.kind and late.kind != right.kind:
            yield LateChange(bill, Assessment(late.kind), -charged, -tax, terms)
            charged = tax = 0
        if right.amount != charged:
            yield LateChange(bill, right, right.amount - charged, right.tax - tax, terms)


def _all_in_time(receivables: Receivables) -> bool:
    """Was each debt paid in turn and by its deadline, with no late charge to take back?"""
    debts, credits = receivables.debts, receivables.credits
    for debt, credit in zip(debts, credits, strict=False):
        if credit.day > debt.pay_by and not credit.exempt:
            return False
    charged = [each for each in debts if each.lateness and each.lateness.charged]
    return not (charged or receivables.write_offs) and pay_in_turn(debts, credits)


def late_changes(
    receivables: Receivables, catalog: Catalog, through: date, *, only_charged: bool = False
) -> list[LateChange]:
    """What is right, less what was charged, on every bill, for the payments made by `through`.

    With `only_charged`, a bill that has borne no late charge gets none.
    """
    if _all_in_time(receivables):
        return []
    through, trial = max(through, receivables.late_through), receivables
    lowered: dict[str, int] = {}
    changes: list[LateChange] = []
    # A late charge that falls frees money, which can make later bills less late in their turn.
    for _ in range(len(receivables.debts)):
        changes = list(_changes(trial, catalog, through, only_charged))
        falls = {each.bill.document: -each.amount for each in changes if each.amount < 0}
        if falls == lowered:
            break
        trial, lowered = receivables.copy(), falls
        lower_late_charges(trial, falls)
    return changes
