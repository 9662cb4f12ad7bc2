"""The whole ledger at a glance. It reads the summaries and a bounded sample, never the bills."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import func, select

from domain.account.billing import Hold
from domain.catalog.aggregate import Catalog
from domain.dates import Month, add_months, first_day, last_day, month_of
from domain.errors import Held
from domain.messages import Message
from domain.pricing.unit_rate import adjusted_unit_price
from projections.browsing.account_search import waiting
from projections.read_models.posting_kinds import kinds
from projections.read_models.source import Source
from projections.read_models.tables import accounts, contracts, tallies, totals
from projections.reports.unbilled import trial_billing

MONTHS_SHOWN, ACCOUNTS_SAMPLED, TARIFFS_SHOWN = 12, 30, 4
_SALES = kinds(lambda kind: kind.revenue not in (None, "late_charges"))


@dataclass(frozen=True, slots=True)
class Overview:
    """The counts and sums of the home page.

    `month` is that of the latest reading, and `expected` counts the accounts to read in it.
    `overdue_balance` leaves out what is not yet due, also where an older debt is overdue.
    `held` is found among the `sampled` unbilled accounts that have waited longest.
    `revenue` is by month of use, with tax and settlements. `adjustments` are yen a m³, by tariff.
    """

    month: Month
    accounts: int
    expected: int
    read: int
    billed: int
    unbilled: int
    unsettled: int
    overdue: int
    overdue_balance: int
    balance: int
    sampled: int
    held: list[Hold]
    missing_indices: list[Message]
    revenue: dict[Month, int]
    adjustments: dict[str, dict[Month, Decimal]]


def overview(source: Source, on: date) -> Overview:
    """The ledger at the end of its log, judged on that day."""
    a, t, run, catalog = accounts.c, tallies.c, source.connection.execute, source.catalog
    latest = run(select(func.max(t.last_read)).where(t.last_read <= str(on))).scalar()
    month = latest[:7] if latest else month_of(on)
    start, count = str(first_day(month)), func.sum(t.accounts)
    overdue = (t.oldest_due != "") & (t.oldest_due < str(on))
    figures = {
        "accounts": count,
        "expected": count.filter((t.closed == 0) | (t.last_read >= start)),
        "read": count.filter(t.last_read >= start),
        "billed": count.filter(t.billed_through >= start),
        "unbilled": count.filter(t.to_bill != "", t.to_bill <= str(on)),
        "overdue": count.filter(overdue),
        "overdue_balance": func.sum(t.balance).filter(overdue),
        "balance": func.sum(t.balance),
    }
    row = run(select(*figures.values()).where(t.due == "")).one()
    counts = {name: int(value or 0) for name, value in zip(figures, row, strict=True)}
    not_yet_due = select(func.sum(t.balance)).where(overdue, t.due >= str(on))
    counts["overdue_balance"] -= int(run(not_yet_due).scalar() or 0)
    oldest = select(a.account).where(waiting("unbilled", on)).order_by(a.to_bill, a.account)
    sample = list(run(oldest.limit(ACCOUNTS_SAMPLED)).scalars()) if counts["unbilled"] else []
    months = [add_months(month, -back) for back in reversed(range(MONTHS_SHOWN))]
    used = _tariffs_in_use(source, months)
    lines = {each: line for each in used if (line := dict(_adjustments(catalog, each, months)))}
    return Overview(
        month=month,
        unsettled=run(select(func.count()).where(waiting("unsettled", on))).scalar_one(),
        sampled=len(sample),
        held=holds(source, sample, on),
        missing_indices=list(
            dict.fromkeys(_missing_indices(catalog, used or sorted(catalog.tariffs), month))
        ),
        revenue=_revenue(source, months),
        adjustments=dict(list(lines.items())[:TARIFFS_SHOWN]),
        **counts,
    )


def holds(source: Source, account_ids: list[str], through: date) -> list[Hold]:
    """Those of the accounts that a careful billing run would hold, in the order given."""
    billed = source.work_on(
        account_ids, lambda x: trial_billing(x, source.catalog, through, careful=True).hold
    )
    found = {account.account_id: hold for account, hold in billed if hold}
    return [found[each] for each in account_ids if each in found]


def _revenue(source: Source, months: list[Month]) -> dict[Month, int]:
    sums = select(totals.c.month, func.sum(totals.c.amount)).group_by(totals.c.month)
    sums = sums.where(totals.c.kind.in_(_SALES), totals.c.month.in_(months))
    found = {month: int(amount) for month, amount in source.connection.execute(sums)}
    return {month: found.get(month, 0) for month in months}


def _tariffs_in_use(source: Source, months: list[Month]) -> list[str]:
    """The busiest first: those that priced a recent bill, or that a contract names."""
    run = source.connection.execute
    busy = select(totals.c.tariff).where(totals.c.kind == "bill", totals.c.month.in_(months))
    busy = busy.group_by(totals.c.tariff).order_by(-func.sum(totals.c.periods), totals.c.tariff)
    found = list(run(busy).scalars())
    for each in sorted(source.catalog.tariffs.keys() - set(found)):
        if run(select(contracts.c.tariff).where(contracts.c.tariff == each).limit(1)).first():
            found.append(each)
    return found


def _adjustments(
    catalog: Catalog, tariff_id: str, months: list[Month]
) -> Iterator[tuple[Month, Decimal]]:
    for month in months:
        with suppress(Held):  # a month without its index is a gap in the line
            day = last_day(month)
            tariff = catalog.in_force(tariff_id, day)
            rates, base = (
                catalog.rates_with(tariff, day, month, {}),
                tariff.tables[0].rows()[0].unit,
            )
            if rates.fuel:
                yield month, adjusted_unit_price(rates, base) - base


def _missing_indices(catalog: Catalog, tariff_ids: list[str], month: Month) -> Iterator[Message]:
    day = last_day(month)
    for tariff_id in tariff_ids:
        fuel = None
        with suppress(Held):  # a missing tariff shows among the held accounts
            fuel = catalog.fuel_terms(catalog.in_force(tariff_id, day), day)
        try:
            if fuel:
                catalog.fuel_values(fuel, month, {})
        except Held as held:
            yield from held.needs
