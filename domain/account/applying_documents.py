"""What each document does to an account."""

from domain.account.record import AccountRecord
from domain.account.state import FailedDebit
from domain.errors import NeedsHistory
from domain.events.debit_results import STOPPED_BY_COLLECTOR, WITHDRAWN
from domain.events.documents import (
    BillIssued,
    DebitFailed,
    LinesIssued,
    SettlementIssued,
    TakeoverConfirmed,
    bill_id,
)
from domain.events.envelope import Entry
from domain.events.inputs import PastBillRecorded
from domain.metering.plausibility import REMEMBERED, monthly
from domain.money.posting import post_attempt, post_bill, post_lines, post_settlement
from domain.rating.periods import Checkpoint


def apply_bill(account: AccountRecord, bill: BillIssued, entry: Entry) -> None:
    """Adds a bill's debt, and moves the checkpoint to its end if it can."""
    state, end = account.state, bill.period_end
    if bill.since < state.billed_through and not account.complete:
        raise NeedsHistory
    account.post(post_bill, bill, state.billed_through, entry.originator_version * entry.format_1)
    account.since_resumed.add_bill(bill, entry.format_1)
    state.received, state.failed_debits = [], []
    if end <= state.billed_through:
        state.recent_usage = account.history.paces()[-REMEMBERED:]
        return
    state.billed_through = end
    if not bill.estimated:
        pace = monthly(bill.price.usage, bill.period_start, end)
        state.recent_usage = [*state.recent_usage[1 - REMEMBERED :], pace]
        # Only a day of one kind of reading can serve as a fresh baseline.
        read = account.readings_on(end)
        if len(read) == 1 or len({each.kind for each in read}) == 1:
            state.checkpoint = Checkpoint(
                end, bill.price.usage, bill.catalog_version, bill.standing
            )
            account.rewound = False


def apply_lines(account: AccountRecord, issued: LinesIssued, entry: Entry) -> None:
    """Applies a settlement, a waiver or a re-rating."""
    state, history = account.state, account.since_resumed
    if not account.complete and any(
        x.moves_days or x.period_end not in history.bills for x in issued.lines
    ):
        raise NeedsHistory
    account.amendments[entry.originator_version] = history.add_lines(issued.lines)
    state.recent_usage = [*account.paces_before, *history.paces()][-REMEMBERED:]
    if isinstance(issued, SettlementIssued):
        state.settlements += 1
        account.post(post_settlement, issued, state.billed_through)
    else:
        account.post(post_lines, issued.lines, issued.issued_on)


def apply_confirmation(account: AccountRecord, confirmed: TakeoverConfirmed) -> None:
    """Makes past bills ours to settle."""
    history = account.history
    past_bills = {each.day: each for each in history.standing(PastBillRecorded)}
    for ours in confirmed.bills:
        history.confirm(
            bill_id(account.account_id, ours.period_end), past_bills[ours.period_end], ours
        )
    account.state.recent_usage = history.paces()[-REMEMBERED:]


def apply_debit_failure(account: AccountRecord, failed: DebitFailed) -> None:
    """Closes a request that was not paid."""
    state, was_open = account.state, account.close_debit(failed.request)
    debit = was_open or account.debit_under(failed.request)
    if debit is None:
        return
    # A request that the retailer itself withdrew or stopped was no attempt to collect.
    attempted = failed.result not in (WITHDRAWN, STOPPED_BY_COLLECTOR)
    if count := attempted - bool(was_open):
        account.post(post_attempt, debit.documents, count)
    if attempted:
        state.failed_debits.append(FailedDebit(debit.debit_on, debit.amount, failed.result))
    if was_open and failed.result != WITHDRAWN:
        state.debited_mandate = debit.mandate_digest
