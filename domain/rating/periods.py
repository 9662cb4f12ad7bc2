"""What a customer owes, as a pure function of the recorded facts."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from domain.amounts import ONE, ZERO, Mutable
from domain.catalog.aggregate import Catalog
from domain.errors import Held
from domain.events.inputs import ChargeRecorded, MeterRead
from domain.events.standing import Standing
from domain.messages import Message
from domain.metering.periods import Period, periods_of
from domain.metering.usage import usages
from domain.pricing.calculation import price, with_other_charges
from domain.pricing.price import Price
from domain.pricing.rates import Demand, Rates, Split, without_subsidy
from domain.rating.agreement import Agreement
from domain.rating.charges import charge_lines
from domain.rating.eligibility import AppliedPlan, plan_for
from domain.rating.evidence import known_on
from domain.tariff.conditions import SUBSIDY_EXCLUDED
from domain.tariff.payment import PaymentTerms
from domain.tariff.schema import Proration, Tariff
from domain.tax import pricing_day


class Rated(Mutable):
    """A period with its price, or with what it `needs` before it can have one.

    `day` is the one whose tariff version and tax rate apply.
    """

    period: Period
    day: date
    needs: tuple[Message, ...]
    plan: AppliedPlan | None = None
    tariff: Tariff | None = None
    usage: Decimal = ZERO
    price: Price | None = None
    payment: PaymentTerms | None = None


class Checkpoint(Mutable):
    """A billed period's end, from which rating can resume without the periods before."""

    day: date
    usage: Decimal
    catalog_version: int
    standing: Standing | None = None


def rate_readings(
    agreement: Agreement,
    readings: Sequence[MeterRead],
    catalog: Catalog,
    at: Checkpoint | None = None,
    usage_before: Decimal = ZERO,
) -> list[Rated]:
    """Rates the periods of all readings, or of those from a checkpoint on.

    `usage_before` is what an estimate repeats if it comes first.
    """
    found: list[Rated] = []
    standing = at.standing if at else None
    periods = periods_of(readings)
    for period in periods:
        rated = Rated(period, pricing_day(period.since, period.end), period.needs)
        try:
            rated.plan = plan_for(
                agreement, catalog, period, rated.day, standing, not (at or found)
            )
            standing = rated.plan.standing
            rated.tariff = catalog.in_force(rated.plan.tariff, rated.day)
        except Held as held:
            rated.needs += held.needs
        found.append(rated)
    steps = [rated.tariff.usage_step if rated.tariff else ONE for rated in found]
    for rated, usage in zip(
        found, usages(periods, steps, at.usage if at else usage_before), strict=True
    ):
        rated.usage = usage
        if rated.plan and rated.tariff:
            _price(agreement, catalog, rated, rated.plan, rated.tariff)
    if agreement.charges:
        _add_charges(agreement.charges, readings, found, at.day if at else date.min)
    return found


def _price(
    agreement: Agreement, catalog: Catalog, rated: Rated, plan: AppliedPlan, tariff: Tariff
) -> None:
    """Tries every look-up, so that one message lists all that is missing."""
    try:
        rated.payment = catalog.payment_terms(tariff, rated.day)
    except Held as held:
        rated.needs += held.needs
    try:
        rates = rates_for(agreement, catalog, rated, tariff)
        if not rated.needs:
            demand = demand_of(agreement, rated, tariff, plan)
            rated.price = price(rates, demand, splits_of(agreement, catalog, rated, tariff))
    except Held as held:
        rated.needs = tuple(dict.fromkeys(rated.needs + held.needs))


def _add_charges(
    charges: Sequence[ChargeRecorded],
    readings: Sequence[MeterRead],
    found: list[Rated],
    after: date,
) -> None:
    openings = [each.date for each in readings if each.kind == "opening"]
    for rated in found:
        period = rated.period
        reopened_on = next((day for day in openings if day >= period.end), date.max)
        if (
            rated.price
            and rated.tariff
            and (lines := charge_lines(charges, period, after, reopened_on))
        ):
            rated.price = with_other_charges(rated.price, lines, rated.tariff.rounding.tax)
        after = period.end


def rates_for(
    agreement: Agreement, catalog: Catalog, rated: Rated, tariff: Tariff, day: date | None = None
) -> Rates:
    """The account's rates for a period, under the version of its pricing day or of another."""
    end = rated.period.end
    rates = catalog.rates(tariff, day or rated.day, end)
    if rates.subsidy:
        said = [f.value for f in agreement.facts if f.fact == SUBSIDY_EXCLUDED and f.since <= end]
        if said[-1:] == ["yes"]:
            return without_subsidy(rates)
    return rates


def demand_of(agreement: Agreement, rated: Rated, tariff: Tariff, plan: AppliedPlan) -> Demand:
    """What a period brings to the price of a tariff, with the class and discounts of `plan`."""
    period = rated.period
    units = discounted = None
    facts: tuple[tuple[str, str], ...] = ()
    if tariff.capacity_fact or tariff.priced_facts:
        known, discount = (
            known_on(tariff, agreement.facts, period.since),
            tariff.discount(plan.discount),
        )
        units = known.value(tariff.capacity_fact or "")
        discounted = known.value(discount.capacity_fact or "") if discount else None
        facts = known.values(tariff.priced_facts)
    return Demand(
        usage=rated.usage,
        tariff_class=plan.contract.tariff_class,
        discount=plan.discount,
        prorated_days=_prorated_days(agreement, period, tariff.proration),
        meters=period.meters,
        units_kw=units,
        discounted_kw=discounted,
        stacked=plan.stacked,
        facts=facts,
    )


def _prorated_days(agreement: Agreement, period: Period, limits: Proration) -> int | None:
    days = period.days
    if days <= (limits.short_at_start_or_end if period.opening or period.closing else limits.short):
        return days
    if days < limits.long:
        return None
    delays = (each for each in agreement.facts if each.fact == limits.retailer_delay_fact)
    spared = any(period.since < each.since <= period.end and each.value == "yes" for each in delays)
    return None if spared else days


def splits_of(
    agreement: Agreement, catalog: Catalog, rated: Rated, tariff: Tariff
) -> tuple[Split, ...]:
    """The earlier versions that price a share of the period."""
    if not tariff.split_by_days:
        return ()
    period = rated.period
    return tuple(
        Split(rates_for(agreement, catalog, rated, older, last), days, period.days)
        for older, last, days in catalog.earlier_versions(tariff, period.start)
        if period.end.month not in older.general_months
    )
