"""The A4 pages of one document, filled from the top down. Lengths are millimetres, sizes points."""

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from typing import TypeVar

from msgspec.structs import replace

from ledger.documents import marks, rows
from ledger.documents.marks import KEPT, Align, Colour, Mark, moved, together
from ledger.documents.rows import Column
from ledger.documents.style import BLUE, BODY, BOTTOM, GREY, INK, LEFT, RIGHT, RULE, SMALL, TOP

T = TypeVar("T", bound=Hashable)


class Sheet:
    """A document that is being drawn.

    `y` is how far down its last page is filled. `continued` heads each page after the first.
    """

    def __init__(self) -> None:
        self.y, self.continued = TOP, ""
        self._pages: list[list[Mark]] = []
        self._page: list[Mark] = []

    def new_page(self) -> None:
        """Starts an empty page."""
        self._page, self.y = [], TOP
        self._pages.append(self._page)

    def room_for(self, height: float) -> bool:
        """Turns the page if need be, and tells whether it did."""
        if self.y + height <= BOTTOM:
            return False
        self.new_page()
        self.text(LEFT, TOP, self.continued, 10, BLUE)
        self.rule(TOP + 6.5, colour=BLUE)
        self.y = TOP + 10
        return True

    def width(self, text: str, size: float) -> float:
        """The width of one line of text."""
        return marks.width_of(text, size)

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
        """Draws one line whose top is at `y`, made smaller if it would be wider than `within`."""
        self._page.append(marks.text(x, y, text, size, colour, align, within))

    def block(
        self, x: float, y: float, width: float, text: str, size: float = BODY, colour: Colour = INK
    ) -> float:
        """Draws wrapped text, and returns where it ends."""
        mark, height = marks.block(x, width, text, size, colour)
        self._page.append(moved(mark, 0, y))
        return y + height

    def paragraph(self, text: str) -> None:
        """Draws wrapped text across the page, with some space under it."""
        self.y = self.block(LEFT, self.y, RIGHT - LEFT, text) + 2.5

    def rule(self, y: float, x: float = LEFT, to: float = RIGHT, colour: Colour = RULE) -> None:
        """Draws a thin level line."""
        self._page.append(marks.rule(y, x, to, colour))

    def box(
        self, x: float, y: float, width: float, height: float, colour: Colour, hollow: bool = False
    ) -> None:
        """Draws a rectangle, filled or in outline."""
        self._page.append(marks.box(x, y, width, height, colour, hollow))

    def put(self, mark: Mark) -> None:
        """Draws a mark that the caller has made, and has perhaps kept from an earlier document."""
        self._page.append(mark)

    def section(self, draw: "Callable[[Sheet, T], None]", content: T) -> None:
        """Draws a part that many documents share. It is drawn once, and then only put in place."""
        found = _section(draw, content)
        if found is None or self.y + found[1] > BOTTOM:
            draw(self, content)  # it may have to turn the page
        else:
            self._page.append(moved(found[0], 0, self.y))
            self.y += found[1]

    def heading(self, title: str, x: float = LEFT, keep: float = 22) -> None:
        """Draws a section's heading, on the same page as the next `keep` millimetres."""
        self.y += 2.8
        self.room_for(keep)
        self.box(x, self.y + 0.6, 1, 3.4, BLUE)
        self.text(x + 2.4, self.y, title, 9.5, BLUE)
        self.y += 5.2

    def table(
        self,
        columns: Sequence[Column],
        body: Sequence[Sequence[str]],
        x: float = LEFT,
        total: bool = False,
    ) -> None:
        """Draws a table, with its titles on each page. With `total`, the last row is shaded."""
        columns = tuple(columns)
        head, head_height = rows.head(columns, x)
        shaded = len(body) - 1 if total else None
        for n, cells in enumerate(body):
            row, height = rows.row(columns, tuple(cells), x, n == shaded, INK)
            if self.room_for(height if n else height + head_height) or not n:
                self._page.append(moved(head, 0, self.y + head_height / 2))
                self.y += head_height
            self._page.append(moved(row, 0, self.y + height / 2))
            self.y += height

    def notes(self, notes: Sequence[str]) -> None:
        """Draws footnotes, each whole on one page."""
        self.y += 1.2
        for note in notes:
            mark, height = marks.block(LEFT + 3, RIGHT - LEFT - 3, note, SMALL, GREY)
            self.room_for(height)
            self.text(LEFT, self.y, "※", SMALL, GREY)
            self._page.append(moved(mark, 0, self.y))
            self.y += height + 0.3

    def finished(self, label: str) -> list[Mark]:
        """The pages, each with the label and its number in this document at its foot."""
        pages = []
        for n, page in enumerate(self._pages, 1):
            words = f"{label}　{n} / {len(self._pages)}"
            foot = marks.text(RIGHT, BOTTOM + 4, words, SMALL, GREY, "right", RIGHT - LEFT)
            pages.append(together([*page, foot]))
        return pages


@lru_cache(KEPT)
def _section(draw: Callable[[Sheet, T], None], content: T) -> tuple[Mark, float] | None:
    """A part drawn from the top of a page, and its height. None if it takes more than one."""
    sheet = Sheet()
    sheet.new_page()
    sheet.y = 0
    draw(sheet, content)
    if len(sheet._pages) > 1:
        return None
    mark = together(sheet._page)
    return replace(mark, text="".join(dict.fromkeys(mark.text))), sheet.y
