"""One line's cells into a row for each kind that the line holds."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ledger.files.columns import Column
from ledger.files.header import Header
from ledger.files.numbers import with_decimal_point
from ledger.files.parts import Part, Source
from ledger.files.records import Parsed, parse_cells
from ledger.files.row import Row, RowFormat


class PartReader(NamedTuple):
    """A part, with its columns and the format of its rows."""

    part: Part
    columns: list[Column]
    format: RowFormat


class LineParser:
    """Parses the lines below one header.

    A cell that is joined, translated or constant is added after the line's own, so that every
    column has one place in a row's cells.
    """

    def __init__(self, file: str, header: Header, delimiter: str | None) -> None:
        self._file, names = file, header.heading.names
        self.width = len(names)
        self._derived: list[Source] = []
        self.readers: list[PartReader] = []
        headers = list(names)
        for part in header.fit.parts:
            places = {}
            for name, source in part.sources.items():
                places[name] = source.places[0] if source.is_one_cell else len(headers)
                if not source.is_one_cell:
                    self._derived.append(source)
                    headers.append(
                        "+".join(names[at] for at in source.places[: None if source.join else 1])
                    )
            columns = [each for each in part.kind.all_columns if each.name in places]
            if delimiter == ";":
                columns = [_allowing_decimal_comma(each) for each in columns]
            format = RowFormat(part.kind.key, places, headers, part.lenient, part.incidental)
            self.readers.append(PartReader(part, columns, format))

    def widened(self, cells: list[str]) -> list[str]:
        """A line cut or filled to the header's width, and then its derived cells."""
        own = cells[: self.width] + [""] * (self.width - len(cells))
        return own + [source.cell(own) for source in self._derived]

    @property
    def derives(self) -> bool:
        """Whether any cell is not simply one of the file's."""
        return bool(self._derived)

    def parse(self, line: int, cells: list[str]) -> list[Parsed]:
        """The row of the first kind, and of each further kind whose cells are not all empty."""
        return list(self._parse(line, self.widened(cells)))

    def _parse(self, line: int, cells: list[str]) -> Iterator[Parsed]:
        for number, (part, columns, format) in enumerate(self.readers):
            if not number or not part.own_places or part.is_in(cells):
                row = Row(part.kind.name, {}, self._file, line, cells, format)
                yield parse_cells(row, part.kind, columns)


def _allowing_decimal_comma(column: Column) -> Column:
    if column.type == "decimal":
        return replace(column, parse=lambda text: column.parse(with_decimal_point(text)))
    if column.type == "yen":
        return replace(column, parse=lambda text: column.parse(re.sub(",00?$", "", text)))
    if column.type == "fact":
        return replace(column, parse=lambda text: column.parse(_fact_with_point(text)))
    return column


def _fact_with_point(text: str) -> str:
    # 56,71 may be a list of two, so it is left to be refused.
    if re.search(r"\d\d,\d\d(?!\d)", text):
        return text
    return "+".join(map(with_decimal_point, text.split("+")))
