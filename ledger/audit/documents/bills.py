"""Bills, and our prices for an old system's bills."""

from domain.account.aggregate import Account
from domain.account.billing import bill_for
from domain.catalog.aggregate import Catalog
from domain.errors import NeedsHistory
from domain.events.documents import BillIssued, TakeoverConfirmed
from domain.rating.periods import Rated
from ledger.audit.documents.likeness import alike
from projections.comparison.past_bills import periods_behind, priced_bills, to_confirm
from projections.settlement.differences import differences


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
    """Is it what confirming records, with the differences accepted, left, or taken back?"""
    priced = priced_bills(account, periods_behind(account, catalog))
    return any(
        confirmed.bills == tuple(to_confirm(account, priced, accept, reopen))
        for accept, reopen in ((True, False), (False, False), (False, True))
    )
