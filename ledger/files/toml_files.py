"""Reading a small TOML file, such as a tariff or a layout."""

import re
import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any

from domain.messages import Message, phrase
from ledger.files import limits
from ledger.files.disk import refusal
from ledger.files.encoding import read_text

# tomllib's time and memory grow with the square of a key's parts.
_LONG_KEY = re.compile(
    rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{limits.KEY_PARTS}}}""",
    re.ASCII,
)


def read_toml(path: Path, encoding: str | None = None) -> dict[str, Any]:
    """A TOML document, with its fractions as Decimals. Raises Refused."""
    text = read_text(path, encoding)
    if found := _LONG_KEY.search(text):
        message = Message(
            "key_too_long",
            "A key has more than {limit} dotted parts. Shorten it.",
            limit=limits.KEY_PARTS,
        )
        raise refusal(path, message, text.count("\n", 0, found.start()) + 1)
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        message = Message(
            "not_toml",
            "This is not TOML: {fault}. Check the quotes, use plain spaces, and write numbers in "
            "ASCII without commas.",
            fault=_fault(error),
        )
    except (ValueError, ArithmeticError, RecursionError):
        message = Message(
            "toml_too_deep", "A number is far too long, or lists are nested too deeply. Shorten it."
        )
    raise refusal(path, message)


def _fault(error: tomllib.TOMLDecodeError) -> Message:
    """tomllib's words in English, and only their place in Japanese.

    Before Python 3.14, the error has its place nowhere but in its text.
    """
    place = phrase("at the end")
    if found := re.search(r"at line (\d+), column (\d+)\)$", str(error)):
        place = phrase("at line {line}, column {column}", line=found[1], column=found[2])
    return place.as_issued(str(error))
