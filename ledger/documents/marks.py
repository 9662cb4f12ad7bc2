"""What is put on a page, as PDF operators. Lengths are millimetres from the top left, sizes points.

Most of a bill is the same as on the bill before, so the marks that were made lately are kept.
"""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Literal

from msgspec import Struct

from ledger.documents import font

Colour = tuple[int, int, int]
Align = Literal["left", "centre", "right"]

# How many results each cached function keeps. Names and amounts push each other out.
KEPT = 8192
_POINT, _LEADING, _ASCENT = 25.4 / 72, 1.38, 1.07
_SHARE_TO_THE_LEFT = {"left": 0, "centre": 0.5, "right": 1}
# A character with any accents or variation selector that follow it.
_LETTER = re.compile(f".{font.MODIFIER}*")
# A line breaks neither inside a figure or a word, nor before closing punctuation.
_PIECE = re.compile(
    f"[（「]?(?:(?:[!-~³]{font.MODIFIER}*){{1,30}}[円日月年％]?|.){font.MODIFIER}*[、。）」]*"
)


class Mark(Struct, frozen=True, gc=False):
    """Operators that draw something, the text in it, and what the font lacked for that text."""

    operators: str
    text: str = ""
    lacking: tuple[str, ...] = ()


def together(marks: Sequence[Mark]) -> Mark:
    """Several marks as one, drawn in this order."""
    return Mark(
        "".join([mark.operators for mark in marks]),
        "".join([mark.text for mark in marks]),
        tuple([each for mark in marks if mark.lacking for each in mark.lacking]),
    )


@lru_cache(KEPT)
def _origin(right: float, down: float) -> str:
    return f"q 1 0 0 1 {right / _POINT:.2f} {-down / _POINT:.2f} cm\n"


def moved(mark: Mark, right: float, down: float) -> Mark:
    """The same mark in another place."""
    return Mark(f"{_origin(right, down)}{mark.operators}Q\n", mark.text, mark.lacking)


def line_height(size: float) -> float:
    """From one line of text to the next."""
    return size * _POINT * _LEADING


def width_of(words: str, size: float) -> float:
    """The width of one line of text."""
    return font.advance(font.drawable(words)[0]) * size * _POINT / 1000


def wrapped(words: str, width: float, size: float) -> list[str]:
    """The lines that a text takes."""
    lines = []
    for paragraph in words.split("\n"):
        if width_of(paragraph, size) <= width:
            lines.append(paragraph)
            continue
        line, used = "", 0.0
        for piece in _PIECE.findall(paragraph):
            for part in [piece] if width_of(piece, size) <= width else _LETTER.findall(piece):
                more = width_of(part, size)
                if line and used + more > width:
                    lines.append(line)
                    line, used = "", 0.0
                if line or not part.isspace():
                    line, used = line + part, used + more
        lines.append(line)
    return lines


@cache
def _rgb(colour: Colour) -> str:
    return " ".join(f"{each / 255:.3f}".removeprefix("0") for each in colour)


@lru_cache(KEPT)
def text(
    x: float, y: float, words: str, size: float, colour: Colour, align: Align, within: float
) -> Mark:
    """One line whose top is at `y`, made smaller if it would be wider than `within`."""
    line, width = _line(words, size, colour, within)
    if not line.text:
        return Mark("")
    left, baseline = (x - width * _SHARE_TO_THE_LEFT[align]) / _POINT, y / _POINT + size * _ASCENT
    return Mark(f"BT {left:.2f} {-baseline:.2f} Td{line.operators}ET\n", line.text, line.lacking)


@lru_cache(KEPT)
def _line(words: str, size: float, colour: Colour, within: float) -> tuple[Mark, float]:
    """The part of a line of text that is the same wherever it is put, and its width."""
    words, lacking = font.drawable(words.replace("\n", " "))
    width = font.advance(words) * size * _POINT / 1000
    if width > within:
        size, width = size * within / width, within
    operators = f"/F {size:.3g} Tf {_rgb(colour)} rg({font.encoded(words)})Tj "
    return Mark(operators, words, lacking), width


def lines(
    x: float,
    y: float,
    texts: Sequence[str],
    size: float,
    colour: Colour,
    align: Align,
    within: float,
) -> Mark:
    """Lines of text, one under another."""
    if len(texts) == 1:
        return text(x, y, texts[0], size, colour, align, within)
    step = line_height(size)
    return together(
        [text(x, y + n * step, each, size, colour, align, within) for n, each in enumerate(texts)]
    )


@lru_cache(KEPT)
def block(x: float, width: float, words: str, size: float, colour: Colour) -> tuple[Mark, float]:
    """Wrapped text at the top of the page, and its height."""
    texts = wrapped(words, width, size)
    return lines(x, 0, texts, size, colour, "left", width), len(texts) * line_height(size)


@lru_cache(KEPT)
def box(x: float, y: float, width: float, height: float, colour: Colour, hollow: bool) -> Mark:
    """A rectangle, filled or in outline."""
    shape = f"{x / _POINT:.2f} {-y / _POINT:.2f} {width / _POINT:.2f} {-height / _POINT:.2f} re"
    if hollow:
        return Mark(f"{0.2 / _POINT:.2f} w {_rgb(colour)} RG {shape} S\n")
    return Mark(f"{_rgb(colour)} rg {shape} f\n")


def rule(y: float, x: float, to: float, colour: Colour) -> Mark:
    """A thin level line."""
    return box(x, y - 0.1, to - x, 0.2, colour, False)
