"""Tariff files: the five that are bundled, the example general tariffs, and the user's own."""

import os
import tomllib
from collections.abc import Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from domain.amounts import Frozen
from domain.errors import Problem, Refused
from domain.tariff.schema import Tariff
from ledger.files import read_text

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
    except (ValueError, RecursionError) as error:
        remedy = "Check the quotes, and write numbers in ASCII without commas."
        raise Refused([Problem(f"This is not TOML: {error}. {remedy}", name)]) from None
    try:
        return Tariff.model_validate(document, by_name=False)
    except ValidationError as error:
        faults = error.errors()
    # A list whose only item is faulty also counts as too short.
    faults = [each for each in faults if each["type"] != "too_short" or len(faults) == 1]
    raise Refused(Problem(line, name) for each in faults for line in _describe(each))


def _describe(fault: ErrorDetails) -> list[str]:
    parts = [p for p in fault["loc"] if isinstance(p, int) or not set("[(") & set(p)]
    key = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in parts).lstrip(".")
    if fault["type"] == "extra_forbidden":
        near = get_close_matches(str(parts[-1]), _known_keys(Frozen) - {parts[-1]}, 1)
        remedy = f"Did you mean {near[0]}?" if near else "Remove it."
        return [f"{key}: unknown key here. {remedy}"]
    if fault["type"] == "missing":
        return [f"{key}: missing. Add it."]
    if fault["type"] == "value_error":
        lines = fault["msg"].removeprefix("Value error, ").splitlines()
        return [f"{key}.{line}.".lstrip(".") for line in lines]
    if fault["type"] == "string_pattern_mismatch":
        return [f"{key}: {fault['input']!r} is no id. Use lower-case ASCII, digits, - and _."]
    given: Any = fault["input"]
    hint = " Write 10% as 0.10." if key in ("tax.rate", "payment.daily_interest") else ""
    return [f"{key}: {fault['msg'].replace('Input', 'it')}, not {str(given)[:60]}.{hint}"]


def _known_keys(base: type[BaseModel]) -> set[str]:
    keys = {field.alias or name for name, field in base.model_fields.items()}
    models = (m for m in base.__subclasses__() if m.__module__.startswith("domain.tariff"))
    return keys.union(*map(_known_keys, models))
