"""Text cells: ids, which are normalised, and names, which are kept as written."""

import re
import unicodedata
from collections.abc import Callable

from domain.messages import Message
from ledger.files import limits

# Web pages and joined files leave these behind, and nobody can see them.
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))
_DASHES = "‐‑‒–—―−"
_BLANKS = frozenset(["", "-", "－", "ー", "ｰ", *_DASHES])
_TO_HYPHEN = str.maketrans(dict.fromkeys(_DASHES, "-"))
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202d\u202e\u2066-\u2069\ud800-\udfff]")
_LINE_BREAK = re.compile("[\r\n\t\v\u2028\u2029]+")
_NO_VALUE = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+)|NaN|nan|NULL|null|N/A|\\N")
_SCIENTIFIC = re.compile(r"\d(\.\d+)?E\+\d+|\d\.\d+E\d+", re.IGNORECASE)
# The two ways in which exports stop Excel from dropping zeros.
_GUARDED = re.compile(r"""="([^"]+)"|'(\d+)""")
# A Japanese keyboard gives the long-vowel mark for the hyphen key.
_TYPED_HYPHEN = re.compile(r"(?<=[0-9A-Za-z])ー(?=[0-9A-Za-z])")


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds only the dash that clerks write for "nothing"."""
    return text.translate(_INVISIBLE).strip() in _BLANKS


def parse_name(text: str) -> str:
    """A name or an address, trimmed and never normalised: 髙 is not 高 to its owner."""
    if len(text) > limits.CELL_CHARACTERS:
        raise ValueError(
            Message(
                "cell_too_long",
                "This is longer than {limit} characters. Shorten it.",
                limit=limits.CELL_CHARACTERS,
            )
        )
    if not text.isprintable():
        text = _LINE_BREAK.sub(" ", text.translate(_INVISIBLE)).replace("\xa0", " ")
        if found := _CONTROL.search(text):
            raise ValueError(
                Message(
                    "control_character",
                    "This holds the control character U+{point:04X}. Type it again.",
                    point=ord(found[0]),
                )
            )
    text = text.strip()
    if text in _BLANKS:
        raise ValueError(Message("empty_cell", "This is empty. Fill it in."))
    if _NO_VALUE.fullmatch(text):
        raise ValueError(
            Message(
                "error_mark",
                "This is a program's mark for an error or a gap. Write the value itself.",
            )
        )
    if "\ufffd" in text:
        raise ValueError(
            Message(
                "lost_character", "A character was lost in an earlier conversion. Type it again."
            )
        )
    return text


def fold(text: str) -> str:
    """Trimmed text in one width, which is where every parser of codes and values starts."""
    text = parse_name(text)
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", text).translate(_TO_HYPHEN)
    return _TYPED_HYPHEN.sub("-", text).strip()


def parse_account(text: str) -> str:
    """An account id, or any other id: text that keeps its zeros and its case."""
    if text.isdigit() and text.isascii() and len(text) <= limits.ID_CHARACTERS:
        return text
    if _LINE_BREAK.search(text.strip()):
        raise ValueError(
            Message("line_break_in_id", "An id cannot hold a line break or a tab. Type it again.")
        )
    text = fold(text)
    if text[0] in "='" and (guarded := _GUARDED.fullmatch(text)):
        return parse_account(guarded[1] or guarded[2])
    if len(text) > limits.ID_CHARACTERS:
        raise ValueError(
            Message(
                "id_too_long",
                "An id has at most {limit} characters. Shorten it.",
                limit=limits.ID_CHARACTERS,
            )
        )
    if _SCIENTIFIC.fullmatch(text):
        raise ValueError(
            Message(
                "scientific_id",
                "Excel has turned this id into scientific notation and lost digits. Format the "
                "column as text and enter the ids again.",
            )
        )
    return text


def code_parser(width: int) -> Callable[[str], str]:
    """A parser of bank codes. Their width is fixed, so lost zeros can be put back safely."""

    def parse_code(text: str) -> str:
        code = parse_account(text)
        if not (code.isascii() and code.isdigit() and len(code) <= width):
            raise ValueError(
                Message(
                    "not_a_code",
                    "This is not a code of up to {width} digits. Write digits only.",
                    width=width,
                )
            )
        return code.zfill(width)

    return parse_code
