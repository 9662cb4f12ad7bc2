"""The names of the holders of accounts, as they stood at a report's position."""

from collections.abc import Iterable

from sqlalchemy import select, union

from domain.events.inputs import ContractSigned, ContractSucceeded
from projections.read_models.customers import customer_on
from projections.read_models.source import Source
from projections.read_models.tables import contracts, corrections, customers, successions


def names_of(source: Source, account_ids: Iterable[str]) -> dict[str, str | None]:
    """By account id. One that has no name may be absent."""
    wanted = sorted(set(account_ids))
    query = select(customers.c.account, customers.c.name).where(customers.c.account.in_(wanted))
    names = {row.account: row.name for row in source.connection.execute(query)}
    if renamed := [] if source.current else _renamed_since(source, wanted):
        details = source.details(renamed)
        names |= {x.account_id: customer_on(x, details).name for x in source.replay(renamed)}
    return names


def _renamed_since(source: Source, account_ids: list[str]) -> list[str]:
    """Those whose name may have changed after the position."""
    signed, succeeded, corrected = (
        select(table.c.account).where(
            table.c.position > source.position, table.c.account.in_(account_ids)
        )
        for table in (contracts, successions, corrections)
    )
    corrected = corrected.where(
        corrections.c.kind.in_([ContractSigned.KIND, ContractSucceeded.KIND])
    )
    return list(source.connection.execute(union(signed, succeeded, corrected)).scalars())
