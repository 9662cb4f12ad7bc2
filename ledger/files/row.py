"""A row that has been read, with enough of its origin to point a clerk back to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from domain.errors import Problem
from domain.messages import Message, Name, NameKind, joined, phrase, sentences
from ledger.files.titles import COLUMN_TITLES

_SHOWN_CHARACTERS = 80
_NAMED_KEYS: dict[str, NameKind] = {"kind": "value", "fact": "fact", "series": "series"}
NO_CHECKS: Mapping[str, Any] = {}

Line = tuple[int, list[str]]
"""A line's number in its file or sheet, and its cells."""


@dataclass(frozen=True, slots=True)
class RowProblem(Problem):
    """A problem of one row, without which the rest of its file can still be taken."""


class RowFormat(NamedTuple):
    """What all the rows of one kind in one table share."""

    key: tuple[str, ...]
    places: dict[str, int]
    """Where each column's cell is."""
    headers: Sequence[str]
    """By place, as the file has them. A record that came from no file has none."""
    lenient: frozenset[str] = frozenset()
    """The columns that the file may have meant for something else."""
    incidental: bool = False
    """Whether these rows come from the spare columns of a file of contracts."""


class Row(NamedTuple):
    """One input. `values` are stored, and `checks` are only compared with the ledger."""

    kind: str
    values: dict[str, Any]
    file: str
    line: int | None
    cells: Sequence[str] = ()
    format: RowFormat = RowFormat((), {}, ())
    checks: Mapping[str, Any] = NO_CHECKS

    def problem(self, column: str | None, message: Message) -> Problem:
        """A fault in this row, with its place, its key and the value as written."""
        key = joined(
            joined([label_of(name), _key_value(name, shown(str(value)))], " ")
            for name in self.format.key
            if (value := self.values.get(name) or self.written(name).strip())
        )
        value = shown(self.written(column)) if column and column in self.format.places else None
        heading = column and self._heading(column)
        return RowProblem(message, self.file, self.line, heading, key or None, value, column)

    def left_out(self, column: str | None, message: Message) -> Problem:
        """The warning for a fault in an incidental row, without which its line is still taken."""
        outcome = phrase("The line was read without its {kind}.", kind=Name("kind", self.kind))
        return self.problem(column, sentences(message, outcome))

    def is_lenient(self, column: str | None) -> bool:
        """Whether a fault in this column should only warn, as the file may mean something else."""
        return self.format.incidental or column in self.format.lenient

    def written(self, column: str) -> str:
        """A column's cell as it was written. It is empty if there is no such column."""
        place = self.format.places.get(column)
        return "" if place is None else self.cells[place]

    def _heading(self, column: str) -> str:
        if column not in self.format.places or not self.format.headers:
            return label_of(column)
        header = shown(self.format.headers[self.format.places[column]].strip())
        if header in ("", column):
            return header or label_of(column)
        # English gives our name and the file's header. In Japanese the header says it all.
        return joined([header]).as_issued(f"{column} ({header})")


def _key_value(column: str, text: str) -> str:
    return Name(_NAMED_KEYS[column], text) if column in _NAMED_KEYS else text


def label_of(column: str) -> str:
    """A column within a message: its name in English, and its title in Japanese."""
    title: Message | None = COLUMN_TITLES.get(column)
    return title.as_issued(column) if title else column


def shown(text: str) -> str:
    """Text made fit for a message: short, and with nothing that a terminal would act on."""
    if len(text) > _SHOWN_CHARACTERS:
        text = text[:_SHOWN_CHARACTERS] + "…"
    return "".join(
        letter if letter.isprintable() or letter == "\u3000" else ascii(letter)[1:-1]
        for letter in text
    )
