"""Total and subtotal lines, checked against the rows above them."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from domain.errors import Problem
from domain.messages import Message
from ledger.files.columns import Column
from ledger.files.numbers import parse_total
from ledger.files.row import Row, shown
from ledger.files.stacking import is_empty

ROWS = "rows"
_LABEL = re.compile(
    r"[\W_]*(?P<label>(総|総合|合|小|中|日|月|累|頁|ページ)?計(金額|額|件数)?|(合計|総)?件数|総額"
    r"|(grand|sub)?totals?|sum|count|以上|以下余白)[\W_]*(\(?(?P<count>[\d,]+)件\)?)?"
)
# 2月分合計 and A地区計 are totals only where no account stands beside them: 見本設計 is a name.
_GROUP_LABEL = re.compile(
    r".{1,30}?(?P<label>(合|小)?計|(sub)?total)[\W_]*(\(?(?P<count>[\d,]+)件\)?)?"
)
_COUNT = re.compile(r"(?:計|全|件数:?)?(\d[\d,]{0,12})(件|名|戸|行|rows?)?")
Tally = dict[str, Any]


class _Mark(NamedTuple):
    """The tallies at some line: of all rows, of those left out, and of cells that are no number."""

    tally: Tally
    left_out: Tally
    unread: Tally


class Total(NamedTuple):
    """A line that sums or counts the rows, or only marks their end."""

    row: Row
    label: str
    rows: int | None


def total_in(row: Row, has_day: bool) -> Total | None:
    """The total that a line is, if it is one. `row` is the line, which failed to be a row."""
    account = _squeezed(row.written("account"))
    for cell in row.cells:
        text = _squeezed(cell)
        stands_alone = is_empty(account) or account == text
        found = _LABEL.fullmatch(text) if stands_alone or not has_day else None
        if not found and stands_alone and not has_day:
            found = _GROUP_LABEL.fullmatch(text)
        if found:
            digits = (found["count"] or "").replace(",", "")
            return Total(row, found["label"], int(digits) if 0 < len(digits) < 13 else None)
    return None


class Totals:
    """The count and the sums of a table's rows so far."""

    def __init__(self, columns: Sequence[Column], width: int) -> None:
        self.columns = [each for each in columns if each.type in ("yen", "decimal")]
        self.tally: Tally = dict.fromkeys([ROWS, *(each.name for each in self.columns)], 0)
        """By column. The reader of clean lines adds to it directly, for speed."""
        self._width = width
        self._left_out, self._unread = dict(self.tally), dict(self.tally)
        self._start = self._mark()
        self._marks: dict[str, _Mark] = {}
        self._leading: list[Total] = []

    def add(self, row: Row, left_out: bool = False) -> None:
        """Counts a row, whether or not it is sound."""
        figures: Tally = {ROWS: 1}
        for column in self.columns:
            if (figure := _figure(column, row.written(column.name))) is not None:
                figures[column.name] = figure
            elif not is_empty(row.written(column.name)):
                self._unread[column.name] += 1
        for name, figure in figures.items():
            self.tally[name] += figure
            self._left_out[name] += figure if left_out else 0

    def check(self, total: Total) -> list[Problem]:
        """Where a total differs from its rows. One above all the rows waits for `finish`."""
        if not self.tally[ROWS]:
            self._leading = [*self._leading[:9], total]
            return []
        # It may cover the rows since the last total of any kind, since the last like it, or all.
        last, alike = (self._marks.get(key, self._start) for key in ("", total.label))
        spans = (
            [last, alike, self._start]
            if re.match("小|sub", total.label)
            else [alike, last, self._start]
        )
        problems = list(self._differences(total, spans))
        self._marks[""] = self._marks[total.label] = self._mark()
        return problems

    def finish(self) -> list[Problem]:
        """Where the totals that stood above the rows differ from them."""
        return [each for total in self._leading for each in self._differences(total, [self._start])]

    def _mark(self) -> _Mark:
        return _Mark(dict(self.tally), dict(self._left_out), dict(self._unread))

    def _figures(self, name: str, spans: Sequence[_Mark]) -> list[Any]:
        """What a total of this column may rightly be. Nothing, if a cell could not be read."""
        found = []
        for tally, left_out, unread in spans:
            if self._unread[name] != unread[name]:
                return []
            whole = self.tally[name] - tally[name]
            found += [whole, whole - (self._left_out[name] - left_out[name])]
        return found

    def _differences(self, total: Total, spans: Sequence[_Mark]) -> Iterator[Problem]:
        row = total.row
        stated = self._stated(total, spans)
        for name, said in stated.items():
            right = self._figures(name, spans)
            if not right or said in right:
                continue
            if name == ROWS:
                message = Message(
                    "count_differs",
                    "This line counts {said:,} rows, but there are {found:,}. Check that the file "
                    "is whole.",
                    said=said,
                    found=right[0],
                )
                yield Problem(message, row.file, row.line, value=shown(total.label))
            else:
                message = Message(
                    "total_differs",
                    "This line gives a total of {said:,}, but the rows add up to {found:,}. Check "
                    "that the file is whole.",
                    said=said,
                    found=right[0],
                )
                cell = row.problem(name, message)
                yield Problem(message, row.file, row.line, cell.column, None, cell.value, name)
        cells = [cell for cell in row.cells[: self._width] if re.search(r"\d", cell)]
        if cells and not stated and not _is_only_a_label(cells, total):
            message = Message(
                "total_not_checked", "This line is a total or an end mark, and was left out."
            )
            yield Problem(message, row.file, row.line, value=shown(total.label))

    def _stated(self, total: Total, spans: Sequence[_Mark]) -> Tally:
        """The figures that a total line gives, by column."""
        row, stated = total.row, Tally()
        is_count = "件数" in total.label or total.label == "count"
        summed = {} if is_count else {row.format.places[each.name]: each for each in self.columns}
        read = set(row.format.places.values())
        for place, cell in enumerate(row.cells):
            if place in summed and (figure := _figure(summed[place], cell)) is not None:
                stated[summed[place].name] = figure
            elif found := _COUNT.fullmatch(_squeezed(cell).strip("()")):
                number = int(found[1].replace(",", ""))
                if found[2] or is_count:
                    stated[ROWS] = number
                elif place in read and cell != row.written("account"):
                    # A bare number under a date or an id is a count, or a sum set to the left.
                    names = [each for each in self.tally if number in self._figures(each, spans)]
                    guess = (
                        self.columns[0].name
                        if self.columns and number > self.tally[ROWS] * 10
                        else ROWS
                    )
                    stated.setdefault(names[0] if names else guess, number)
        return stated if total.rows is None else stated | {ROWS: total.rows}


def _is_only_a_label(cells: Sequence[str], total: Total) -> bool:
    return all(total.label in _squeezed(cell) for cell in cells)


def _figure(column: Column, cell: str) -> Decimal | int | None:
    """A cell's number, even if its column would refuse it for its sign or its size."""
    for parse in (column.parse, parse_total):
        with suppress(ValueError):
            if isinstance(figure := parse(cell), Decimal | int):
                return figure
    return None


def _squeezed(cell: str) -> str:
    return "".join(unicodedata.normalize("NFKC", cell[:80]).lower().split())
