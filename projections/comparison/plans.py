"""Every tariff and discount that one account could ask for, priced over its past usage."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import product

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.events.inputs import ContractSigned, DiscountChanged, FactRecorded
from domain.rating.eligibility import Agreement, Evidence
from domain.rating.periods import Rated, rate_periods
from domain.tariff.conditions import METERS, Condition
from domain.tariff.schema import Tariff
from projections.comparison.changes import Span, relatives

_ALWAYS = date.min


@dataclass(frozen=True, slots=True)
class Plan:
    """A plan has no `total` if a recorded fact `rules_out` it, or if it `needs` an input."""

    tariff: str
    tariff_class: str | None
    discount: str | None
    total: int | None
    change: int | None
    unverified: tuple[str, ...]
    rules_out: tuple[str, ...]
    needs: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Choice:
    """`cheapest` has every condition verified. `cheaper_if_verified` has not, and costs less."""

    account: str
    periods: int
    present: int
    cheapest: Plan | None
    cheaper_if_verified: Plan | None
    plans: list[Plan]


def choice_for(
    account: Account, baseline: Sequence[Rated], catalog: Catalog, named: set[str], span: Span
) -> Choice | None:
    """Over the periods that the ledger can price, on the account's latest facts."""
    priced = {each.period.end: each.price.total for each in span.of(baseline) if each.price}
    if not priced:
        return None
    agreement = account.state.agreement
    latest = {each.fact: each.value for each in agreement.facts}
    latest[METERS] = str(baseline[-1].period.meters)
    facts = [
        FactRecorded(fact=name, since=_ALWAYS, value=value, learned_on=_ALWAYS)
        for name, value in latest.items()
    ]
    plans = [
        plan
        for tariff_id in sorted(named | relatives(catalog, {agreement.contracts[-1].tariff}))
        if (tariff := catalog.nearest(tariff_id, max(priced)))
        for plan in _plans(tariff, facts, baseline, priced, catalog)
    ]
    plans.sort(key=lambda plan: (plan.total is None, plan.total or 0, len(plan.unverified)))
    open_to = [plan for plan in plans if plan.total is not None]
    return Choice(
        account=account.account_id,
        periods=len(priced),
        present=sum(priced.values()),
        cheapest=next((plan for plan in open_to if not plan.unverified), None),
        cheaper_if_verified=open_to[0] if open_to and open_to[0].unverified else None,
        plans=plans,
    )


def _plans(
    tariff: Tariff,
    facts: list[FactRecorded],
    baseline: Sequence[Rated],
    priced: dict[date, int],
    catalog: Catalog,
) -> Iterator[Plan]:
    known, periods = Evidence(tariff, facts), [each.period for each in baseline]
    for kind, discount in product(tariff.classes or [None], [None, *tariff.discounts]):
        conditions = [*tariff.conditions, *(discount.conditions if discount else ())]
        rules_out = tuple(
            f"{loss.fact} is {loss.value}, but {loss.condition}"
            for each in conditions
            if (loss := known.loss(each))
        )
        total, needs = None, dict[str, None]()
        if not rules_out:
            contract = ContractSigned(accepted_on=_ALWAYS, tariff=tariff.id, tariff_class=kind)
            agreement = Agreement([contract], facts=facts)
            if discount:
                agreement.discounts = [DiscountChanged(accepted_on=_ALWAYS, discount=discount.id)]
            rated = [r for r in rate_periods(agreement, periods, catalog) if r.period.end in priced]
            needs = dict.fromkeys(need for each in rated for need in each.needs)
            total = None if needs else sum(each.price.total for each in rated if each.price)
        yield Plan(
            tariff=tariff.id,
            tariff_class=kind,
            discount=discount.id if discount else None,
            total=total,
            change=None if total is None else total - sum(priced.values()),
            unverified=tuple(_unverified(conditions, known)),
            rules_out=rules_out,
            needs=tuple(needs),
        )


def _unverified(conditions: Iterable[Condition], known: Evidence) -> Iterator[str]:
    """Billing takes an unknown fact to be in order. Advice must not."""
    for each in conditions:
        value = known.value(each.fact)
        premise = known.value(each.only_if.fact) if each.only_if else None
        waived = each.only_if and premise is not None and not each.only_if.holds(premise)
        if not (waived or (value is not None and each.holds(value)) or known.loss(each)):
            yield str(each)
