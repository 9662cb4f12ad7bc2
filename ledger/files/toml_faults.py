"""What is wrong with a TOML file that a model refused, key by key, in the words of its author."""

import re
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from domain.errors import choose_from
from domain.messages import JOINED, Message, joined, message_of, phrase, sentences, term

MOST_FAULTS = 200
Hints = Mapping[tuple[str, str], Message]
"""Further advice, by the key and pydantic's name for the fault."""

# Pydantic's marks within a place: a dictionary's key, and the arms of a union.
_MARK = re.compile(r"\[key\]|(function-\w+|dict)\[.*")
_A_TABLE = phrase("a table of keys")
# What a value should be, by the start of pydantic's name for the fault.
_WANTED = {
    "decimal": phrase("a number, in ASCII without commas or quotes"),
    "finite_number": phrase("a number"),
    "int": phrase("a whole number"),
    "bool": phrase("true or false"),
    "date": phrase("a date such as 2019-10-01"),
    "string_too_short": phrase("at least one character"),
    "string": phrase("some text in quotes"),
    "tuple": phrase("a list in [ ]"),
    "dict": _A_TABLE,
    "model": _A_TABLE,
}


def describe(
    error: ValidationError, keys: Collection[str], hints: Hints | None = None
) -> list[Message]:
    """One message for each key at fault. `keys` are all that the file may hold, in any section."""
    faults = error.errors()
    places = [_place(each) for each in faults]
    # A faulty item also makes its list too short, and fails the other arm of a union.
    outer = {place[:length] for place in places for length in range(len(place))}
    lines: dict[Message, None] = {}
    told = set()
    for fault, place in zip(faults, places, strict=True):
        if place not in outer and place not in told and len(lines) < MOST_FAULTS:
            told.add(place)
            lines |= dict.fromkeys(_lines(fault, place, keys, hints or {}))
    return list(lines)


def _place(fault: ErrorDetails) -> tuple[int | str, ...]:
    if fault["type"] == "extra_forbidden":
        return fault["loc"]
    return tuple(part for part in fault["loc"] if not _MARK.fullmatch(str(part)))


def _lines(
    fault: ErrorDetails, place: tuple[int | str, ...], keys: Collection[str], hints: Hints
) -> Iterator[Message]:
    kind, context = fault["type"], fault.get("ctx", {})
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part[:80]}" for part in place)
    key = "".join(parts).removeprefix(".")
    if kind == "extra_forbidden":
        unknown = Message("unknown_key", "{key}: unknown key here.", key=key)
        yield sentences(unknown, _remedy(str(place[-1]), keys))
    elif kind == "missing":
        yield Message("missing_key", "{key}: missing. Add it.", key=key)
    elif kind == "value_error":
        for rule in _rules(context["error"]):
            yield joined([f"{key}." if key else "", rule, term("end of a sentence", ".")], "")
    elif kind == "string_pattern_mismatch" and "a-z" in context["pattern"]:
        yield Message(
            "not_an_id",
            "{key}: {value} is no id. Use lower-case ASCII, digits, - and _.",
            key=key,
            value=_shown(fault["input"]),
        )
    elif kind == "string_pattern_mismatch":
        yield Message(
            "control_character_in_key",
            "{key}: it holds a control character. Take that out.",
            key=key,
        )
    else:
        wrong = Message(
            "wrong_value_for_key",
            "{key}: it should be {wanted}, not {value}.",
            key=key,
            wanted=_wanted(kind, context),
            value=_shown(fault["input"]),
        )
        yield sentences(wrong, hints.get((key, kind)))


def _rules(error: BaseException) -> list[Message]:
    """The rules that a validator found broken. Each is `key: text`, without a full stop."""
    said = message_of(error)
    if said.template == JOINED and said.values["separator"] == "\n":
        parts = said.values["parts"]
    else:
        parts = [said] if said.code else str(said).splitlines()
    return [
        each if isinstance(each, Message) else Message.restored(each, "broken_rule", each, {})
        for each in parts
    ]


def _wanted(kind: str, context: Mapping[str, Any]) -> Message:
    bound = re.sub(r"Decimal\('(.*)'\)", r"\1", str(next(iter(context.values()), "")))
    length = context.get("max_length", context.get("min_length"))
    bounded = {
        "decimal_max_places": phrase("a number with at most {places} decimal places", places=bound),
        "string_too_long": phrase("at most {length} characters", length=length),
        "greater_than_equal": phrase("at least {bound}", bound=bound),
        "greater_than": phrase("above {bound}", bound=bound),
        "less_than_equal": phrase("at most {bound}", bound=bound),
        "less_than": phrase("below {bound}", bound=bound),
        "literal_error": joined(re.split(", | or ", bound), " or ").as_issued(bound),
        "too_short": phrase("a list of at least {length}", length=length),
        "too_long": phrase("a list of at most {length}", length=length),
    }
    plain = (text for name, text in _WANTED.items() if kind.startswith(name))
    return bounded.get(kind) or next(plain, phrase("another kind of value"))


def _remedy(key: str, known: Collection[str]) -> Message:
    if key in known:
        return phrase("It belongs to another section: a key goes with the last [heading] above it.")
    near = get_close_matches(key[:80].lower(), known, 1)
    return choose_from(near[0], near) if near else phrase("Remove it.")


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return phrase("a list of {length}", length=len(value))
    if isinstance(value, dict):
        return phrase("a table")
    if isinstance(value, int) and abs(value) > 10**60:
        return phrase("such a long one")
    if isinstance(value, Decimal) and not value.is_finite():
        return str(value).lower()
    return repr(value[:60]) if isinstance(value, str) else str(value)[:60]
