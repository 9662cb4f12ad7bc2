"""Tariffs by id. A quote can also name a file, which a request must never reach."""

from domain.errors import NotFound, choose_from
from domain.tariff.schema import Tariff
from ledger.application import Ledger
from ledger.tariffs import known_tariffs


def versions_of(ledger: Ledger, tariff_id: str) -> list[tuple[Tariff, str]]:
    """Oldest first, each with its status. Raises NotFound."""
    known = known_tariffs(ledger.tariffs())
    if found := [pair for pair in known if pair[0].id == tariff_id]:
        return found
    name = tariff_id[:80]
    raise NotFound(f"There is no tariff {name}. {choose_from(name, (t.id for t, _ in known))}")
