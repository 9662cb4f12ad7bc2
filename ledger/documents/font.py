"""The one font: which characters it has, how wide they are, and a subset of it to embed.

A page names each glyph by the font's own number for it. That number is the same in every process,
so pages can be drawn apart and put into any file. It is also the glyph's CID, which a subset keeps.
"""

import re
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeVar
from unicodedata import normalize

import uharfbuzz
from noto_cjk_sans_jp_regular import FONT_PATH

T = TypeVar("T")

# The printers' mark for a character that they have no type for.
GETA = "〓"
_ACCENTS, _SELECTORS = "\u0300-\u036f\u3099\u309a", "\ufe00-\ufe0f\U000e0100-\U000e01ef"
# A pattern for a character that only changes the one before it.
MODIFIER = f"[{_ACCENTS}{_SELECTORS}]"
# Only these are composed: NFC on the whole would change the kanji of some names.
_COMBINED = re.compile(f".[{_ACCENTS}]+")
_VARIANT = re.compile(f".[{_SELECTORS}]")
# The bytes that a PDF string cannot hold as they are.
_ESCAPES = str.maketrans({"\\": r"\\", "(": r"\(", ")": r"\)", "\r": r"\r", "\n": r"\n"})


@cache
def _font() -> Any:
    # HarfBuzz would open the file itself, but on Windows not under every path.
    return uharfbuzz.Font(uharfbuzz.Face(uharfbuzz.Blob(FONT_PATH.read_bytes())))


def glyph_of(character: str) -> int:
    """The font's number for a character, or 0 if it has none."""
    return _font().get_nominal_glyph(ord(character)) or 0


def advance_of(glyph: int) -> int:
    """The width of a glyph, in thousandths of the type size."""
    return int(_font().get_glyph_h_advance(glyph))


class _Table(dict[Any, T]):
    """A dictionary that works out each entry on first use."""

    def __init__(self, work_out: Callable[[Any], T]) -> None:
        self._work_out = work_out

    def __missing__(self, key: Any) -> T:
        value = self[key] = self._work_out(key)
        return value


def _code(point: int) -> str:
    return glyph_of(chr(point)).to_bytes(2).decode("latin-1").translate(_ESCAPES)


_CODES = _Table(_code)
_ADVANCES = _Table(lambda character: advance_of(glyph_of(character)))
# Characters that were met before, and that need no change.
_PLAIN = {"\n"}


def encoded(text: str) -> str:
    """The inside of a PDF string that draws this text, with one character for each byte."""
    return text.translate(_CODES)


def advance(text: str) -> int:
    """The width of a line, in thousandths of the type size."""
    return sum(map(_ADVANCES.__getitem__, text))


def drawable(text: str) -> tuple[str, tuple[str, ...]]:
    """The text as the font can draw it, and what it lacked.

    Accents are composed, variation selectors are dropped, and 〓 stands for a missing character.
    """
    if _PLAIN.issuperset(text):
        return text, ()
    text = _COMBINED.sub(lambda found: normalize("NFC", found[0]), text)
    variants = _VARIANT.findall(text)
    text = _VARIANT.sub(lambda found: found[0][0], text)
    missing = {each for each in text if not glyph_of(each)} - {"\n"}
    _PLAIN.update(each for each in set(text) - missing if not re.match(MODIFIER, each))
    replaced = "".join(GETA if each in missing else each for each in text)
    return replaced, (*variants, *sorted(missing))


def subset(glyphs: Iterable[int]) -> bytes:
    """A CFF font program with these glyphs alone."""
    wanted = uharfbuzz.SubsetInput()
    wanted.glyph_set.update(set(glyphs))
    flags = uharfbuzz.SubsetFlags
    wanted.flags = flags.NO_LAYOUT_CLOSURE | flags.DESUBROUTINIZE
    return bytes(uharfbuzz.subset(_font().face, wanted).reference_table("CFF ").data)
