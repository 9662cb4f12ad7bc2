"""Finding a table's header, and from it the kind of file."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

from domain.errors import Problem, Refused
from ledger.files import limits
from ledger.files.columns import Column, Kind
from ledger.files.row import RowFormat, shown

Line = tuple[int, list[str]]

# Only notes that change nothing are dropped: 指針(前回) and 金額(千円) are other columns.
_NOISE = re.compile(r"\((m3|円|円/t|円/トン|yen|税込|必須|任意)\)|[\s_\-.・*※#\"\ufeff\u200b]")


class Header(NamedTuple):
    kind: Kind
    line: int
    format: RowFormat

    @property
    def columns(self) -> list[Column]:
        return [column for column in self.kind.columns if column.name in self.format.places]

    @property
    def ignored(self) -> list[int]:
        used = set(self.format.places.values())
        return [place for place in range(len(self.format.headers)) if place not in used]


def find_header(lines: Sequence[Line], kinds: Mapping[str, Kind], file: str) -> Header:
    """The first line that has all the columns of a kind. Raises Refused if in any doubt."""
    for line, cells in lines:
        matches = kinds_of(cells, kinds)
        if len(matches) > 1:
            message = (
                f"The header fits {' and '.join(kind.name for kind in matches)} alike. "
                "Give each kind its own file or sheet, or remove the columns of the other."
            )
            raise Refused([Problem(message, file, line)])
        if matches:
            return _checked(matches[0], line, cells, file)
    raise Refused([_no_header(lines, kinds, file)])


def kinds_of(cells: Sequence[str], kinds: Mapping[str, Kind]) -> list[Kind]:
    """The kinds for which these cells would be a complete header."""
    written = {_plain(cell) for cell in cells}
    fits = [kind for kind in kinds.values() if not _missing(kind, written)]
    found = {kind: places_of(kind, cells).keys() for kind in fits}
    fits = [kind for kind in fits if not kind.one_of or found[kind] & set(kind.one_of)]
    return [kind for kind in fits if kind.telltales and found[kind] >= set(kind.telltales)] or fits


def places_of(kind: Kind, cells: Sequence[str]) -> dict[str, int]:
    spellings = _spellings(kind)
    plain = enumerate(map(_plain, cells))
    return {spellings[cell]: place for place, cell in plain if cell in spellings}


def likeness(lines: Iterable[Line], kinds: Mapping[str, Kind]) -> int:
    """The most headers that any one of the lines is known to hold."""
    known = {spelling for kind in kinds.values() for spelling in _spellings(kind)}
    return max((len(known.intersection(map(_plain, cells))) for _, cells in lines), default=0)


def _plain(header: str) -> str:
    header = unicodedata.normalize("NFKC", header[: limits.CELL_CHARACTERS]).lower()
    return _NOISE.sub("", header).replace("客様", "客さま").replace("メーター", "メータ")


@cache
def _spellings(kind: Kind) -> dict[str, str]:
    return {
        _plain(spelling): column.name
        for column in kind.columns
        for spelling in (column.name, *column.headers)
    }


def _missing(kind: Kind, written: set[str]) -> list[Column]:
    found = {name for spelling, name in _spellings(kind).items() if spelling in written}
    return [column for column in kind.columns if column.in_header and column.name not in found]


def _checked(kind: Kind, line: int, cells: list[str], file: str) -> Header:
    cells = list(cells)
    while not cells[-1].strip():
        cells.pop()
    spellings = _spellings(kind)
    places = places_of(kind, cells)
    absent = {spelling: name for spelling, name in spellings.items() if name not in places}
    problems = []
    for place, cell in enumerate(cells):
        name = spellings.get(_plain(cell))
        if name and places[name] != place:
            message = (
                f'Both this column and "{shown(cells[places[name]])}" would be read as {name}. '
                "Remove or rename one."
            )
        elif not name and (near := _near_miss(_plain(cell), absent)):
            message = (
                f"This header is close to {near}, which the file lacks. "
                f"Write {near}, or a clearly different name to have the column ignored."
            )
        else:
            continue
        problems.append(Problem(message, file, line, shown(cell)))
    if problems:
        raise Refused(problems)
    return Header(kind, line, RowFormat(kind.key, places, cells))


def _near_miss(header: str, spellings: dict[str, str]) -> str | None:
    # One wrong letter in four scores 0.75.
    cutoff = 0.75 if header.isascii() and len(header) <= 4 else 0.8
    near = get_close_matches(header, spellings, 1, cutoff)
    return spellings[near[0]] if near else None


def _no_header(lines: Sequence[Line], kinds: Mapping[str, Kind], file: str) -> Problem:
    if not any(cell.strip() for _, cells in lines for cell in cells):
        return Problem("This is empty. It needs a header line, with the rows below it.", file)

    def closeness(candidate: tuple[Line, Kind]) -> tuple[int, int]:
        (_, cells), kind = candidate
        return len(places_of(kind, cells)), -len(_missing(kind, set(map(_plain, cells))))

    (line, cells), kind = max(
        ((at, kind) for at in lines for kind in kinds.values()), key=closeness
    )
    value = shown(",".join(cells))
    if not places_of(kind, cells):
        message = (
            f"No header was found in the first {limits.HEADER_ROWS} lines. Start the table with "
            f"the column names of one of: {', '.join(kinds)}. Separate them with commas, tabs "
            "or semicolons."
        )
        return Problem(message, file, line, value=value)
    missing = _missing(kind, set(map(_plain, cells)))
    names = ", ".join(f"{column.name} ({column.japanese})" for column in missing)
    message = (
        f"The header fits no kind of file. The nearest is {kind.name}, which also needs: "
        f"{names}. Add or rename the columns."
    )
    return Problem(message, file, line, value=value)
