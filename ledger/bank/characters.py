"""Names in the few single-byte characters that every bank accepts."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any
from unicodedata import normalize

from domain.errors import BadValue
from domain.messages import Message, message_of

# What jaconv has no half-width form for, and what only some banks take.
_NEAREST = str.maketrans(
    {"ヲ": "オ", "ヰ": "イ", "ヱ": "エ", "ヮ": "ワ", "ヷ": "ヴア", "ヺ": "ヴオ", "・": "."}
    | dict.fromkeys("ー‐‑‒–—―−", "-")
)
_FOREIGN = re.compile(r"[^0-9A-Z ｱ-ﾟ()./-]")
_SYMBOLS = re.compile(r"[()./]")


def to_bank(name: str) -> str:
    """A name in the bank's characters. Raises ValueError for a kanji or the like."""
    return " ".join(filter(None, map(_word_to_bank, name.split())))


# Family names and given names recur, though whole names seldom do.
@lru_cache(maxsize=50_000)
def _word_to_bank(word: str) -> str:
    import jaconv

    # A sound mark typed on its own would otherwise be normalised to a space and a mark.
    text = normalize("NFKC", word.replace("゛", "\u3099").replace("゜", "\u309a"))
    text = jaconv.enlarge_smallkana(jaconv.hira2kata(text)).translate(_NEAREST)
    text = " ".join(jaconv.z2h(text).upper().split())
    if foreign := _FOREIGN.search(text):
        raise ValueError(
            Message(
                "not_a_bank_character",
                "A bank file cannot hold {character!r}. Write the name as the passbook does, in "
                "kana, A–Z, digits and ( ) - . / with 株式会社 as カ) or (カ.",
                character=foreign[0],
            )
        )
    return str(text)


def office_to_bank(name: str) -> str:
    """The name of a bank or a branch, whose only symbol is the hyphen."""
    return " ".join(_SYMBOLS.sub(" ", to_bank(name)).split())


def check_mandate(values: Mapping[str, Any]) -> None:
    """Raises BadValue unless a bank file can hold the holder's name.

    The names of the bank and the branch are optional in the file, and so are not checked.
    """
    try:
        to_bank(values["holder"])
    except ValueError as error:
        raise BadValue("holder", message_of(error)) from None
