"""What a bill's document needs beyond the bill itself."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.amounts import ZERO
from domain.catalog.aggregate import Catalog
from domain.dates import Month, add_months, month_of
from domain.events.documents import BillIssued
from domain.money.late_charges import late_price
from domain.pricing.calculation import monthly_basic
from domain.pricing.unit_rate import UnitRate, subsidy_off, unit_rate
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
    monthly_basic: Decimal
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
    rates, terms = catalog.rates_behind(price, bill.since, end), catalog.payment_terms(tariff, day)
    demand = price.demand()
    before, *year = _months_of_use(account, bill)
    return BillBody(
        bill=bill,
        tariff=tariff,
        rate=unit_rate(rates, demand),
        monthly_basic=monthly_basic(rates, unit_rate(rates, demand), demand)[0],
        subsidy_off=subsidy_off(rates),
        terms=terms,
        late_price=None
        if terms.late_percent is None
        else late_price(
            price.gas_total - (0 if price.tax_included else price.gas_tax),
            terms.late_percent,
            price.tax_rate,
            tariff,
        ),
        year=tuple(year),
        year_before=before.usage,
    )


def _months_of_use(account: Account, bill: BillIssued) -> list[MonthOfUse]:
    """Thirteen reading months, with each period as it was last settled."""
    months = [add_months(month_of(bill.period_end), back) for back in range(-12, 1)]
    found = {month: MonthOfUse(month, None, False) for month in months}
    earlier = [(x.issued, x.price) for x in account.history.bills.values() if x.issued]
    for issued, price in [*earlier, (bill, bill.price)]:
        so_far = found.get(month_of(issued.period_end))
        if so_far and price and issued.period_end <= bill.period_end:
            usage = (so_far.usage or ZERO) + price.usage
            found[so_far.month] = MonthOfUse(so_far.month, usage, issued.estimated)
    return list(found.values())
