"""What recording, correcting or withdrawing an input does to an account."""

from bisect import insort
from collections.abc import Mapping
from datetime import date
from operator import attrgetter

from domain.account.history import pace_of
from domain.account.movements import (
    Movement,
    difference,
    document_of,
    movement_of,
    movements_of,
    payment_with_return,
    post_input,
    post_payment,
    unpost_input,
)
from domain.account.reach import RATING_INPUTS, first_day_changed, first_period_reached
from domain.account.record import AccountRecord
from domain.account.state import Received
from domain.errors import NeedsHistory
from domain.events.base import Key
from domain.events.envelope import Entry
from domain.events.inputs import (
    AccountInput,
    BillExtended,
    MeterRead,
    OpeningBalanceRecorded,
    PastBillRecorded,
    PaymentReceived,
    PaymentReturned,
    PersonalInput,
)
from domain.metering.plausibility import REMEMBERED

_BY_DATE = attrgetter("date")
_PAYMENTS_THANKED = 6


def apply_input(
    account: AccountRecord, old: AccountInput | None, new: AccountInput | None, entry: Entry
) -> None:
    """Records an input, corrects one, or with no `new` withdraws one."""
    about = new or old
    if about is None:
        return
    if old:
        account.corrected[entry.originator_version] = old
    listed = account.list_of(about.KIND)
    if listed is None:
        if not old and isinstance(new, PaymentReceived) and _is_first_of(account, new):
            _add_payment(account, new, entry)
        else:
            _replace_money(account, old, new, about, entry)
        return
    if old:
        listed.remove(old)
    if isinstance(new, MeterRead):
        insort(listed, new, key=_BY_DATE)
        if new.meter and new.meter not in account.state.meters:
            account.state.meters.append(new.meter)
    elif new:
        insort(listed, new, key=lambda each: (each.day, each.key))
    if isinstance(about, RATING_INPUTS) and not (old and _same_but_for_details(old, new)):
        day = first_day_changed(account.state, about)
        _rating_changed(account, min(day, first_day_changed(account.state, old)) if old else day)


def _rating_changed(account: AccountRecord, day: date) -> None:
    state = account.state
    if state.billed_through == date.min:
        return
    if day <= account.resumed_through and not account.complete:
        raise NeedsHistory
    if state.billed_through > state.past_through or account.since_resumed.bills:
        account.rewound |= day <= state.billed_through
        account.mark_unsettled(first_period_reached(state, day))
    elif _has_past_periods(account) and (reached := first_period_reached(state, day)):
        account.mark_unsettled(reached)


def _has_past_periods(account: AccountRecord) -> bool:
    """Do the readings reach into the time of the past bills, so that some may be priced?"""
    readings = account.state.readings
    return len(readings) > 1 and readings[1].date <= account.state.past_through


def _is_first_of(account: AccountRecord, paid: PaymentReceived) -> bool:
    """Is nothing known under its reference: no earlier payment, and no return?"""
    returned, inputs = account.state.returned, account.since_resumed.inputs
    return paid.reference not in returned and paid.key not in inputs


def _add_payment(account: AccountRecord, paid: PaymentReceived, entry: Entry) -> None:
    """The only money that a resumed account can take."""
    account.since_resumed.inputs[paid.key] = paid
    _post_payment(account, paid, entry)
    account.movements[entry.originator_version] = [movement_of(paid)]
    _payment_changed(account, paid, paid, entry)
    _mark_late_charges(account, paid.paid_on)


def _replace_money(
    account: AccountRecord,
    old: AccountInput | None,
    new: AccountInput | None,
    about: AccountInput,
    entry: Entry,
) -> None:
    inputs = account.history.inputs
    before: list[Movement] = []
    was = None
    if old or isinstance(about, PaymentReturned) or about.key in inputs:
        before, was = movements_of(inputs, about, account.account_id), _counted(inputs, about)
    if new:
        inputs[about.key] = new
    else:
        del inputs[about.key]
    now = _counted(inputs, about)
    if was:
        account.post(unpost_input, was, account.account_id)
    if isinstance(now, PaymentReceived):
        _post_payment(account, now, entry)
    elif now:
        _post_input(account, now)
    if moved := difference(before, movements_of(inputs, about, account.account_id)):
        account.movements[entry.originator_version] = moved
    if isinstance(about, PaymentReceived | PaymentReturned):
        _payment_changed(account, about, now, entry)
    elif isinstance(about, PastBillRecorded):
        _past_bill_changed(account, about, new is not None, entry.origin.corrects)
    extends = isinstance(about, BillExtended)
    _mark_late_charges(account, date.min if extends else min(x.day for x in (about, was, now) if x))


def _mark_late_charges(account: AccountRecord, changed_on: date) -> None:
    state = account.state
    if state.late_charges and (changed_on <= state.receivables.late_through or account.closed):
        account.mark_unsettled(changed_on)


def _post_payment(account: AccountRecord, paid: PaymentReceived, entry: Entry) -> None:
    debit = account.debit_under(paid.reference)
    names = debit.documents if debit else ()
    account.post(post_payment, paid, names, entry.originator_version * entry.format_1)


def _post_input(account: AccountRecord, data: AccountInput) -> None:
    account.post(post_input, data, account.account_id)
    if isinstance(data, PastBillRecorded | OpeningBalanceRecorded):
        extension = account.history.inputs.get(
            (BillExtended.KIND, document_of(data, account.account_id))
        )
        if extension:
            account.post(post_input, extension, account.account_id)


def _payment_changed(
    account: AccountRecord,
    about: PaymentReceived | PaymentReturned,
    now: AccountInput | None,
    entry: Entry,
) -> None:
    state, reference = account.state, about.reference
    others = [each for each in state.received if each.reference != reference]
    is_news = len(others) < len(state.received) or (now is about and not entry.origin.corrects)
    if is_news and isinstance(now, PaymentReceived):
        others.append(Received(reference, now.day, now.amount))
    state.received = others[-_PAYMENTS_THANKED:]
    if isinstance(about, PaymentReturned):
        state.returned = [each.reference for each in account.history.standing(PaymentReturned)]
    elif entry.data is about and (debit := account.close_debit(reference)):
        state.debited_mandate = debit.mandate_digest


def _past_bill_changed(
    account: AccountRecord, past: PastBillRecorded, stands: bool, corrects: bool
) -> None:
    state, history = account.state, account.history
    if (billed := history.bills.get(past.day)) and billed.past:
        if not stands:
            del history.bills[past.day]
        else:
            billed.confirmed &= past.total == billed.past.total
            billed.tally.charged += past.total - billed.past.total
            billed.past = past
    if stands and not corrects and past.day > state.billed_through:  # as a takeover brings them
        pace = [] if past.usage is None else [pace_of(past, state.past_through)]
        state.recent_usage = [*state.recent_usage, *pace][-REMEMBERED:]
        state.billed_through, state.past_through, state.past_usage = past.day, past.day, past.usage
    else:
        last = max(history.standing(PastBillRecorded), key=lambda each: each.day, default=None)
        state.past_through, state.past_usage = (last.day, last.usage) if last else (date.min, None)
        state.billed_through = max([state.past_through, *history.bills])
        state.recent_usage = history.paces()[-REMEMBERED:]
    account.rewound |= state.checkpoint is not None
    if history.bills or _has_past_periods(account):
        account.mark_unsettled(date.min)


def _same_but_for_details(old: AccountInput | None, new: AccountInput | None) -> bool:
    if not (isinstance(old, PersonalInput) and isinstance(new, PersonalInput)):
        return False
    return old == new.model_copy(update={"personal": old.personal})


def _counted(inputs: Mapping[Key, AccountInput], about: AccountInput) -> AccountInput | None:
    """What counts under an input's key. A payment that came back counts as never made."""
    if isinstance(about, PaymentReceived | PaymentReturned):
        paid, back = payment_with_return(inputs, about.reference)
        return None if back else paid
    return inputs.get(about.key)
