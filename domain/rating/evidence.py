"""What the recorded facts say of a period, under each rule for when a fact counts."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date

from domain.events.inputs import FactRecorded
from domain.events.standing import Loss
from domain.metering.periods import Period
from domain.tariff.conditions import METERS, Condition
from domain.tariff.schema import Tariff


class Evidence:
    """The values that the recorded facts have under one timing rule."""

    def __init__(self, tariff: Tariff, records: Iterable[FactRecorded]) -> None:
        self._tariff = tariff
        # In date order, so the latest `since` wins.
        self._records = {record.fact: record for record in records}

    def record(self, name: str) -> FactRecorded | None:
        """The record that gives a fact its value, or that its value is derived from."""
        if name in self._records:
            return self._records[name]
        fact = self._tariff.facts.get(name)
        listed = self._records.get(fact.sum_of) if fact and fact.sum_of else None
        value = fact.derive(listed.value) if fact and listed else None
        return listed.model_copy(update={"value": value}) if listed and value else None

    def value(self, name: str) -> str | None:
        """A fact's value, if it is known."""
        record = self.record(name)
        return record.value if record else None

    def values(self, names: Iterable[str]) -> tuple[tuple[str, str], ...]:
        """Those of the facts that are known, with their values."""
        return tuple((name, value) for name in names if (value := self.value(name)) is not None)

    def loss(self, condition: Condition) -> Loss | None:
        """How the facts fail a condition, if they do."""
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
            test=condition,
        )


# Gives the evidence that a condition is to be tested on.
Ask = Callable[[Condition], Evidence]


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
) -> Ask:
    """The evidence for each condition in one period of a contract accepted on that day."""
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


def losses(conditions: Iterable[Condition], ask: Ask) -> list[Loss]:
    """Those of the conditions that are failed."""
    return [loss for each in conditions if (loss := ask(each).loss(each))]
