"""What is wrong with a tariff file, key by key, in the words of its author."""

import re
from collections.abc import Iterator
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from domain.amounts import Frozen

# What a value should be, by the start of pydantic's name for the fault.
WANTED = {
    "decimal_max_places": "a number with at most {decimal_places} decimal places",
    "decimal": "a number, in ASCII without commas or quotes",
    "finite_number": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "date": "a date such as 2019-10-01",
    "string_too_long": "at most {max_length} characters",
    "string_too_short": "at least one character",
    "string": "some text in quotes",
    "greater_than_equal": "at least {ge}",
    "greater_than": "above {gt}",
    "less_than_equal": "at most {le}",
    "less_than": "below {lt}",
    "literal": "{expected}",
    "tuple": "a list in [ ]",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
    "dict": "a table of keys",
    "model": "a table of keys",
}
HINTS = {
    ("tax.rate", "less_than"): "Write 10% as 0.10.",
    ("payment.daily_interest", "less_than"): "Write 0.0274% as 0.000274.",
    ("table", "tuple_type"): "Head each one with [[table]].",
    ("discount", "tuple_type"): "Head each one with [[discount]].",
    ("condition", "tuple_type"): "Head each one with [[condition]].",
}
# Pydantic's marks within a place: a dictionary's key, and the arms of a union.
MARK = re.compile(r"\[key\]|(function-\w+|dict)\[.*")


def describe(error: ValidationError) -> list[str]:
    faults = error.errors()
    places = [_place(each) for each in faults]
    # A faulty item also makes its list too short, and fails the other arm of a union.
    outer = {place[:length] for place in places for length in range(len(place))}
    lines: dict[str, None] = {}
    told = set()
    for fault, place in zip(faults, places, strict=True):
        if place not in outer and place not in told:
            told.add(place)
            lines |= dict.fromkeys(_lines(fault, place))
    return list(lines)


def _place(fault: ErrorDetails) -> tuple[int | str, ...]:
    if fault["type"] == "extra_forbidden":
        return fault["loc"]
    return tuple(part for part in fault["loc"] if not MARK.fullmatch(str(part)))


def _lines(fault: ErrorDetails, place: tuple[int | str, ...]) -> Iterator[str]:
    kind, context = fault["type"], fault.get("ctx", {})
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part[:80]}" for part in place)
    key = "".join(parts).removeprefix(".")
    if kind == "extra_forbidden":
        yield f"{key}: unknown key here. {_remedy(str(place[-1]))}"
    elif kind == "missing":
        yield f"{key}: missing. Add it."
    elif kind == "value_error":
        for line in str(context["error"]).splitlines():
            yield f"{key}.{line}.".removeprefix(".")
    elif kind == "string_pattern_mismatch" and "a-z" in context["pattern"]:
        yield f"{key}: {_shown(fault['input'])} is no id. Use lower-case ASCII, digits, - and _."
    elif kind == "string_pattern_mismatch":
        yield f"{key}: it holds a control character. Take that out."
    else:
        wanted = next((text for name, text in WANTED.items() if kind.startswith(name)), None)
        wanted = wanted.format_map(context) if wanted else "another kind of value"
        wanted = re.sub(r"Decimal\('(.*)'\)", r"\1", wanted)
        hint = HINTS.get((key, kind), "")
        yield f"{key}: it should be {wanted}, not {_shown(fault['input'])}. {hint}".rstrip()


def _remedy(key: str) -> str:
    known = _known_keys(Frozen)
    if key in known:
        return "It belongs to another section: a key goes with the last [heading] above it."
    near = get_close_matches(key[:80].lower(), known, 1)
    return f"Did you mean {near[0]}?" if near else "Remove it."


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if isinstance(value, dict):
        return "a table"
    if isinstance(value, int) and abs(value) > 10**60:
        return "such a long one"
    if isinstance(value, Decimal) and not value.is_finite():
        return str(value).lower()
    return repr(value[:60]) if isinstance(value, str) else str(value)[:60]


def _known_keys(base: type[BaseModel]) -> set[str]:
    keys = {field.alias or name for name, field in base.model_fields.items()}
    models = (m for m in base.__subclasses__() if m.__module__.startswith("domain.tariff"))
    return keys.union(*map(_known_keys, models))
