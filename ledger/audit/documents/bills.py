"""Bills, and our prices for an old system's bills."""

from domain.account.aggregate import Account
from domain.account.billing import bill_for
from domain.catalog.aggregate import Catalog
from domain.errors import NeedsHistory
from domain.events.documents import BillIssued, TakeoverConfirmed
from domain.events.inputs import PastBillRecorded
from domain.rating.periods import Rated
from ledger.audit.documents.likeness import alike
from projections.settlement.differences import differences
from projections.settlement.past_periods import past_periods


def bill_follows(
    account: Account, catalog: Catalog, bill: BillIssued, rated: Rated, format_1: bool
) -> bool:
    """Is this the bill of that period: its days, its readings, its price and its deadlines?"""
    terms = None
    if rated.period.since < account.state.billed_through and not format_1:
        if not account.complete:
            raise NeedsHistory
        terms = differences(account, catalog, bill.issued_on).terms
    right = bill_for(account.account_id, rated, bill.issued_on, bill.catalog_version, as_rise=terms)
    if right is None or bill.catalog_version > catalog.version:
        return False
    if format_1:  # it kept no lines, and its standing in other words
        return alike(bill, right, but=("price", "standing")) and bill.price.same_figures(
            right.price
        )
    # What awaited a settlement matters only to the late charges, which are derived with it.
    return alike(bill, right, but=("unsettled_from",)) and bill.period_end <= bill.issued_on


def confirmation_follows(account: Account, catalog: Catalog, confirmed: TakeoverConfirmed) -> bool:
    """Is each price ours for that past bill, with all of the difference accepted or none?"""
    history = account.history
    periods = past_periods(account, account.rate_all(catalog))
    totals = {each.period_end: each.total for each in history.standing(PastBillRecorded)}
    for ours in confirmed.bills:
        rated, earlier = periods.pop(ours.period_end, None), history.bills.get(ours.period_end)
        if rated is None or (earlier and earlier.confirmed):
            return False
        right = (rated.period.start, rated.period.estimated, rated.price)
        charged = (
            earlier.tally.charged + earlier.tally.waived if earlier else totals[ours.period_end]
        )
        if (ours.period_start, ours.estimated, ours.price) != right:
            return False
        if ours.accepted not in (0, ours.price.total - charged):
            return False
    return True
