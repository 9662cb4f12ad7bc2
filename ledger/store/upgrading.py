"""Bringing a ledger to the present format, within one transaction."""

from sqlalchemy import Connection, select

from domain.events.access import AccessGranted
from domain.events.envelope import Origin
from ledger.store.chain import fingerprint
from ledger.store.migrations import upgrade
from ledger.store.projecting import project_all
from ledger.store.schema import head, tokens
from ledger.store.view import CatalogCache
from ledger.store.writer import Writer
from ledger.support.log import logged
from ledger.support.progress import silent
from projections.read_models import tables


def bring_up_to_date(connection: Connection) -> None:
    """Migrates the tables, and makes the read models as this release has them."""
    upgrade(connection)
    tables.metadata.create_all(connection, checkfirst=False)
    writer = Writer(connection, CatalogCache())
    if writer.position or connection.execute(select(tokens).limit(1)).first():
        with logged("upgrade") as counts:
            counts["accounts"] = project_all(writer, silent)
            _trace_tokens(writer)


def _trace_tokens(writer: Writer) -> None:
    """Format 1 left no trace of its tokens."""
    # A new event would hide that the last ones are missing, which is for `verify` to tell.
    if (writer.connection.execute(select(head.c.position)).scalar() or 0) != writer.position:
        return
    in_use = select(tokens).where(tokens.c.revoked_at.is_(None)).order_by(tokens.c.created_at)
    grants = [
        AccessGranted(name=row.name, role=row.role, fingerprint=fingerprint(row.digest))
        for row in writer.connection.execute(in_use)
    ]
    writer.save_access(grants, Origin("upgrade"))
