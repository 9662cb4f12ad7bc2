"""`forget`: erasing a closed account's personal details."""

from sqlalchemy import delete

from domain.errors import LedgerError
from domain.events.envelope import Origin
from domain.events.inputs import DetailsErased
from ledger.store.schema import personal
from ledger.store.store import Store


def forget(store: Store, number: str, origin: Origin) -> int:
    """Returns how many records were erased."""
    with store.writer() as writer:
        account = writer.account(number)
        if not account.closed:
            raise LedgerError(
                f"Account {number} is still supplied. Import its closing reading first."
            )
        erased = writer.connection.execute(delete(personal).where(personal.c.account == number))
        if count := erased.rowcount:
            account.record(DetailsErased(), origin)
            writer.save_accounts([account])
            writer.save_customers([account], {})
    # Also when nothing was left to erase: an earlier attempt may have stopped before this.
    store.database.scrub("personal", "customers")
    return count
