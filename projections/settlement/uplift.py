"""The uplift that some discounts charge on the periods that had them without right."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.amounts import figure
from domain.events.documents import UpliftBasis
from domain.rating.eligibility import evidence_for, losses
from domain.rating.periods import Rated
from domain.tariff.prices import Discount, Uplift
from domain.tax import added_tax, contained_tax


class RightUplift(NamedTuple):
    basis: UpliftBasis
    tax: int
    working: str


def uplift_on(rerated: int, rate: Decimal, rule: Uplift) -> tuple[int, int, str]:
    """The uplift on a sum of re-rated totals, the tax within it, and the arithmetic."""
    contained, factor = contained_tax(rerated, rate), 1 + rule.percent / 100
    base = rerated - contained if rule.base == "without_tax" else rerated
    net = int(base * factor)
    tax = added_tax(net, rate)
    working = f"{base:,} × {figure(factor)}, cut = {net:,}; plus tax {tax:,}; less {rerated:,}"
    return net + tax - rerated, tax - contained, working


def _failed(account: Account, now: Rated, discount: Discount) -> bool:
    if not (now.terms and now.tariff and now.price) or now.price.discount == discount.id:
        return False
    facts, accepted_on = account.state.agreement.facts, now.terms.contract.accepted_on
    return bool(
        losses(discount.conditions, evidence_for(now.tariff, facts, now.period, accepted_on))
    )


def uplifts(account: Account, periods: dict[date, Rated]) -> dict[str, RightUplift]:
    """Each uplift as it should stand, by subject. One that no longer applies stands at nothing."""
    history = account.history
    groups: dict[str, tuple[UpliftBasis, Uplift]] = {}
    for end, now in periods.items():
        issued = history.bills[end].issued
        if not (issued.price.discount and now.price and now.tariff):
            continue
        discount = now.tariff.discount(issued.price.discount)
        if not (discount and discount.uplift and now.tariff.id == issued.price.tariff):
            continue
        if _failed(account, now, discount):
            basis = UpliftBasis(
                tariff=now.tariff.id, discount=discount.id, tax_rate=now.price.tax_rate
            )
            basis = groups.get(basis.subject, (basis,))[0]
            more = {
                "bills": (*basis.bills, issued.bill),
                "rerated": basis.rerated + now.price.total,
            }
            groups[basis.subject] = (basis.model_copy(update=more), discount.uplift)
    found = {
        subject: RightUplift(
            basis.model_copy(update={"bills": (), "rerated": 0, "amount": 0}),
            0,
            f"no period bears the uplift of {basis.discount} any more",
        )
        for subject, (basis, _) in history.uplifts.items()
    }
    for subject, (basis, rule) in groups.items():
        amount, tax, working = uplift_on(basis.rerated, basis.tax_rate, rule)
        text = f"{rule.percent}% uplift on {len(basis.bills)} periods that had {basis.discount}"
        text += f" ({rule.clause})" if rule.clause else ""
        text += f": {working}" + (f". Ruling: {rule.ruling}" if rule.ruling else "")
        found[subject] = RightUplift(basis.model_copy(update={"amount": amount}), tax, text)
    return found
