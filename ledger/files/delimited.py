"""CSV files, with commas, tabs or semicolons, read as a stream."""

import csv
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path

from domain.errors import Problem
from domain.messages import Message, sentences
from ledger.files import limits
from ledger.files.disk import name_of, refusal
from ledger.files.encoding import open_text
from ledger.files.header import likeness
from ledger.files.row import Line
from ledger.files.sheets import Job, Sheet

# Chinese and Korean code pages have the same shape, and no test tells them apart.
_EUC_GUESS = Message(
    "read_as_euc", "Read as EUC-JP. If that is wrong, name the encoding with --encoding."
)
_QUOTE_REMEDY = Message(
    "close_the_quote", 'Close the quote, or remove it. Within quotes, write a quote twice ("").'
)


def delimited_sheets(path: Path, encoding: str | None, job: Job) -> Iterator[Sheet]:
    """The one table of a CSV file, which stays open until the iterator is advanced or closed."""
    with open_text(path, encoding, newline="") as file:
        if file.encoding == "euc_jp" and not encoding:
            job.warn(Problem(_EUC_GUESS, name_of(path)))
        text: Iterator[str] = file
        if _has_end_mark(path):
            text = (line.rstrip("\x1a") for line in file)
        head = list(islice(text, limits.HEADER_ROWS))
        readings = {delimiter: _loose_lines(head, delimiter) for delimiter in ",\t;"}

        def sense(delimiter: str) -> tuple[int, int]:
            lines = readings[delimiter]
            return likeness(lines, job), sum(len(cells) > 1 for _, cells in lines)

        delimiter = max(readings, key=sense)

        def lines_after(last: int) -> Iterator[Line]:
            first = next((line for line, _ in readings[delimiter] if line > last), len(head) + 1)
            return _lines(path, chain(head[first - 1 :], text), delimiter, first)

        yield Sheet(name_of(path), readings[delimiter], lines_after, delimiter)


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
                message = Message(
                    "quote_swallows_rows",
                    "A quote opens here and swallows the rows down to line {last}.",
                    last=following - 1,
                )
                raise refusal(path, sentences(message, _QUOTE_REMEDY), line)
            yield line, cells
            line = following
    except csv.Error as error:
        if "field limit" in str(error):
            message = Message(
                "cell_far_too_long", "A cell here is far too long, or its quote is never closed."
            )
        else:
            message = Message(
                "unclosed_quote",
                "A quote in this line is never closed, or text follows its closing quote.",
            )
        raise refusal(path, sentences(message, _QUOTE_REMEDY), line) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Two stray quotes make valid CSV, with a whole row's separators inside one cell."""
    return any(
        ("\n" in cell or "\r" in cell) and cell.count(delimiter) >= max(len(cells) - 1, 1)
        for cell in cells
    )
