"""What a bill's document needs beyond the bill itself."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from domain.account.aggregate import Account
from domain.account.state import FailedDebit, Received
from domain.catalog.aggregate import Catalog
from domain.events.documents import BillIssued
from domain.money.late_charges import late_price
from domain.pricing.rates import Rates
from domain.tariff.payment import PaymentTerms
from domain.tax import pricing_day
from projections.invoices.usage import MonthOfUse


@dataclass(frozen=True, slots=True)
class BillBody:
    """A bill, with its rates, the year's usage, and the money since the bill before.

    A `replacement` is for days that were billed before, and bears no late charge. `late_price` is
    the total and its tax, should the bill be paid after the early price ends.
    """

    bill: BillIssued
    rates: Rates
    terms: PaymentTerms
    late_price: tuple[int, int] | None
    year: Sequence[MonthOfUse]
    year_before: Decimal | None
    final: bool
    replacement: bool
    received: tuple[Received, ...]
    failed_debits: tuple[FailedDebit, ...]


def bill_body(
    account: Account, bill: BillIssued, catalog: Catalog, months: Sequence[MonthOfUse]
) -> BillBody:
    """The body of a bill. `account` and `catalog` stand as they did just before it."""
    state, end = account.state, bill.period_end
    rates = catalog.rates_behind(bill.price, bill.since, end)
    terms = catalog.payment_terms(rates.tariff, pricing_day(bill.since, end))
    replacement = bill.since < state.billed_through
    # The bank may put a failure right afterwards.
    debited = [(each.paid_on, each.amount) for each in state.received]
    return BillBody(
        bill=bill,
        rates=rates,
        terms=terms,
        late_price=None if replacement else _late_price(bill, rates, terms),
        year=months[1:],
        year_before=months[0].usage,
        final=_ends_supply(account, bill),
        replacement=replacement,
        received=tuple(state.received),
        failed_debits=tuple(
            x for x in state.failed_debits if (x.debit_on, x.amount) not in debited
        ),
    )


def _late_price(bill: BillIssued, rates: Rates, terms: PaymentTerms) -> tuple[int, int] | None:
    if terms.late_percent is None:
        return None
    price = bill.price
    base = price.gas_total if price.tax_included else price.gas_total - price.gas_tax
    total, tax = late_price(base, terms.late_percent, price.tax_rate, rates.tariff)
    return total + price.total - price.gas_total, tax + price.tax - price.gas_tax


def _ends_supply(account: Account, bill: BillIssued) -> bool:
    """Was every meter closed on the bill's last day? Supply may since have begun again."""
    kinds = {each.kind for each in account.readings_on(bill.period_end)}
    if "closing" not in kinds:
        return False
    last = account.state.readings[-1].date == bill.period_end
    return kinds == {"closing"} or (last and account.closed)
