"""Which tariff and discount a period gets: when changes take effect, and what is lost."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from msgspec import field

from domain.amounts import Mutable
from domain.catalog.aggregate import Catalog
from domain.dates import month_of
from domain.errors import Held
from domain.events.inputs import ContractCancelled, ContractSigned, DiscountChanged, FactRecorded
from domain.events.standing import Loss, Standing
from domain.metering.periods import Period
from domain.tariff.conditions import METERS, Condition
from domain.tariff.prices import Discount
from domain.tariff.schema import Tariff


class Agreement(Mutable):
    """What was agreed with a customer, and what is known of them. Each list is in date order."""

    contracts: list[ContractSigned] = field(default_factory=list)
    discounts: list[DiscountChanged] = field(default_factory=list)
    cancellations: list[ContractCancelled] = field(default_factory=list)
    facts: list[FactRecorded] = field(default_factory=list)

    def contract_on(self, day: date) -> ContractSigned | None:
        """The contract last accepted on or before that day."""
        return next((c for c in reversed(self.contracts) if c.accepted_on <= day), None)

    def cancelled(self, contract: ContractSigned, by: date) -> ContractCancelled | None:
        for each in self.cancellations:
            if contract.accepted_on < each.notified_on <= by:
                return each
        return None


class AppliedPlan(NamedTuple):
    """`tariff` is the id of the one that prices the period; `own` tells it from the general."""

    contract: ContractSigned
    tariff: str
    own: bool
    discount: str | None = None
    standing: Standing | None = None


class Evidence:
    """The values that the recorded facts have under one timing rule."""

    def __init__(self, tariff: Tariff, records: Iterable[FactRecorded]) -> None:
        self._tariff = tariff
        # In date order, so the latest `since` wins.
        self._records = {record.fact: record for record in records}

    def record(self, name: str) -> FactRecorded | None:
        if name in self._records:
            return self._records[name]
        fact = self._tariff.facts.get(name)
        listed = self._records.get(fact.sum_of) if fact and fact.sum_of else None
        value = fact.derive(listed.value) if fact and listed else None
        return listed.model_copy(update={"value": value}) if listed and value else None

    def value(self, name: str) -> str | None:
        record = self.record(name)
        return record.value if record else None

    def loss(self, condition: Condition) -> Loss | None:
        record = self.record(condition.fact)
        if record is None or not condition.contradicted(self.value):
            return None
        premise = self.record(condition.only_if.fact) if condition.only_if else None
        return Loss(
            fact=condition.fact,
            value=record.value,
            since=max(record.since, (premise or record).since),
            learned_on=max(record.learned_on, (premise or record).learned_on),
            retroactive=condition.loss == "retroactive",
            condition=str(condition),
            ruling=condition.ruling,
        )


def known_on(tariff: Tariff, facts: Iterable[FactRecorded], day: date) -> Evidence:
    """Facts both true and learned by that day: the rule for prices and prospective conditions."""
    return Evidence(tariff, [f for f in facts if f.since <= day and f.learned_on <= day])


def true_in(tariff: Tariff, facts: Iterable[FactRecorded], period: Period) -> Evidence:
    """The rule for retroactive conditions. Prompt notice spares the period of the change."""
    reach = period.end if tariff.late_notice == "whole_period" else period.since
    return Evidence(
        tariff,
        [
            f
            for f in facts
            if f.since <= reach and not (period.since < f.since and f.learned_on <= period.end)
        ],
    )


def evidence_for(
    tariff: Tariff, facts: Sequence[FactRecorded], period: Period, accepted_on: date
) -> Callable[[Condition], Evidence]:
    if period.meters > 1:
        day = period.since
        counted = FactRecorded(fact=METERS, since=day, value=str(period.meters), learned_on=day)
        facts = [*facts, counted]
    retroactive = true_in(tariff, facts, period)
    if accepted_on > period.since:
        # A contract that reaches back is not lost over what had changed by its acceptance.
        news = {f.fact for f in facts if period.since < max(f.since, f.learned_on) <= accepted_on}
        facts = [f for f in facts if f.fact not in news]
    prospective = known_on(tariff, facts, period.since)
    return lambda condition: retroactive if condition.loss == "retroactive" else prospective


def losses(conditions: Iterable[Condition], ask: Callable[[Condition], Evidence]) -> list[Loss]:
    return [loss for each in conditions if (loss := ask(each).loss(each))]


def terms_for(
    agreement: Agreement, catalog: Catalog, period: Period, day: date, before: Standing | None
) -> AppliedPlan:
    """The terms of one period, given the standing after the one before. `day` picks versions."""
    contract, tariff, started = _contract(agreement, catalog, period, day)
    if tariff is None:
        return AppliedPlan(contract, contract.tariff, own=True)
    standing = before if before and before.contract == contract.accepted_on else None
    if (
        not started
        or agreement.cancelled(contract, period.since)
        or (standing and standing.contract_loss)
    ):
        return AppliedPlan(contract, tariff.general_id, False, None, standing)
    application = _application(agreement, contract, period)
    applied = tariff.discount(application.discount) if application else None
    if standing and not (application and standing.discount == application.accepted_on):
        standing = None
    if agreement.facts or period.meters > 1:
        ask = evidence_for(tariff, agreement.facts, period, contract.accepted_on)
        if lost := losses(tariff.conditions, ask):
            first = min(lost, key=lambda loss: loss.since)
            standing = Standing(contract=contract.accepted_on, contract_loss=first)
            return AppliedPlan(contract, tariff.general_id, False, None, standing)
        held = tariff.discount(standing.fallback) if standing else applied
        if application and applied and held and (lost := losses(held.conditions, ask)):
            lost = [*standing.discount_losses, *lost] if standing else lost
            standing = Standing(
                contract=contract.accepted_on,
                discount=application.accepted_on,
                discount_losses=tuple(lost),
                fallback=_fallback(tariff, applied, lost, ask),
            )
    if period.end.month in tariff.general_months:
        return AppliedPlan(contract, tariff.general_id, False, None, standing)
    discount = standing.fallback if standing else applied.id if applied else None
    return AppliedPlan(contract, tariff.id, True, discount, standing)


def _contract(
    agreement: Agreement, catalog: Catalog, period: Period, day: date
) -> tuple[ContractSigned, Tariff | None, bool]:
    """The contract that applies; before the first has started, that one."""
    if not agreement.contracts:
        raise Held("Import the account's contract, or retract its readings.")
    for contract in reversed(agreement.contracts):
        tariff = catalog.nearest(contract.tariff, day)
        if contract.accepted_on <= period.since or (
            tariff
            and tariff.starts == "month_of_acceptance"
            and month_of(contract.accepted_on) <= month_of(period.end)
        ):
            return contract, tariff, True
    return contract, tariff, False


def _application(
    agreement: Agreement, contract: ContractSigned, period: Period
) -> DiscountChanged | None:
    for each in reversed(agreement.discounts):
        if each.accepted_on <= period.since:
            return each if each.accepted_on >= contract.accepted_on else None
    return None


def _fallback(
    tariff: Tariff, applied: Discount, lost: list[Loss], ask: Callable[[Condition], Evidence]
) -> str | None:
    """The best discount whose conditions still hold. Only those applied for are presumed."""

    def holds(condition: Condition) -> bool:
        if any(loss.fact == condition.fact and not condition.holds(loss.value) for loss in lost):
            return False
        evidence = ask(condition)
        if evidence.value(condition.fact) is None:
            return any(map(condition.same_test, applied.conditions))
        return evidence.loss(condition) is None

    left = [d for d in tariff.discounts if d.conditions and all(map(holds, d.conditions))]
    return max(left, key=lambda each: each.percent or 0).id if left else None
