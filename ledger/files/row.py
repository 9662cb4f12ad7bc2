"""A row that has been read, with enough of its origin to point a clerk back to it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from domain.errors import Problem

_SHOWN_CHARACTERS = 80
NO_CHECKS: Mapping[str, Any] = {}


class RowFormat(NamedTuple):
    """What all the rows of one kind in one table share."""

    key: tuple[str, ...]
    places: dict[str, int]
    headers: Sequence[str]


class Row(NamedTuple):
    kind: str
    values: dict[str, Any]
    file: str
    line: int | None
    cells: Sequence[str] = ()
    format: RowFormat = RowFormat((), {}, ())
    checks: Mapping[str, Any] = NO_CHECKS

    def problem(self, column: str | None, message: str) -> Problem:
        """A fault in this row, with its place, its key and the value as written."""
        key = ", ".join(
            f"{name} {shown(str(value))}"
            for name in self.format.key
            if (value := self.values.get(name) or self._written(name).strip())
        )
        value, field = None, column
        if column in self.format.places:
            value = shown(self._written(column))
            header = shown(self.format.headers[self.format.places[column]].strip())
            column = column if header == column else f"{column} ({header})"
        return Problem(message, self.file, self.line, column, key or None, value, field)

    def _written(self, column: str) -> str:
        place = self.format.places.get(column)
        return "" if place is None else self.cells[place]


def shown(text: str) -> str:
    """Text made fit for a message: short, and with nothing that a terminal would act on."""
    if len(text) > _SHOWN_CHARACTERS:
        text = text[:_SHOWN_CHARACTERS] + "…"
    return "".join(
        letter if letter.isprintable() or letter == "\u3000" else ascii(letter)[1:-1]
        for letter in text
    )
