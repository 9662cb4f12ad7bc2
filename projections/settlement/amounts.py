"""How a difference is split into what is charged and what is waived."""

from decimal import Decimal
from typing import TypedDict

from domain.account.history import Tally
from domain.tax import contained_tax


class Amounts(TypedDict):
    """The figures of a settlement line."""

    billed: int
    rerated: int
    amount: int
    tax: int
    waived: int
    waived_tax: int


def split(so_far: Tally, total: int, tax: int, waive: bool) -> Amounts:
    """The right total less all that has been charged, waived or accepted on its subject."""
    gap = total - so_far.charged - so_far.waived - so_far.accepted
    tax_gap = tax - so_far.tax - so_far.waived_tax
    # What was waived was never charged, so a fall lapses the waiver before it refunds anything.
    waived = (gap if waive else 0) if gap > 0 else -min(so_far.waived, -gap)
    waived_tax = 0 if not waived else tax_gap if waived == gap else -so_far.waived_tax
    return {
        "billed": so_far.charged,
        "rerated": total,
        "amount": gap - waived,
        "tax": tax_gap - waived_tax,
        "waived": waived,
        "waived_tax": waived_tax,
    }


def with_waiver(amounts: Amounts, yen: int, rate: Decimal) -> Amounts:
    """The same difference, with so much more of it waived and so much less charged."""
    if not yen:
        return amounts
    tax = amounts["tax"] if yen == amounts["amount"] else contained_tax(yen, rate)
    return amounts | {
        "amount": amounts["amount"] - yen,
        "tax": amounts["tax"] - tax,
        "waived": amounts["waived"] + yen,
        "waived_tax": amounts["waived_tax"] + tax,
    }


def moves_money(amounts: Amounts) -> bool:
    """Is anything charged, given back, waived or taxed otherwise?"""
    return bool(amounts["amount"] or amounts["tax"] or amounts["waived"] or amounts["waived_tax"])
