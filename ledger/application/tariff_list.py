"""The tariffs that one can choose from: a ledger's own, the bundled ones and the examples."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from domain.errors import NotFound, Problem, Refused, choose_from
from domain.messages import Message, sentences
from domain.tariff.doubts import price_doubts
from domain.tariff.schema import Tariff
from ledger.application.viewing import Viewing
from ledger.comparing.tariffs import Comparison
from ledger.tariffs import EXAMPLES, STARTERS, as_toml, known_tariffs, read_tariff, shipped
from projections.comparison.model_bills import ModelBills

__all__ = [
    "EXAMPLES",
    "Comparison",
    "ListedTariff",
    "ModelBills",
    "TariffCheck",
    "as_toml",
    "check_tariffs",
    "listed_tariffs",
    "read_tariff",
    "version_of",
    "versions_of",
]


class ListedTariff(NamedTuple):
    """One version of a tariff. Its `status` is published, bundled or example."""

    tariff: Tariff
    status: str

    @property
    def is_starter(self) -> bool:
        """Is it one of the invented tariffs that a retailer starts its own from?"""
        return self.status == "example" and self.tariff.id in shipped(STARTERS)


def listed_tariffs(ledger: Viewing | None) -> list[ListedTariff]:
    """Every version of every tariff, each tariff's oldest first."""
    return [ListedTariff(*each) for each in known_tariffs(ledger.tariffs() if ledger else [])]


def version_of(listed: list[ListedTariff], tariff_id: str, day: str) -> ListedTariff:
    """The version of a tariff that takes effect on that day, or else its latest."""
    versions = versions_of(listed, tariff_id)
    return next((x for x in versions if str(x.tariff.effective_from) == day), versions[-1])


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


@dataclass(frozen=True, slots=True)
class TariffCheck:
    """What was found in one file. A file with `problems` gives no tariff."""

    file: str
    tariff: str | None = None
    name: str | None = None
    effective_from: date | None = None
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()


def check_tariffs(
    files: Iterable[Path], listed: Iterable[ListedTariff], encoding: str | None = None
) -> list[TariffCheck]:
    """Checks tariff files. The version before one may be listed, or in another of the files."""
    read: list[tuple[str, Tariff | Refused]] = []
    for file in files:
        try:
            read.append((str(file), read_tariff(file, encoding)))
        except Refused as refused:
            read.append((str(file), refused))
    known = [each.tariff for each in listed]
    drafts = [each for _, each in read if isinstance(each, Tariff)]
    found = []
    for name, each in read:
        if isinstance(each, Refused):
            found.append(TariffCheck(name, problems=each.problems))
            continue
        earlier = [draft for draft in drafts if draft.effective_from < each.effective_from]
        doubts = (Problem(doubt, name) for doubt in price_doubts(each, [*earlier, *known]))
        found.append(
            TariffCheck(name, each.id, each.name, each.effective_from, warnings=tuple(doubts))
        )
    return found
