"""The lines below a header into rows, for CSV files and sheets alike."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from domain.errors import Problem, Refused
from ledger.files.cells import MERGED
from ledger.files.columns import Column, Kind
from ledger.files.header import Header, Line, kinds_of, places_of
from ledger.files.numbers import with_decimal_point
from ledger.files.records import fill_values, reading_faults
from ledger.files.row import NO_CHECKS, Row, shown
from ledger.files.text import is_blank

_TOTAL = re.compile(r"[【(]?((総|総合|合|小)?計|(grand|sub)?totals?|sum|以上)[】):]?([\d,]+件)?")
_NUMERIC = ("decimal", "yen", "fact")


class Job(NamedTuple):
    """What the caller is looking for, and where to tell it of trouble."""

    kinds: Mapping[str, Kind]
    refuse: Callable[[Problem], None]
    warn: Callable[[Problem], None]


class Table:
    def __init__(self, file: str, header: Header, job: Job, delimiter: str | None = None) -> None:
        """`delimiter` is None for a sheet."""
        self._file = file
        self._header = header
        self._job = job
        self._delimiter = delimiter
        self._width = len(header.format.headers)
        self._ragged = False
        self._columns = header.columns
        if delimiter == ";":
            self._columns = [_allowing_decimal_comma(column) for column in self._columns]

    def rows(self, above: Iterable[Line], below: Iterable[Line]) -> Iterator[Row]:
        self._check_title(above)
        self._warn_of_ignored_columns()
        kind, file, layout = self._header.kind.name, self._file, self._header.format
        plan = [(c.name, layout.places[c.name], c.parse, c.required) for c in self._columns]
        is_readings = kind == "readings"
        # A clean line of text takes the short way. Anything else is looked at cell by cell.
        clean_width = self._width if self._delimiter else -1
        for line, cells in below:
            if len(cells) == clean_width and not self._ragged:
                values = {}
                try:
                    for name, place, parse, required in plan:
                        if (cell := cells[place]) or required:
                            values[name] = parse(cell)
                except ValueError:
                    pass
                else:
                    if not (is_readings and reading_faults(values)):
                        yield tuple.__new__(
                            Row, (kind, values, file, line, cells, layout, NO_CHECKS)
                        )
                        continue
            if row := self._examine(line, cells):
                yield row

    def _parse(self, line: int, cells: list[str]) -> tuple[Row, dict[str, str]]:
        padded = cells + [""] * (self._width - len(cells))
        row = Row(self._header.kind.name, {}, self._file, line, padded, self._header.format)
        return row, fill_values(row, self._columns)

    def _examine(self, line: int, cells: list[str]) -> Row | None:
        if all(cell is MERGED or is_blank(cell) for cell in cells):
            return None
        row, faults = self._parse(line, cells)
        if faults and self._is_header_or_total(row):
            return None
        if problem := self._misalignment(row, len(cells)):
            self._job.refuse(problem)
            return None
        for column, message in faults.items():
            self._job.refuse(row.problem(column, message))
        if faults:
            return None
        if len(cells) < self._width and not self._ragged:
            self._ragged = True
            message = (
                "This line has fewer cells than the header. The missing cells of such lines are "
                "taken as empty. Check that the file was not cut short."
            )
            self._job.warn(row.problem(None, message))
        return row

    def _is_header_or_total(self, row: Row) -> bool:
        """Whether a line that is no row is a page's repeated header or a total."""
        if any(c.type in ("date", "month") and c.name in row.values for c in self._columns):
            return False
        if kinds_of(row.cells, self._job.kinds):
            if places_of(self._header.kind, row.cells) == row.format.places:
                return True
            message = "A different header starts here. Give each table its own file or sheet."
            raise Refused([Problem(message, self._file, row.line)])
        label = next(cell for cell in row.cells if cell is not MERGED and not is_blank(cell))
        if _TOTAL.fullmatch("".join(unicodedata.normalize("NFKC", label).lower().split())):
            message = "This line is a total or an end mark, and was left out."
            self._job.warn(Problem(message, self._file, row.line, value=shown(label)))
            return True
        return False

    def _misalignment(self, row: Row, count: int) -> Problem | None:
        # In a file of uneven lines, the count of cells no longer gives a split number away.
        if self._delimiter == "," and (count != self._width or self._ragged):
            for column in self._columns:
                place = row.format.places[column.name]
                pair = ",".join(row.cells[place : place + 2])
                if column.type in _NUMERIC and re.fullmatch(r"\D?\d{1,3},\d{3}(\.\d+)?円?", pair):
                    cause = "has more cells than" if count > self._width else "may not line up with"
                    message = (
                        f"This line {cause} the header: a number seems to be split at its comma. "
                        "Remove the comma or quote the number, and give every line all its cells."
                    )
                    return replace(row.problem(column.name, message), value=shown(pair))
        if extra := [cell for cell in row.cells[self._width :] if cell.strip()]:
            message = (
                f"This line has more cells than the header's {self._width}. Give the column a "
                "header, remove the cell, or quote a value that holds the separator."
            )
            return replace(row.problem(None, message), value=shown(extra[0]))
        return None

    def _check_title(self, above: Iterable[Line]) -> None:
        for line, cells in above:
            row, faults = self._parse(line, cells)
            # "Printed on, 2024-01-05" has the shape of a cancellation, but no number for an id.
            if not faults and re.search(r"\d", row.values.get("account", "0")):
                message = "This row is above the header. Move the header to the top."
                self._job.refuse(row.problem(None, message))

    def _warn_of_ignored_columns(self) -> None:
        headers = self._header.format.headers
        names = [
            shown(headers[place].strip()) or f"column {place + 1} (no header)"
            for place in self._header.ignored
            # A sheet's table often starts a column or two in.
            if self._delimiter or any(headers[: place + 1])
        ]
        if names:
            message = f"Ignored, as {self._header.kind.name} have no such column: "
            self._job.warn(Problem(f"{message}{', '.join(names)}.", self._file, self._header.line))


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
