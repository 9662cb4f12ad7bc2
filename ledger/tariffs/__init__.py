"""Tariff files: the five that are bundled, the examples, and the user's own."""

import os
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from domain.errors import Problem, Refused
from domain.tariff.schema import Tariff
from ledger.files.disk import name_of
from ledger.files.toml_files import read_toml
from ledger.tariffs.faults import tariff_faults

BUNDLED = Path(__file__).parent / "bundled"
# Stand-ins for the general tariffs that the bundled ones name.
EXAMPLES = Path(__file__).parent / "examples"
# Invented tariffs, for a retailer to start its own from.
STARTERS = Path(__file__).parent / "starters"


@cache
def shipped(folder: Path) -> dict[str, Tariff]:
    """The tariffs in one of the package's folders, by id."""
    return {path.stem: read_tariff(path) for path in sorted(folder.glob("*.toml"))}


def examples() -> dict[str, Tariff]:
    """The shipped tariffs that are no retailer's own, by id."""
    return shipped(STARTERS) | shipped(EXAMPLES)


def known_tariffs(published: Sequence[Tariff]) -> list[tuple[Tariff, str]]:
    """Every tariff with its status. A published tariff hides a shipped one of its id."""
    found, ids = [(each, "published") for each in published], {each.id for each in published}
    for tariffs, status in ((shipped(BUNDLED), "bundled"), (examples(), "example")):
        found += [(each, status) for each in tariffs.values() if each.id not in ids]
    return found


def as_toml(tariff: Tariff) -> str:
    """A file that reads back as this tariff: the shipped one, with its comments, if it is that."""
    import tomlkit
    from tomlkit.items import Float, Trivia

    for folder in (BUNDLED, EXAMPLES, STARTERS):
        if shipped(folder).get(tariff.id) == tariff:
            return (folder / f"{tariff.id}.toml").read_text(encoding="utf-8")

    def exact(value: Any) -> Any:
        if isinstance(value, Decimal):  # the text is written; the float is only tomlkit's handle
            return Float(float(value), Trivia(), f"{value:f}")
        if isinstance(value, dict):
            return {key: exact(each) for key, each in value.items()}
        return [exact(each) for each in value] if isinstance(value, tuple) else value

    document = tariff.model_dump(exclude_defaults=True)
    if tariff.payment:
        document["payment"]["due_days"] = tariff.payment.due_days
    if tariff.fuel and not tariff.fuel.announced:
        document["fuel"] |= tariff.fuel.model_dump(include={"base_price", "coefficient"})
    return tomlkit.dumps(exact(document))


def read_tariff(path: str | os.PathLike[str], encoding: str | None = None) -> Tariff:
    """The tariff in a TOML file. Raises Refused, with every key at fault."""
    try:
        return Tariff.model_validate(read_toml(Path(path), encoding), by_name=False)
    except ValidationError as error:
        raise Refused(
            Problem(fault, name_of(Path(path))) for fault in tariff_faults(error)
        ) from None
