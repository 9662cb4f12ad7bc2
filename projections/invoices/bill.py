"""What a bill's document needs beyond the bill itself."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.late_charges import late_price
from domain.amounts import ZERO
from domain.catalog.aggregate import Catalog
from domain.dates import Month, add_months, month_of
from domain.events.documents import BillIssued
from domain.pricing.price import Demand, Price, UnitRate, subsidy_off, unit_rate
from domain.tariff.payment import PaymentTerms
from domain.tariff.schema import Tariff
from domain.tax import pricing_day


class MonthOfUse(NamedTuple):
    month: Month
    usage: Decimal | None
    estimated: bool


@dataclass(frozen=True, slots=True)
class BillBody:
    """`subsidy_off` is what came off the unit price: without tax, where the prices are."""

    bill: BillIssued
    tariff: Tariff
    rate: UnitRate
    subsidy_off: Decimal
    terms: PaymentTerms
    late_price: tuple[int, int] | None
    year: tuple[MonthOfUse, ...]
    year_before: Decimal | None

    @property
    def period_ends(self) -> list[date]:
        return [self.bill.period_end]


def bill_body(account: Account, bill: BillIssued, catalog: Catalog) -> BillBody:
    """`account` and `catalog` stand as they did just before the bill."""
    price, end = bill.price, bill.period_end
    day = pricing_day(bill.since, end)
    tariff = catalog.in_force(price.tariff, day)
    rates, terms = catalog.rates(tariff, day, end), catalog.payment_terms(tariff, day)
    demand = Demand(*(getattr(price, name) for name in Demand._fields))
    before, *year = _months_of_use(account, bill)
    return BillBody(
        bill=bill,
        tariff=tariff,
        rate=unit_rate(rates, demand),
        subsidy_off=subsidy_off(rates),
        terms=terms,
        late_price=None if terms.late_percent is None else _late_price(price, terms.late_percent),
        year=tuple(year),
        year_before=before.usage,
    )


def _late_price(price: Price, percent: Decimal) -> tuple[int, int]:
    """The total and its tax, should the bill be paid after the early price ends."""
    base = price.charge - price.discount_amount
    return late_price(base, percent, price.tax_rate, price.tax_included)


def _months_of_use(account: Account, bill: BillIssued) -> list[MonthOfUse]:
    """Thirteen reading months, with each period as it was last settled."""
    months = [add_months(month_of(bill.period_end), back) for back in range(-12, 1)]
    found = {month: MonthOfUse(month, None, False) for month in months}
    earlier = [(each.issued, each.price) for each in account.history.bills.values()]
    for issued, price in [*earlier, (bill, bill.price)]:
        so_far = found.get(month_of(issued.period_end))
        if so_far and price and issued.period_end <= bill.period_end:
            usage = (so_far.usage or ZERO) + price.usage
            found[so_far.month] = MonthOfUse(so_far.month, usage, issued.estimated)
    return list(found.values())
