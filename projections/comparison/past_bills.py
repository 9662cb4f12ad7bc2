"""An account's past bills against our own prices: the audit of the old system."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.events.documents import ConfirmedBill
from domain.events.inputs import PastBillRecorded
from domain.pricing.price import Price
from domain.rating.periods import Rated
from projections.comparison.reconciliation import Difference, difference
from projections.comparison.slips import slips_that_give
from projections.settlement.past_periods import past_periods


class PricedBill(NamedTuple):
    """A past bill whose period we can price."""

    past: PastBillRecorded
    rated: Rated
    price: Price


def past_bills_of(account: Account) -> dict[date, PastBillRecorded]:
    """The past bills that stand, by their period ends."""
    return {each.period_end: each for each in account.history.standing(PastBillRecorded)}


def periods_behind(account: Account, catalog: Catalog) -> dict[date, Rated]:
    """The period of each past bill that has its readings, whether or not it can be priced."""
    return past_periods(account, account.rate_all(catalog))


def priced_bills(account: Account, periods: dict[date, Rated]) -> list[PricedBill]:
    """The past bills that can be priced, oldest first."""
    past = past_bills_of(account)
    return [PricedBill(past[end], x, x.price) for end, x in periods.items() if x.price]


def is_confirmed(account: Account, period_end: date) -> bool:
    """Is the past bill of that day ours to settle?"""
    billed = account.history.bills.get(period_end)
    return billed is not None and billed.confirmed


def past_differences(
    account: Account, catalog: Catalog, priced: list[PricedBill]
) -> Iterator[Difference]:
    """Those that differ from our price, with their likely causes."""
    for past, rated, price in priced:
        if past.total != price.total:
            found = slips_that_give(past.total, account.state.agreement, catalog, rated, past.usage)
            yield difference(account.account_id, past.period_end, past.total, price.total, found)


def to_confirm(
    account: Account, priced: list[PricedBill], accept: bool, reopen: bool
) -> Iterator[ConfirmedBill]:
    """What confirming records. Differences are left for settling unless one should `accept` them.

    `reopen` takes back a difference that was accepted before.
    """
    for past, rated, price in priced:
        start, so_far = rated.period.start, past.total
        if billed := account.history.bills.get(past.period_end):
            if billed.confirmed and not (reopen and billed.tally.accepted):
                continue
            # News that came since it was first confirmed is still to be settled, not accepted.
            start, price = billed.start, billed.price or price
            so_far = billed.tally.charged + billed.tally.waived
        yield ConfirmedBill(
            period_start=start,
            period_end=past.period_end,
            estimated=rated.period.estimated,
            price=price,
            accepted=price.total - so_far if accept else 0,
        )
