"""`rebuild`: all that is derived from the events, made anew."""

from eventsourcing.domain import OriginatorVersionError
from sqlalchemy.exc import IntegrityError

from domain.errors import LedgerError
from domain.events.envelope import Origin
from domain.messages import Message, phrase
from ledger.audit.access_check import revoke_untraced
from ledger.audit.findings import MISFITS, Finding
from ledger.audit.log_check import check_chain, check_end, damage_readable, stretches
from ledger.store.guards import put_back_guards
from ledger.store.projecting import project_all
from ledger.store.writer import Writer
from ledger.support.progress import Progress


def rebuild(writer: Writer, origin: Origin, progress: Progress) -> int:
    """Returns the number of accounts. A broken chain is refused, so no rebuild can hide one."""
    if broken := _break_in(writer, progress):
        raise LedgerError(
            Message(
                "not_rebuilt",
                "Nothing was rebuilt. Position {position}: {fault}",
                position=broken.position,
                fault=broken.message,
            )
        )
    put_back_guards(writer.connection)
    accounts = project(writer, progress)
    revoke_untraced(writer, origin)
    return accounts


def _break_in(writer: Writer, progress: Progress) -> Finding | None:
    with damage_readable(writer.connection):
        for stretch in stretches(1, writer.position):
            if broken := check_chain(writer.connection, stretch):
                return broken
            progress(phrase("Checking the chain"), stretch[-1], writer.position)
    return next((x for x in check_end(writer) if x.position != writer.position), None)


def project(writer: Writer, progress: Progress) -> int:
    """Projects a log whose chain is whole, though someone else may have written its events."""
    try:
        accounts = project_all(writer, progress)
    except (OriginatorVersionError, IntegrityError, *MISFITS) as error:
        raise events_do_not_fit() from error
    writer.recorder.note_head()
    return accounts


def events_do_not_fit() -> LedgerError:
    """The error for a log that no ledger could have written."""
    return LedgerError(
        Message(
            "events_do_not_fit",
            "The events do not fit together, so nothing was changed. Use a backup or an export "
            "that verifies.",
        )
    )
