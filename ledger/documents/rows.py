"""The rows of a table. Each is drawn about its middle line, and then moved to its place."""

from functools import lru_cache
from typing import NamedTuple

from ledger.documents import marks
from ledger.documents.marks import KEPT, Align, Colour, Mark, line_height, together
from ledger.documents.style import BLUE, BODY, LEFT, PALE, RIGHT, RULE, SMALL

# The space in a cell: at each side of the text, and above and below it.
_PAD, _AIR = 1.6, 0.8


class Column(NamedTuple):
    """One column of a table."""

    title: str
    width: float
    align: Align = "left"
    size: float = BODY


@lru_cache(KEPT)
def head(columns: tuple[Column, ...], x: float) -> tuple[Mark, float]:
    """The row of titles, and its height. A table without titles starts with a rule."""
    titles = tuple(column.title for column in columns)
    if not any(titles):
        return marks.rule(0, x, x + sum(column.width for column in columns), RULE), 0
    return row(tuple(column._replace(size=SMALL) for column in columns), titles, x, True, BLUE)


@lru_cache(KEPT)
def row(
    columns: tuple[Column, ...], cells: tuple[str, ...], x: float, shaded: bool, colour: Colour
) -> tuple[Mark, float]:
    """A row with the rule under it, and its height."""
    drawn, right, height = [], x, 0.0
    for column, words in zip(columns, cells, strict=True):
        mark, needed = _cell(column, words, right, colour)
        drawn.append(mark)
        right += column.width
        if needed > height:
            height = needed
    if shaded:
        drawn.insert(0, marks.box(x, 0.1 - height / 2, right - x, height, PALE, False))
    drawn.append(marks.rule(height / 2, x, right, RULE))
    return together(drawn), height


@lru_cache(KEPT)
def _cell(column: Column, words: str, left: float, colour: Colour) -> tuple[Mark, float]:
    _, width, align, size = column
    room, step = width - 2 * _PAD, line_height(size)
    if align == "left":
        x, lines = left + _PAD, marks.wrapped(words, room, size)
    else:  # a figure is shrunk to fit, never broken
        x, lines = left + (width / 2 if align == "centre" else width - _PAD), words.split("\n")
    height = len(lines) * step
    return marks.lines(x, -height / 2, lines, size, colour, align, room), height + 2 * _AIR


@lru_cache(KEPT)
def even(*titles: str) -> tuple[Column, ...]:
    """Centred columns that share the page's width."""
    return tuple(Column(title, (RIGHT - LEFT) / len(titles), "centre") for title in titles)
