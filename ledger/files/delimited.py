"""CSV files, with commas, tabs or semicolons, read as a stream."""

import csv
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path

from domain.errors import Problem
from ledger.files import limits
from ledger.files.disk import name_of, refusal
from ledger.files.encoding import open_text
from ledger.files.header import Line, find_header, likeness
from ledger.files.row import Row
from ledger.files.table import Job, Table

# Chinese and Korean code pages have the same shape, and no test tells them apart.
_EUC_GUESS = "Read as EUC-JP. If that is wrong, name the encoding with --encoding."
_QUOTE_REMEDY = 'Close the quote, or remove it. Within quotes, write a quote twice ("").'


def read_delimited(path: Path, encoding: str | None, job: Job) -> Iterator[Row]:
    with open_text(path, encoding, newline="") as file:
        if file.encoding == "euc_jp" and not encoding:
            job.warn(Problem(_EUC_GUESS, name_of(path)))
        text: Iterator[str] = file
        if _has_end_mark(path):
            text = (line.rstrip("\x1a") for line in file)
        head = list(islice(text, limits.HEADER_ROWS))
        readings = {delimiter: _loose_lines(head, delimiter) for delimiter in ",\t;"}
        delimiter = max(readings, key=lambda choice: likeness(readings[choice], job.kinds))
        lines = readings[delimiter]
        header = find_header(lines, job.kinds, name_of(path))
        above = [line for line in lines if line[0] < header.line]
        first = next((line for line, _ in lines if line > header.line), len(head) + 1)
        below = _lines(path, chain(head[first - 1 :], text), delimiter, first)
        yield from Table(name_of(path), header, job, delimiter).rows(above, below)


def _has_end_mark(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 4, 0))
        return b"\x1a" in file.read()


def _loose_lines(head: list[str], delimiter: str) -> list[Line]:
    """The top of the file, where a title need not follow the rules of quoting."""
    lines: list[Line] = []
    start = 0
    while start < len(head):
        reader = csv.reader(head[start:], delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            lines.append((start + 1, next(reader)))
            start += reader.line_num
        except csv.Error:
            start += 1
            cells = []
            with suppress(csv.Error):
                cells = next(csv.reader([head[start - 1].rstrip()], delimiter=delimiter), [])
            lines.append((start, cells))
    return lines


def _lines(path: Path, text: Iterable[str], delimiter: str, first: int) -> Iterator[Line]:
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = first
    try:
        for cells in reader:
            following = first + reader.line_num
            if following - line > 1 and _swallows_rows(cells, delimiter):
                message = f"A quote opens here and swallows the rows down to line {following - 1}."
                raise refusal(path, f"{message} {_QUOTE_REMEDY}", line)
            yield line, cells
            line = following
    except csv.Error as error:
        if "field limit" in str(error):
            message = "A cell here is far too long, or its quote is never closed."
        else:
            message = "A quote in this line is never closed, or text follows its closing quote."
        raise refusal(path, f"{message} {_QUOTE_REMEDY}", line) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Two stray quotes make valid CSV, with a whole row's separators inside one cell."""
    return any(
        ("\n" in cell or "\r" in cell) and cell.count(delimiter) >= max(len(cells) - 1, 1)
        for cell in cells
    )
