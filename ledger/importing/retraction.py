"""Withdrawing an input."""

from collections.abc import Sequence

from domain.account.aggregate import Account
from domain.account.record import STREAM_PREFIX
from domain.catalog.aggregate import CATALOG, Catalog
from domain.errors import LedgerError, NotFound
from domain.events.base import Event, Input, InputRetracted
from domain.events.envelope import Entry, Origin
from domain.events.inputs import PastBillRecorded, PaymentReceived, PersonalInput
from domain.events.names import EVENT_NAMES
from domain.messages import Message
from ledger.bank.receipts import release_share
from ledger.files import Row
from ledger.importing.intake import Intake
from ledger.store.view import View
from ledger.store.writer import Writer
from projections.views.timeline import LoggedEvent, logged_event


class AlreadyRetracted(LedgerError):
    """Nothing was left to withdraw."""


def input_at(view: View, position: int) -> tuple[Entry, Input]:
    """The input at a position. Raises LedgerError if there is none."""
    found = view.entries(position, 1) if 0 < position <= view.position else []
    if not found:
        raise NotFound(
            Message(
                "no_input_at_position",
                "There is no position {position}: the log ends at {last}.",
                position=position,
                last=view.position,
            )
        )
    if not isinstance(data := found[0].data, Input):
        raise LedgerError(
            Message(
                "not_an_input",
                "Position {position} holds a {event}, and only inputs can be retracted. Correct "
                "the input behind it, and then run `settle`.",
                position=position,
                event=_name_of(data),
            )
        )
    return found[0], data


def _name_of(data: Event) -> Message:
    return EVENT_NAMES[data.TYPE].as_issued(data.TYPE)


def withdrawal(entries: Sequence[Entry], position: int, data: Input) -> Entry | None:
    """The entry that retracted the input at a position, if one has."""
    for each in entries:
        retracts = isinstance(each.data, InputRetracted) and each.data.key == data.key
        if retracts and each.position > position:
            return each
    return None


def retracted_already(done: Entry) -> Message:
    """What to say of an input that this entry has withdrawn."""
    return Message(
        "already_retracted",
        "That input was already retracted, at position {position}.",
        position=done.position,
    )


def retract(writer: Writer, position: int, origin: Origin) -> LoggedEvent:
    """Withdraws the input at a position, and returns it."""
    entry, data = input_at(writer, position)
    account_id = entry.originator_id.removeprefix(STREAM_PREFIX)
    account = None if entry.originator_id == CATALOG else writer.account(account_id)
    entries = account.history.entries if account else writer.catalog_entries()
    if done := withdrawal(entries, position, data):
        raise AlreadyRetracted(retracted_already(done))
    event = InputRetracted(retracts=position, key=data.key)
    if account is None:
        catalog = writer.draft_catalog()
        catalog.record(event, origin)
        writer.save_catalog(catalog)
        return logged_event(entry, {})
    _check_not_settled(account, data)
    account.record(event, origin)
    writer.save_accounts([account])
    details = writer.details([account_id])
    if isinstance(data, PersonalInput):
        writer.save_customers([account], details)
    elif isinstance(data, PaymentReceived):
        release_share(writer, account_id, data.reference, origin)
    return logged_event(entry, details)


def _check_not_settled(account: Account, data: Input) -> None:
    """A settlement of a past bill would be left standing on nothing."""
    billed = account.history.bills.get(data.day) if isinstance(data, PastBillRecorded) else None
    if billed and billed.past and (billed.settled or billed.tally.waived):
        raise LedgerError(
            Message(
                "past_bill_is_settled",
                "The past bill {bill} has been settled here, so it cannot be withdrawn. Correct "
                "its figures instead.",
                bill=billed.document,
            )
        )


def check_may_replace(intake: Intake) -> None:
    """Raises LedgerError unless the import is a correction."""
    if not intake.correct:
        raise LedgerError(
            Message(
                "replacing_needs_correct",
                "Replacing an input is a correction. Add --correct --reason TEXT.",
            )
        )


def replace_input(
    view: View, owner: Account | Catalog, position: int, new: Input, row: Row, intake: Intake
) -> Input | None:
    """For the `replaces` column, which moves an input to a new key. Returns what it withdrew."""
    entry, old = input_at(view, position)
    if entry.originator_id != owner.id and old.KIND == new.KIND == PaymentReceived.KIND:
        return None  # `free_replaced_payments` has taken it off the other account
    if entry.originator_id != owner.id or old.KIND != new.KIND:
        raise LedgerError(
            Message(
                "replaces_another_input",
                "Position {position} holds a {event} of {stream}. Give the position of this "
                "row's own input, from `history`.",
                position=position,
                event=_name_of(old),
                stream=entry.originator_id,
            )
        )
    entries = owner.history.entries if isinstance(owner, Account) else view.catalog_entries()
    stands = owner.find(old.key) if isinstance(owner, Account) else owner.inputs.get(old.key)
    if old.key == new.key or not stands or withdrawal(entries, position, old):
        return None
    check_may_replace(intake)
    if isinstance(owner, Account):
        _check_not_settled(owner, old)
    owner.record(InputRetracted(retracts=position, key=old.key), intake.origin(row))
    return stands
