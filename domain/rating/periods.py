"""What a customer owes, as a pure function of the recorded facts."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from domain.amounts import ONE, ZERO, Mutable
from domain.catalog.aggregate import Catalog
from domain.errors import Held
from domain.events.standing import Standing
from domain.metering.periods import Period
from domain.metering.usage import usages
from domain.pricing.price import Demand, Price, Split, price
from domain.rating.eligibility import Agreement, AppliedPlan, known_on, terms_for
from domain.tariff.payment import PaymentTerms
from domain.tariff.schema import Tariff
from domain.tax import pricing_day


class Rated(Mutable):
    """A period with its price, or with what it `needs` before it can have one."""

    period: Period
    day: date
    needs: tuple[str, ...]
    terms: AppliedPlan | None = None
    tariff: Tariff | None = None
    usage: Decimal = ZERO
    price: Price | None = None
    payment: PaymentTerms | None = None


def rate_periods(
    agreement: Agreement,
    periods: Sequence[Period],
    catalog: Catalog,
    standing: Standing | None = None,
    usage_before: Decimal = ZERO,
) -> list[Rated]:
    """Rates consecutive periods. The last two arguments resume after an earlier one."""
    found = []
    for period in periods:
        rated = Rated(period, pricing_day(period.since, period.end), period.needs)
        try:
            rated.terms = terms_for(agreement, catalog, period, rated.day, standing)
            standing = rated.terms.standing
            rated.tariff = catalog.in_force(rated.terms.tariff, rated.day)
        except Held as held:
            rated.needs += held.needs
        found.append(rated)
    steps = [rated.tariff.usage_step if rated.tariff else ONE for rated in found]
    for rated, usage in zip(found, usages(periods, steps, usage_before), strict=True):
        rated.usage = usage
        if rated.terms and rated.tariff:
            _price(agreement, catalog, rated, rated.terms, rated.tariff)
    return found


def _price(
    agreement: Agreement, catalog: Catalog, rated: Rated, terms: AppliedPlan, tariff: Tariff
) -> None:
    """Tries every look-up, so that one message lists all that is missing."""
    try:
        rated.payment = catalog.payment_terms(tariff, rated.day)
    except Held as held:
        rated.needs += held.needs
    try:
        rates = catalog.rates(tariff, rated.day, rated.period.end)
        if not rated.needs:
            demand = demand_of(
                agreement, rated, tariff, terms.contract.tariff_class, terms.discount
            )
            rated.price = price(rates, demand, splits_of(catalog, rated, tariff))
    except Held as held:
        rated.needs = tuple(dict.fromkeys(rated.needs + held.needs))


def demand_of(
    agreement: Agreement,
    rated: Rated,
    tariff: Tariff,
    tariff_class: str | None,
    discount_id: str | None,
) -> Demand:
    period, limits = rated.period, tariff.proration
    short = limits.short_at_start_or_end if period.opening or period.closing else limits.short
    days = period.days
    units = discounted = None
    if tariff.capacity_fact:
        known, discount = (
            known_on(tariff, agreement.facts, period.since),
            tariff.discount(discount_id),
        )
        units = known.value(tariff.capacity_fact)
        discounted = known.value(discount.capacity_fact or "") if discount else None
    prorated = None if short < days < limits.long else days
    return Demand(
        rated.usage, tariff_class, discount_id, prorated, period.meters, units, discounted
    )


def splits_of(catalog: Catalog, rated: Rated, tariff: Tariff) -> tuple[Split, ...]:
    if not tariff.split_by_days:
        return ()
    period = rated.period
    return tuple(
        Split(catalog.rates(older, last, period.end), days, period.days)
        for older, last, days in catalog.earlier_versions(tariff, period.start)
        if period.end.month not in older.general_months
    )
