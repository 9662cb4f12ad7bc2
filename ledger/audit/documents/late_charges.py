"""Late charges, and changes to them."""

from collections.abc import Iterator, Sequence

from domain.account.aggregate import Account
from domain.account.late_charging import late_charges_due
from domain.catalog.aggregate import Catalog
from domain.errors import NeedsHistory
from domain.events.documents import BillIssued, LateChargeIssued
from domain.events.settlement_line import SettlementLine
from ledger.audit.documents.likeness import alike
from projections.settlement.differences import differences


def due_with(account: Account, catalog: Catalog, late: LateChargeIssued) -> list[LateChargeIssued]:
    """The late charges that were due together with this one, itself first. None, if it was not."""
    for due in _rounds(account, catalog, late):
        if due and is_the_same(late, due[0]):
            return due
    return []


def is_the_same(late: LateChargeIssued, derived: LateChargeIssued) -> bool:
    """One that a bill carries falls due with it, to the day."""
    return alike(late, derived) and (not late.issued_with or late.due_on == derived.due_on)


def _rounds(
    account: Account, catalog: Catalog, late: LateChargeIssued
) -> Iterator[list[LateChargeIssued]]:
    """What each run that could have issued it would have found due, the likeliest first."""
    on = late.issued_on
    if late.issued_with:
        carrier = _carrier(account, late)
        if carrier:
            pending = _pending(account, catalog, late) if carrier.unsettled_from else ()
            for whole in (False, True):
                yield late_charges_due(
                    account, catalog, on, carrier=carrier, pending=pending, whole=whole
                )
        return
    # `bill` charges at once after supply has ended. Otherwise, earlier charges were put right.
    if account.closed:
        yield late_charges_due(account, catalog, on)
    if not account.complete:
        raise NeedsHistory
    for pending in ((), _pending(account, catalog, late)):
        for only_charged in (True, False) if account.closed else (True,):
            yield late_charges_due(
                account, catalog, on, pending=pending, whole=True, only_charged=only_charged
            )


def _carrier(account: Account, late: LateChargeIssued) -> BillIssued | None:
    """The bill that it names as its carrier, if that is the latest, and of the same day."""
    billed = account.since_resumed.bills.get(account.state.billed_through)
    bill = billed.issued if billed else None
    if bill and (bill.bill, bill.issued_on) == (late.issued_with, late.issued_on):
        return bill
    return None


def _pending(
    account: Account, catalog: Catalog, late: LateChargeIssued
) -> Sequence[SettlementLine]:
    if not account.complete:
        raise NeedsHistory
    return differences(account, catalog, late.issued_on).lines
