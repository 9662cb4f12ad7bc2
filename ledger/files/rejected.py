"""Writing the faulty lines of an import to a file, to be mended and imported again."""

import csv
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from domain.errors import LedgerError, Problem
from domain.events.layouts import FileLayout
from domain.messages import Message
from ledger.files.cells import BrokenCell, check_cell
from ledger.files.columns import Kind
from ledger.files.disk import cause_of, refusing_os_errors
from ledger.files.header import Header, find_header
from ledger.files.kinds import KINDS
from ledger.files.reader import tables_of
from ledger.files.reasons import REASONS_HEADERS, guarded
from ledger.files.row import RowProblem
from ledger.files.sheets import Job
from ledger.i18n import ENGLISH, Language

# It stands for a cell that Excel has spoilt, so that the line is refused until it is typed again.
_SPOILT = "#N/A"


class _Shape(NamedTuple):
    """What lines must share to stand in one table."""

    names: tuple[str, ...]
    delimiter: str


def faulty_lines(problems: Iterable[Problem]) -> set[tuple[str, int]] | None:
    """The file and line of each problem, for `skip`. None if any is about more than one line."""
    lines = set()
    for problem in problems:
        if not (isinstance(problem, RowProblem) and problem.file and problem.line):
            return None
        lines.add((problem.file, problem.line))
    return lines


def write_rejected(
    sources: Path | Iterable[Path],
    problems: Iterable[Problem],
    target: Path,
    language: Language = ENGLISH,
    *,
    encoding: str | None = None,
    layout: FileLayout | None = None,
    saved: Sequence[FileLayout] = (),
    kinds: Mapping[str, Kind] = KINDS,
) -> list[Path]:
    """Writes each line that has a problem under its own header, after a column of reasons.

    The options are those that the sources were read with. A target that ends in .xlsx gets a sheet
    for each different header. Any other is CSV, and further headers go to NAME-2.csv and so on.
    Returns the files written. Raises LedgerError, and writes nothing, if one of them exists.
    """
    reasons: dict[str | None, dict[int | None, list[str]]] = {}
    for problem in problems:
        said = language(replace(problem, file=None, line=None, key=None).with_place)
        reasons.setdefault(problem.file, {}).setdefault(problem.line, []).append(
            " ".join(said.split("\n"))
        )
    job = Job(kinds, lambda _: None, lambda _: None, layout, saved)
    tables: dict[_Shape, list[list[str]]] = {}
    for path in [sources] if isinstance(sources, Path) else sources:
        with refusing_os_errors(path):
            for sheet in tables_of(path, encoding, job):
                if not (wanted := reasons.get(sheet.name)):
                    continue
                header = find_header(sheet.head, job, sheet.name)
                shape = _Shape(tuple(header.heading.names), ";" if sheet.delimiter == ";" else ",")
                for line, cells in sheet.lines_after(header.heading.last_line):
                    if line in wanted:
                        why = " / ".join(dict.fromkeys(wanted[line]))
                        tables.setdefault(shape, []).append([why, *_as_text(cells, header)])
    for shape, lines in tables.items():
        lines.insert(0, [REASONS_HEADERS[language.code], *shape.names])
    return _write(tables, target) if tables else []


def _as_text(cells: list[str], header: Header) -> list[str]:
    text = [_SPOILT if isinstance(cell, BrokenCell) else str(cell) for cell in cells]
    for part in header.fit.parts:
        for column in part.kind.all_columns:
            places = part.sources[column.name].places if column.name in part.sources else ()
            for place in (at for at in places if at < len(cells)):
                try:
                    check_cell(cells[place], column.type)
                except ValueError:
                    text[place] = _SPOILT
    return text


def check_is_new(path: Path) -> None:
    """Raises LedgerError if the rejected rows would overwrite a file."""
    if os.path.lexists(path):
        raise LedgerError(
            Message(
                "rejected_file_exists",
                "{path} exists, and the rejected rows overwrite nothing. Name a new file.",
                path=str(path),
            )
        )


def _write(tables: dict[_Shape, list[list[str]]], target: Path) -> list[Path]:
    is_workbook = target.suffix.lower() == ".xlsx"
    further = () if is_workbook else range(2, len(tables) + 1)
    paths = [target, *(target.with_stem(f"{target.stem}-{number}") for number in further)]
    for path in paths:
        check_is_new(path)
    try:
        if is_workbook:
            target.write_bytes(_workbook(tables.values()))
        else:
            for path, (shape, lines) in zip(paths, tables.items(), strict=True):
                with path.open("x", encoding="utf-8-sig", newline="") as file:
                    csv.writer(file, delimiter=shape.delimiter).writerows(
                        map(guarded, cells) for cells in lines
                    )
    except OSError as error:
        raise LedgerError(
            Message(
                "rejected_file_not_written",
                "{path} cannot be written: {cause}. Check its folder.",
                path=str(target),
                cause=cause_of(error),
            )
        ) from None
    return paths


def _workbook(tables: Iterable[list[list[str]]]) -> bytes:
    """Every cell is text, so Excel keeps the zeros of an id while the line is mended."""
    import xlsxwriter

    with xlsxwriter.Workbook(content := BytesIO(), {"in_memory": True}) as book:
        as_text = book.add_format({"num_format": "@"})
        for lines in tables:
            sheet = book.add_worksheet()
            sheet.set_column(0, 0, 60, as_text)
            sheet.set_column(1, len(lines[0]), 16, as_text)
            sheet.freeze_panes(1, 0)
            for row, cells in enumerate(lines):
                for column, cell in enumerate(cells):
                    if cell:
                        sheet.write_string(
                            row, column, guarded(cell) if cell[0] == "'" else cell, as_text
                        )
    return content.getvalue()
