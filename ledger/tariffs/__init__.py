"""Tariff files: the five that are bundled, the example general tariffs, and the user's own."""

import os
import tomllib
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from domain.errors import Problem, Refused
from domain.tariff.schema import Tariff
from ledger.files import read_text
from ledger.tariffs.faults import describe

BUNDLED = Path(__file__).parent / "bundled"
EXAMPLES = Path(__file__).parent / "examples"


@cache
def shipped(folder: Path) -> dict[str, Tariff]:
    return {path.stem: read_tariff(path) for path in sorted(folder.glob("*.toml"))}


def known_tariffs(published: Sequence[Tariff]) -> list[tuple[Tariff, str]]:
    """Each with its status. A published tariff hides a shipped one of its id."""
    found, ids = [(each, "published") for each in published], {each.id for each in published}
    for folder, status in ((BUNDLED, "bundled"), (EXAMPLES, "example")):
        found += [(each, status) for each in shipped(folder).values() if each.id not in ids]
    return found


def as_toml(tariff: Tariff) -> str:
    """A file that reads back as this tariff: the shipped one, with its comments, if it is that."""
    import tomlkit
    from tomlkit.items import Float, Trivia

    for folder in (BUNDLED, EXAMPLES):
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
    return tomlkit.dumps(exact(document))


def read_tariff(path: str | os.PathLike[str], encoding: str | None = None) -> Tariff:
    """Raises Refused, with every key at fault."""
    name = Path(path).name
    try:
        document = tomllib.loads(read_text(Path(path), encoding), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        remedy = "Check the quotes, use plain spaces, and write numbers in ASCII without commas."
        raise Refused([Problem(f"This is not TOML: {error}. {remedy}", name)]) from None
    except (ValueError, ArithmeticError, RecursionError):
        fault = "A number is far too long, or lists are nested too deeply. Shorten it."
        raise Refused([Problem(fault, name)]) from None
    try:
        return Tariff.model_validate(document, by_name=False)
    except ValidationError as error:
        raise Refused(Problem(line, name) for line in describe(error)) from None
