"""A4 pages, and the few things that are drawn on them. Lengths are millimetres, sizes points."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple
from unicodedata import normalize

from fpdf import FPDF

from ledger.documents.font import use_font

Colour = tuple[int, int, int]
Align = Literal["left", "centre", "right"]

LEFT, RIGHT, TOP, BOTTOM = 16.0, 194.0, 14.0, 280.0
INK, GREY, RULE = (25, 25, 25), (90, 96, 104), (186, 194, 203)
BLUE, PALE, MIDDLE, WHITE = (23, 66, 115), (234, 240, 247), (150, 178, 208), (255, 255, 255)
BODY, SMALL = 8.5, 7.2

# The printers' mark for a character that they have no type for.
GETA = "〓"
_POINT, _LEADING, _PAD, _AIR = 25.4 / 72, 1.38, 1.6, 0.8
# Only these are composed: NFC on the whole would change the kanji of some names.
_COMBINED = re.compile(".[\u0300-\u036f\u3099\u309a]+")
_VARIANT = re.compile(".[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
# A line breaks neither inside a figure or a word, nor before closing punctuation.
_PIECE = re.compile(r"[（「]?(?:[!-~³]{1,30}[円日月年％]?|.)[、。）」]*")


class Column(NamedTuple):
    title: str
    width: float
    align: Align = "left"
    size: float = BODY


def line_height(size: float) -> float:
    return size * _POINT * _LEADING


class Sheet:
    """`y` is how far down the page is filled. `lacking` gathers what the font could not draw."""

    def __init__(self) -> None:
        self.pdf = FPDF(format="A4")
        self.pdf.set_auto_page_break(False)
        self.pdf.set_lang("ja")
        self._widths = use_font(self.pdf)
        self.y, self.continued = TOP, ""
        self.lacking: set[str] = set()

    def new_page(self) -> None:
        self.pdf.add_page()
        self.y = TOP

    def room_for(self, height: float) -> bool:
        """Turns the page if need be, and tells whether it did."""
        if self.y + height <= BOTTOM:
            return False
        self.new_page()
        self.text(LEFT, TOP, self.continued, 10, BLUE)
        self.rule(TOP + 6.5, colour=BLUE)
        self.y = TOP + 10
        return True

    def drawable(self, text: str) -> str:
        if not text.isascii():
            text = _COMBINED.sub(lambda found: normalize("NFC", found[0]), text)
            self.lacking.update(_VARIANT.findall(text))
            text = _VARIANT.sub(lambda found: found[0][0], text)
        if missing := {each for each in text if ord(each) not in self._widths and each != "\n"}:
            self.lacking |= missing
            return "".join(GETA if each in missing else each for each in text)
        return text

    def width(self, text: str, size: float) -> float:
        return sum(self._widths.get(ord(each), 1000) for each in text) * size * _POINT / 1000

    def wrapped(self, text: str, width: float, size: float) -> list[str]:
        lines = []
        for paragraph in self.drawable(text).split("\n"):
            if self.width(paragraph, size) <= width:
                lines.append(paragraph)
                continue
            line, used = "", 0.0
            for piece in _PIECE.findall(paragraph):
                for part in [piece] if self.width(piece, size) <= width else piece:
                    more = self.width(part, size)
                    if line and used + more > width:
                        lines.append(line)
                        line, used = "", 0.0
                    if line or not part.isspace():
                        line, used = line + part, used + more
            lines.append(line)
        return lines

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float = BODY,
        colour: Colour = INK,
        align: Align = "left",
        within: float = RIGHT - LEFT,
    ) -> None:
        """One line whose top is at `y`, made smaller if it would be wider than `within`."""
        if not (text := self.drawable(text)):
            return
        width, baseline = self.width(text, size), y + size * _POINT * 1.07
        if width > within:
            size, width = size * within / width, within
        self.pdf.set_font_size(size)
        self.pdf.set_text_color(*colour)
        self.pdf.text(x - width * {"left": 0, "centre": 0.5, "right": 1}[align], baseline, text)

    def block(
        self, x: float, y: float, width: float, text: str, size: float = BODY, colour: Colour = INK
    ) -> float:
        """Wrapped text. Returns where it ends."""
        for line in self.wrapped(text, width, size):
            self.text(x, y, line, size, colour)
            y += line_height(size)
        return y

    def rule(self, y: float, x: float = LEFT, to: float = RIGHT, colour: Colour = RULE) -> None:
        self.box(x, y - 0.1, to - x, 0.2, colour)

    def box(
        self, x: float, y: float, width: float, height: float, colour: Colour, hollow: bool = False
    ) -> None:
        (self.pdf.set_draw_color if hollow else self.pdf.set_fill_color)(*colour)
        self.pdf.rect(x, y, width, height, "D" if hollow else "F")

    def heading(self, title: str, x: float = LEFT, keep: float = 22) -> None:
        """`keep` is how much of what follows must share its page."""
        self.y += 3.6
        self.room_for(keep)
        self.box(x, self.y + 0.6, 1, 3.4, BLUE)
        self.text(x + 2.4, self.y, title, 9.5, BLUE)
        self.y += 5.4

    def table(
        self,
        columns: Sequence[Column],
        rows: Sequence[Sequence[str]],
        x: float = LEFT,
        total: bool = False,
    ) -> None:
        """Titles are repeated on each page. With `total`, the last row is shaded."""
        titles = [column._replace(size=SMALL) for column in columns]
        head = self._cells(titles, [column.title for column in columns])
        titled = any(column.title for column in columns)
        for number, row in enumerate(rows):
            cells = self._cells(columns, row)
            needed = _height(columns, cells) + (0 if number else _height(titles, head))
            if self.room_for(needed) or not number:
                self._row(titles, head, x, PALE, BLUE) if titled else self._line(columns, x)
            self._row(columns, cells, x, PALE if total and number == len(rows) - 1 else None, INK)

    def _cells(self, columns: Sequence[Column], row: Sequence[str]) -> list[list[str]]:
        # A figure is shrunk to fit, never broken.
        return [
            self.wrapped(text, c.width - 2 * _PAD, c.size)
            if c.align == "left"
            else text.split("\n")
            for c, text in zip(columns, row, strict=True)
        ]

    def _row(
        self,
        columns: Sequence[Column],
        cells: list[list[str]],
        x: float,
        shade: Colour | None,
        colour: Colour,
    ) -> None:
        height, left = _height(columns, cells), x
        if shade:
            self.box(x, self.y + 0.1, sum(column.width for column in columns), height, shade)
        for (_, width, align, size), lines in zip(columns, cells, strict=True):
            at = left + {"left": _PAD, "centre": width / 2, "right": width - _PAD}[align]
            y = self.y + (height - len(lines) * line_height(size)) / 2
            for line in lines:
                self.text(at, y, line, size, colour, align, width - 2 * _PAD)
                y += line_height(size)
            left += width
        self.y += height
        self._line(columns, x)

    def _line(self, columns: Sequence[Column], x: float) -> None:
        self.rule(self.y, x, x + sum(column.width for column in columns))

    def notes(self, notes: Sequence[str]) -> None:
        self.y += 1.2
        for note in notes:
            width = RIGHT - LEFT - 3
            self.room_for(len(self.wrapped(note, width, SMALL)) * line_height(SMALL))
            self.text(LEFT, self.y, "※", SMALL, GREY)
            self.y = self.block(LEFT + 3, self.y, width, note, SMALL, GREY) + 0.3

    def number_pages(self, first: int, label: str) -> None:
        """Each document counts its own pages, so that a run can be cut into envelopes."""
        last = self.pdf.page
        for page in range(first, last + 1):
            self.pdf.page = page
            # The library writes a size or a colour only when it changes, whichever the page.
            self.pdf.set_font_size(BODY)
            self.pdf.set_fill_color(*WHITE)
            words = f"{label}　{page - first + 1} / {last - first + 1}"
            self.text(RIGHT, BOTTOM + 4, words, SMALL, GREY, "right")


def _height(columns: Sequence[Column], cells: list[list[str]]) -> float:
    tallest = max(len(lines) * line_height(c.size) for c, lines in zip(columns, cells, strict=True))
    return tallest + 2 * _AIR
