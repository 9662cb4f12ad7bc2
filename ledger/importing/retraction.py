"""Withdrawing an input."""

from collections.abc import Sequence

from domain.account.aggregate import Account
from domain.account.record import STREAM_PREFIX
from domain.catalog.aggregate import CATALOG, Catalog
from domain.errors import LedgerError, NotFound
from domain.events.base import Input, InputRetracted
from domain.events.envelope import Entry, Origin
from domain.events.inputs import PersonalInput
from ledger.files import Row
from ledger.importing.intake import Intake
from ledger.store.view import View
from ledger.store.writer import Writer
from projections.views.timeline import LoggedEvent, logged_event


class AlreadyRetracted(LedgerError):
    """Nothing was left to withdraw."""


def _input_at(view: View, position: int) -> tuple[Entry, Input]:
    found = view.entries(position, 1) if 0 < position <= view.position else []
    if not found:
        raise NotFound(f"There is no position {position}: the log ends at {view.position}.")
    if not isinstance(data := found[0].data, Input):
        raise LedgerError(
            f"Position {position} holds a {data.TYPE}, and only inputs can be retracted. "
            "Correct the input behind it, and then run `settle`."
        )
    return found[0], data


def _withdrawal(entries: Sequence[Entry], position: int, data: Input) -> Entry | None:
    for each in entries:
        retracts = isinstance(each.data, InputRetracted) and each.data.key == data.key
        if retracts and each.position > position:
            return each
    return None


def retract(writer: Writer, position: int, origin: Origin) -> LoggedEvent:
    """Returns what was withdrawn."""
    entry, data = _input_at(writer, position)
    number = entry.originator_id.removeprefix(STREAM_PREFIX)
    account = None if entry.originator_id == CATALOG else writer.account(number)
    entries = account.history.entries if account else writer.catalog_entries()
    if done := _withdrawal(entries, position, data):
        raise AlreadyRetracted(f"That input was already retracted, at position {done.position}.")
    event = InputRetracted(retracts=position, key=data.key)
    if account is None:
        catalog = writer.draft_catalog()
        catalog.record(event, origin)
        writer.save_catalog(catalog)
        return logged_event(entry, {})
    account.record(event, origin)
    writer.save_accounts([account])
    details = writer.details([number])
    if isinstance(data, PersonalInput):
        writer.save_customers([account], details)
    return logged_event(entry, details)


def replace_input(
    view: View, book: Account | Catalog, position: int, new: Input, row: Row, intake: Intake
) -> Input | None:
    """For the `replaces` column, which moves an input to a new key. Returns what it withdrew."""
    entry, old = _input_at(view, position)
    if entry.originator_id != book.id or old.KIND != new.KIND:
        raise LedgerError(
            f"Position {position} holds a {old.TYPE} of {entry.originator_id}. "
            "Give the position of this row's own input, from `history`."
        )
    entries = book.history.entries if isinstance(book, Account) else view.catalog_entries()
    stands = book.find(old.key) if isinstance(book, Account) else book.inputs.get(old.key)
    if old.key == new.key or not stands or _withdrawal(entries, position, old):
        return None
    if not intake.correct:
        raise LedgerError("Replacing an input is a correction. Add --correct --reason TEXT.")
    book.record(InputRetracted(retracts=position, key=old.key), intake.origin(row))
    return stands
