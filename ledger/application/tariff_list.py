"""The tariffs that one can choose from: a ledger's own, the bundled ones and the examples."""

from typing import NamedTuple

from domain.errors import NotFound, choose_from
from domain.messages import Message, sentences
from domain.tariff.schema import Tariff
from ledger.application.viewing import Viewing
from ledger.tariffs import EXAMPLES, as_toml, known_tariffs, read_tariff

__all__ = ["EXAMPLES", "ListedTariff", "as_toml", "listed_tariffs", "read_tariff", "versions_of"]


class ListedTariff(NamedTuple):
    """One version of a tariff. Its `status` is published, bundled or example."""

    tariff: Tariff
    status: str


def listed_tariffs(ledger: Viewing | None) -> list[ListedTariff]:
    """Every version of every tariff, each tariff's oldest first."""
    return [ListedTariff(*each) for each in known_tariffs(ledger.tariffs() if ledger else [])]


def versions_of(listed: list[ListedTariff], tariff_id: str) -> list[ListedTariff]:
    """The versions of one tariff. Unlike a quote, it never takes the id for a file's name."""
    if found := [each for each in listed if each.tariff.id == tariff_id]:
        return found
    name = tariff_id[:80]
    raise NotFound(
        sentences(
            Message("tariff_not_listed", "There is no tariff {name}.", name=name),
            choose_from(name, (each.tariff.id for each in listed)),
        )
    )
