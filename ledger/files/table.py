"""The lines below a header into rows, for CSV files and sheets alike."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from domain.errors import Problem, Refused
from domain.messages import Message, joined, phrase, sentences
from ledger.files.header import Header, fit_of, kind_names
from ledger.files.layout_fitting import named_places
from ledger.files.line_parser import LineParser
from ledger.files.records import Parsed
from ledger.files.row import NO_CHECKS, Line, Row, shown
from ledger.files.sheets import Job, Sheet
from ledger.files.spellings import plain
from ledger.files.stacking import is_empty
from ledger.files.statuses import Verdict, status_columns
from ledger.files.totals import ROWS, Totals, total_in

_NUMERIC = ("decimal", "yen", "fact")
# Their rows have rules beyond those of each cell.
_NEVER_CLEAN = ("mandates", "contacts")
_MOST_ALIKE = 100


class Table:
    """Reads one table. What it finds wrong goes to the job."""

    def __init__(self, sheet: Sheet, header: Header, job: Job) -> None:
        self._sheet, self._header, self._job = sheet, header, job
        self._parser = parser = LineParser(sheet.name, header, sheet.delimiter)
        self._first = first = parser.readers[0]
        self._totals = Totals(first.columns, parser.width)
        self._skipped = {line for file, line in job.skip if file == sheet.name}
        self._ragged = False
        self._told = Counter[tuple[str, str | None]]()
        self._left_out: list[int] = []
        (_, last, names), layout = header.heading, header.fit.layout
        self._headings = {_filled_cells(cells) for line, cells in sheet.head if line <= last}
        read = {place for part in header.fit.parts for place in part.places}
        self._unread = [place for place in range(parser.width) if place not in read]
        method = first.part.sources.get("method")
        free_text = method.places if method and method.is_one_cell else ()
        self._statuses = status_columns(
            [*self._unread, *free_text], names, first.part.kind.name, layout
        )

    def rows(self, below: Iterable[Line]) -> Iterator[Row]:
        """The sound rows of these lines."""
        self._check_title()
        below = self._without_trailing_separators(below)
        statuses = {each.place for each in self._statuses if each.is_status}
        self._warn_of_ignored(
            [at for at in self._unread if at not in statuses], self._header.fit.remark
        )
        if (
            self._sheet.delimiter
            and len(self._parser.readers) == 1
            and self._first.part.kind.name not in _NEVER_CLEAN
        ):
            yield from self._mostly_clean_rows(below)
        else:
            for line, cells in below:
                yield from self._examine(line, cells)
        self._finish()

    def _without_trailing_separators(self, below: Iterable[Line]) -> Iterable[Line]:
        """Empty cells at a line's end are no sign of a split number if the header has them too."""
        width, heading = self._parser.width, self._header.heading
        written = next(len(cells) for line, cells in self._sheet.head if line == heading.line)
        if written <= width or not self._sheet.delimiter:
            return below
        return (
            (line, cells[:width] if len(cells) == written and not any(cells[width:]) else cells)
            for line, cells in below
        )

    def _mostly_clean_rows(self, below: Iterable[Line]) -> Iterator[Row]:
        """Parses each clean line in one loop, for speed. Any other line goes to `_examine`."""
        part, columns, format = self._first
        kind, file, width = part.kind.name, self._sheet.name, self._parser.width
        checked = {each.name for each in part.kind.checks}
        plans = [(c.name, format.places[c.name], c.parse, c.required) for c in columns]
        plan = [each for each in plans if each[0] not in checked]
        check_plan = [each for each in plans if each[0] in checked]
        summed = [each.name for each in self._totals.columns]
        tally, skipped, statuses = self._totals.tally, self._skipped, self._statuses
        is_readings, widened = kind == "readings", self._parser.derives and self._parser.widened
        for line, given in below:
            if len(given) != width or self._ragged or line in skipped:
                yield from self._examine(line, given)
                continue
            cells = widened(given) if widened else given
            values: dict[str, Any] = {}
            checks = NO_CHECKS
            try:
                for name, place, parse, required in plan:
                    if (cell := cells[place]) or required:
                        values[name] = parse(cell)
                if check_plan:
                    checks = {n: parse(cells[at]) for n, at, parse, _ in check_plan if cells[at]}
                is_clean = not is_readings or (
                    "reading" in values and values.get("kind") != "estimated"
                )
            except ValueError:
                is_clean = False
            for status in statuses:
                is_clean = is_clean and status.is_quiet(cells[status.place])
            if not is_clean:
                yield from self._examine(line, given)
                continue
            tally[ROWS] += 1
            for name in summed:
                tally[name] += values.get(name) or checks.get(name, 0)
            yield tuple.__new__(Row, (kind, values, file, line, cells, format, checks))

    def _examine(self, line: int, cells: list[str]) -> list[Row]:
        """The rows of one line, which may be none. Its faults and doubts go to the job."""
        if all(map(is_empty, cells)):
            return []
        parsed = self._parser.parse(line, cells)
        row = parsed[0].row
        if parsed[0].faults and self._is_header_or_total(row, cells):
            return []
        findings = [
            finding
            for each in self._statuses
            if not each.is_quiet(cell := row.cells[each.place])
            and (finding := each.judge(row, cell))
        ]
        left_out = any(each.verdict is Verdict.LEAVE_OUT for each in findings)
        self._totals.add(row, left_out)
        if left_out:
            self._left_out.append(line)
        if left_out or line in self._skipped:
            return []
        faults = self._misalignment(row, cells) or [
            *(each.problem for each in findings if each.verdict is Verdict.REFUSE),
            *_faults(parsed),
        ]
        for problem in faults:
            self._job.refuse(problem)
        if faults:
            return []
        for problem in (*(each.problem for each in findings), *_doubts(parsed)):
            self._warn(problem)
        if len(cells) < self._parser.width and not self._ragged:
            self._ragged = True
            message = Message(
                "short_line",
                "This line has fewer cells than the header. The missing cells of such lines are "
                "taken as empty. Check that the file was not cut short.",
            )
            self._job.warn(row.problem(None, message))
        return [each.row for each in parsed if not each.faults]

    def _warn(self, problem: Problem) -> None:
        """Warns of a row, unless very many have been warned of for the same cause."""
        self._told[problem.code, problem.column] += 1
        if self._told[problem.code, problem.column] <= _MOST_ALIKE:
            self._job.warn(problem)

    def _is_header_or_total(self, row: Row, cells: list[str]) -> bool:
        """Whether a line that is no row is a page's repeated title or header, or a total."""
        has_day = any(
            c.type in ("date", "month") and c.name in row.values for c in self._first.columns
        )
        if total := total_in(row, has_day):
            for problem in self._totals.check(total):
                self._job.warn(problem)
            return True
        if _filled_cells(cells) in self._headings:
            return True
        if has_day or not (other := fit_of(cells, self._job)):
            return False
        if [each.sources for each in other.parts] == [
            each.sources for each in self._header.fit.parts
        ]:
            return True
        message = Message(
            "second_header",
            "A different header starts here. Give each table its own file or sheet.",
        )
        raise Refused([Problem(message, row.file, row.line)])

    def _misalignment(self, row: Row, cells: list[str]) -> list[Problem]:
        width = self._parser.width
        # In a file of uneven lines, the count of cells no longer gives a split number away.
        if self._sheet.delimiter == "," and (len(cells) != width or self._ragged):
            for _, columns, format in self._parser.readers:
                for column in columns:
                    place = format.places[column.name]
                    pair = ",".join(cells[place : place + 2]) if place < width else ""
                    is_split = re.fullmatch(r"[^\d,]?\d{1,3},\d{3}(\.\d+)?円?", pair)
                    # A line that is only short may well have 90 and 120 side by side.
                    is_sure = len(cells) > width or column.name not in format.lenient
                    if column.type in _NUMERIC and is_split and is_sure:
                        problem = row._replace(format=format).problem(
                            column.name, _split(len(cells) > width)
                        )
                        return [replace(problem, value=shown(pair))]
        if extra := [cell for cell in cells[width:] if cell.strip()]:
            message = Message(
                "long_line",
                "This line has more cells than the header's {width}. Give the column a header, "
                "remove the cell, or quote a value that holds the separator.",
                width=width,
            )
            return [replace(row.problem(None, message), value=shown(extra[0]))]
        return []

    def _check_title(self) -> None:
        for line, cells in self._sheet.head:
            if line >= self._header.heading.line:
                break
            row, faults, _ = self._parser.parse(line, cells)[0]
            # "Printed on, 2024-01-05" has the shape of a cancellation, but no number for an id.
            is_row = re.search(r"\d", row.values.get("account", "0")) and any(
                map(row.written, row.values)
            )
            if not faults and is_row:
                message = Message(
                    "row_above_header", "This row is above the header. Move the header to the top."
                )
                key = row.problem(None, message).key
                self._job.refuse(Problem(message, row.file, line, key=key))

    def _warn_of_ignored(self, places: list[int], remark: Message | None = None) -> None:
        (line, _, names), layout = self._header.heading, self._header.fit.layout
        meant = named_places(layout, names) if layout else ()
        ignored = [
            shown(names[place].strip()) or phrase("column {number} (no header)", number=place + 1)
            for place in places
            # A sheet's table often starts a column or two in.
            if place not in meant and (self._sheet.delimiter or any(names[: place + 1]))
        ]
        if ignored:
            kinds = kind_names(dict.fromkeys(part.kind.name for part in self._header.fit.parts))
            message = Message(
                "ignored_columns",
                "Ignored, as {kinds} have no such column: {columns}.",
                kinds=kinds,
                columns=joined(ignored),
            )
            self._job.warn(Problem(sentences(message, remark), self._sheet.name, line))
        elif remark and remark.code:
            self._job.warn(Problem(remark, self._sheet.name, line))

    def _finish(self) -> None:
        file, warn = self._sheet.name, self._job.warn
        for problem in self._totals.finish():
            warn(problem)
        self._warn_of_ignored(
            [
                e.place
                for e in self._statuses
                if e.is_status and e.says_something_else and e.place in self._unread
            ]
        )
        for (_, column), count in self._told.items():
            if count > _MOST_ALIKE:
                message = Message(
                    "more_rows_alike",
                    "The same warning applies to {count:,} more rows. Check the column.",
                    count=count - _MOST_ALIKE,
                )
                warn(Problem(message, file, column=column))
        if self._left_out:
            message = Message(
                "rows_left_out",
                "Rows were left out as the layout says ({count:,}, from here).",
                count=len(self._left_out),
            )
            warn(Problem(message, file, self._left_out[0]))


def _filled_cells(cells: list[str]) -> tuple[str, ...]:
    return tuple(plain(cell) for cell in cells if not is_empty(cell))


def _faults(parsed: list[Parsed]) -> list[Problem]:
    """The faults of a line's rows. One in a cell that they share is told once."""
    found: dict[tuple[str | None, str], Problem] = {}
    for row, faults, _ in parsed:
        for column, message in faults.items():
            if not row.format.incidental:
                problem = row.problem(column, message)
                found.setdefault((problem.column, message), problem)
    return list(found.values())


def _doubts(parsed: list[Parsed]) -> Iterator[Problem]:
    """The doubts of a sound line. A fault in an incidental row only leaves that row out."""
    for row, faults, doubts in parsed:
        for column, message in (faults or doubts).items():
            if faults:
                yield row.left_out(column, message)
            else:
                yield row.problem(column, message)


def _split(is_long: bool) -> Message:
    if is_long:
        cause = Message(
            "split_number",
            "This line has more cells than the header: a number seems to be split at its comma.",
        )
    else:
        cause = Message(
            "perhaps_split_number",
            "This line may not line up with the header: a number seems to be split at its comma.",
        )
    return sentences(
        cause, phrase("Remove the comma or quote the number, and give every line all its cells.")
    )
