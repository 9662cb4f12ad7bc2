"""The uplift that some discounts charge on the periods that had them without right."""

from datetime import date
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.events.settlement_line import UpliftBasis
from domain.rating.evidence import evidence_for, losses
from domain.rating.periods import Rated
from domain.tariff.discounts import Discount
from domain.tax import contained_tax


class RightUplift(NamedTuple):
    """An uplift as it should stand, and the tax within its amount."""

    basis: UpliftBasis
    tax: int


def _failed(account: Account, now: Rated, discount: Discount) -> bool:
    if not (now.plan and now.tariff and now.price) or discount.id in now.price.discounts():
        return False
    facts, accepted_on = account.state.agreement.facts, now.plan.contract.accepted_on
    return bool(
        losses(discount.conditions, evidence_for(now.tariff, facts, now.period, accepted_on))
    )


def uplifts(account: Account, periods: dict[date, Rated]) -> dict[str, RightUplift]:
    """Each uplift as it should stand, by subject. One that no longer applies stands at nothing."""
    history = account.since_resumed
    bases = {
        subject: UpliftBasis(tariff=basis.tariff, discount=basis.discount, tax_rate=basis.tax_rate)
        for subject, (basis, _) in history.uplifts.items()
    }
    for end, now in periods.items():
        billed = history.bills[end]
        if not (now.price and now.tariff and now.tariff.has_uplift):
            continue
        if now.tariff.id != billed.first.tariff:
            continue
        for discount in map(now.tariff.discount, billed.first.discounts()):
            if discount and discount.uplift and _failed(account, now, discount):
                basis = UpliftBasis(
                    tariff=now.tariff.id, discount=discount.id, tax_rate=now.price.tax_rate
                )
                basis = bases.get(basis.subject, basis)
                bases[basis.subject] = basis.model_copy(
                    update={
                        "bills": (*basis.bills, billed.document),
                        "rerated": basis.rerated + now.price.gas_total,
                        "rule": discount.uplift,
                    }
                )
    return {subject: _worked_out(basis) for subject, basis in bases.items()}


def _worked_out(basis: UpliftBasis) -> RightUplift:
    if basis.rule is None:
        return RightUplift(basis, 0)
    _, net, tax = basis.figures(basis.rule)
    raised = basis.model_copy(update={"amount": net + tax - basis.rerated})
    return RightUplift(raised, tax - contained_tax(basis.rerated, basis.tax_rate))
