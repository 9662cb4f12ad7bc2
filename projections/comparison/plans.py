"""Every tariff and discount that one account could ask for, priced over its past usage."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.events.inputs import ContractSigned, DiscountChanged, FactRecorded
from domain.messages import Message
from domain.rating.agreement import Agreement
from domain.rating.evidence import Evidence
from domain.rating.periods import Rated
from domain.tariff.conditions import METERS, SUBSIDY_EXCLUDED, Condition
from domain.tariff.discounts import Discount
from domain.tariff.schema import Tariff
from projections.comparison.changes import Span, rated_under, relatives

_ALWAYS = date.min


@dataclass(frozen=True, slots=True)
class Plan:
    """A tariff with a class, the `discount` that has no group, and those `stacked` on it.

    It has no `total` if a recorded fact `rules_out` it, or if it `needs` an input.
    """

    tariff: str
    tariff_class: str | None
    discount: str | None
    total: int | None
    change: int | None
    unverified: tuple[Message, ...]
    rules_out: tuple[Message, ...]
    needs: tuple[Message, ...]
    stacked: tuple[str, ...] = ()
    unverified_facts: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Choice:
    """The plans of one account, the cheapest first.

    `cheapest` has every condition verified. `cheaper_if_verified` has not, and costs less.
    """

    account: str
    periods: int
    present: int
    cheapest: Plan | None
    cheaper_if_verified: Plan | None
    plans: list[Plan]


def choice_for(
    account: Account, baseline: Sequence[Rated], catalog: Catalog, named: set[str], span: Span
) -> Choice | None:
    """The choice over the periods that the ledger can price, on the account's latest facts."""
    priced = [each for each in span.of(baseline) if each.price]
    if not priced:
        return None
    held = account.state.agreement.contracts[-1].tariff
    plans = [
        plan
        for tariff_id in sorted(named | relatives(catalog, {held}))
        if (tariff := catalog.nearest(tariff_id, priced[-1].period.end))
        for plan in _Offer(account, catalog, tariff, priced, baseline[-1].period.meters).plans()
    ]
    plans.sort(key=lambda plan: (plan.total is None, plan.total or 0, len(plan.unverified)))
    open_to = [plan for plan in plans if plan.total is not None]
    return Choice(
        account=account.account_id,
        periods=len(priced),
        present=_total(priced),
        cheapest=next((plan for plan in open_to if not plan.unverified), None),
        cheaper_if_verified=open_to[0] if open_to and open_to[0].unverified else None,
        plans=plans,
    )


def _total(periods: Iterable[Rated]) -> int:
    return sum(each.price.total for each in periods if each.price)


class _Offer:
    """One tariff, as one account could have had it in the `priced` periods."""

    def __init__(
        self,
        account: Account,
        catalog: Catalog,
        tariff: Tariff,
        priced: Sequence[Rated],
        meters: int,
    ) -> None:
        self.account, self.catalog, self.tariff, self.priced = account, catalog, tariff, priced
        recorded = account.state.agreement.facts
        # These tell of their own days, and are no condition that a customer could meet.
        dated = (SUBSIDY_EXCLUDED, tariff.proration.retailer_delay_fact)
        latest = {x.fact: x.value for x in recorded if x.fact not in dated} | {METERS: str(meters)}
        self.facts = [
            FactRecorded(fact=name, since=_ALWAYS, value=value, learned_on=_ALWAYS)
            for name, value in latest.items()
        ] + [each for each in recorded if each.fact in dated]
        self.known = Evidence(tariff, self.facts)

    def plans(self) -> Iterator[Plan]:
        """Each class with each discount that has no group, and with what can be stacked on it."""
        own = [each for each in self.tariff.discounts if not (each.group or each.automatic)]
        for tariff_class in self.tariff.classes or [None]:
            for chosen in [[], *([each] for each in own)]:
                plain = self._plan(tariff_class, chosen)
                yield plain
                if plain.total is not None:
                    yield from self._stacked(tariff_class, chosen, plain)

    def _stacked(
        self, tariff_class: str | None, chosen: list[Discount], plain: Plan
    ) -> Iterator[Plan]:
        """Each discount singly, and the best of each group together: no group affects another."""
        grouped = [each for each in self.tariff.discounts if each.group and not each.automatic]
        singly = [(each, self._plan(tariff_class, [*chosen, each])) for each in grouped]
        yield from (plan for _, plan in singly)
        saving = [x for x in singly if x[1].total is not None and x[1].total < (plain.total or 0)]
        saving.sort(key=lambda pair: -(pair[1].total or 0))
        best = {each.group: each for each, _ in saving}
        verified = {
            each.group: each
            for each, plan in saving
            if set(plan.unverified) <= set(plain.unverified)
        }
        for together in [best] if best == verified else [best, verified]:
            if len(together) > 1:
                yield self._plan(
                    tariff_class, [*chosen, *(x for x in grouped if x in together.values())]
                )

    def _plan(self, tariff_class: str | None, discounts: list[Discount]) -> Plan:
        tariff, known = self.tariff, self.known
        conditions = [*tariff.conditions, *(c for each in discounts for c in each.conditions)]
        rules_out = tuple(loss.in_short() for each in conditions if (loss := known.loss(each)))
        rated = [] if rules_out else self._rated(tariff_class, discounts)
        needs = tuple(dict.fromkeys(need for each in rated for need in each.needs))
        total = None if rules_out or needs else _total(rated)
        groups = {each.group for each in discounts}
        unasked = (x for group, x in tariff.automatic_discounts.items() if group not in groups)
        conditions += [condition for each in unasked for condition in each.conditions]
        unverified = list(_unverified(conditions, known))
        return Plan(
            tariff=tariff.id,
            tariff_class=tariff_class,
            discount=next((each.id for each in discounts if not each.group), None),
            total=total,
            change=None if total is None else total - _total(self.priced),
            unverified=tuple(each.in_words() for each in unverified),
            rules_out=rules_out,
            needs=needs,
            stacked=tuple(each.id for each in discounts if each.group),
            unverified_facts=tuple(dict.fromkeys(each.fact for each in unverified)),
        )

    def _rated(self, tariff_class: str | None, discounts: list[Discount]) -> list[Rated]:
        # A discount that ends by itself counts its bills from the first period compared.
        ending = any(each.for_months for each in self.tariff.discounts)
        day = self.priced[0].period.since if ending else _ALWAYS
        agreement = Agreement(
            contracts=[
                ContractSigned(accepted_on=day, tariff=self.tariff.id, tariff_class=tariff_class)
            ],
            discounts=[
                DiscountChanged(accepted_on=day, discount=x.id, group=x.group) for x in discounts
            ],
            facts=self.facts,
            charges=self.account.state.agreement.charges,
        )
        ends = {each.period.end for each in self.priced}
        return [
            x for x in rated_under(self.account, agreement, self.catalog) if x.period.end in ends
        ]


def _unverified(conditions: Iterable[Condition], known: Evidence) -> Iterator[Condition]:
    """Billing takes an unknown fact to be in order. Advice must not."""
    for each in conditions:
        value = known.value(each.fact)
        premise = known.value(each.only_if.fact) if each.only_if else None
        waived = each.only_if and premise is not None and not each.only_if.holds(premise)
        if not (waived or (value is not None and each.holds(value)) or known.loss(each)):
            yield each
