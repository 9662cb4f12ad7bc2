"""Starting a layout from a file's own header, with a best guess at each column."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from domain.errors import Refused
from domain.events.layouts import FileLayout
from domain.messages import Message
from ledger.files import limits
from ledger.files.columns import Column, Kind
from ledger.files.disk import name_of, refusal, refusing_os_errors
from ledger.files.header import Heading, all_headings, first_fit
from ledger.files.kinds import KINDS, STATEMENTS
from ledger.files.layout_fitting import distinct_names
from ledger.files.matching import matches_of, sources_of
from ledger.files.parts import Part, Source
from ledger.files.reader import sheets_of
from ledger.files.records import no_such_kind
from ledger.files.sheets import Job, Sheet
from ledger.files.spellings import is_known, loose
from ledger.files.stacking import is_empty, is_wordy

# What the header of a column often holds, when it is none that we know.
_HINTS = {
    "account": "顧客|客|需要|契約|cust|acc|kokyaku|番号|コード|no$|id$|cd$|code",
    "reading": "針|指示|読|read|index|shishin",
    "amount": "額|金|円|amount|amt|gaku",
    "total": "請求|料金|額|total",
    "money_in": "入|預|credit|deposit",
    "tariff": "料金|プラン|メニュー|plan|tariff",
    "reference": "伝票|整理|受付|ref|slip",
    "holder": "名義",
    "kind": "区分|種別|kbn",
}
_KIND_HINTS = {
    "readings": "針|メータ|使用量|read|meter",
    "payments": "入金|入額|収納|領収|受領|支払|pay|paid",
    "contracts": "契約|プラン|料金|plan",
    "mandates": "口座|銀行|金融",
    "past_bills": "請求|未収",
    "statement": "残高|出額|出金|balance",
}


_SAMPLED_LINES, _SAMPLED_VALUES = 5000, 30

LAYOUT_KINDS = KINDS | STATEMENTS
"""The kinds that a layout can read."""


class Draft(NamedTuple):
    """A guessed layout, and under each header of its file the first different values."""

    layout: FileLayout
    samples: dict[str, list[str]]


class _Sample(NamedTuple):
    """A sheet's header, its parts if it is a usual one, and the values under each column."""

    lines: int
    heading: Heading
    parts: list[Part]
    values: list[list[str]]


def draft_layout(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    kind: str | None = None,
    name: str | None = None,
) -> FileLayout:
    """A layout for a file's first table, as `kind` or the likeliest. Raises Refused.

    Its columns are guesses for a clerk to check, and what has no guess is listed to be ignored.
    """
    return draft_with_samples(Path(path), encoding=encoding, kind=kind, name=name).layout


def draft_with_samples(
    path: Path, *, encoding: str | None = None, kind: str | None = None, name: str | None = None
) -> Draft:
    """As `draft_layout`, with the cells that the guesses rest on."""
    kinds = LAYOUT_KINDS
    if kind and kind not in kinds:
        raise refusal(path, no_such_kind(kinds))
    job = Job({kind: kinds[kind]} if kind else KINDS, lambda _: None, lambda _: None)
    with refusing_os_errors(path):
        sheets = [found for each in sheets_of(path, encoding, job) if (found := _sample(each, job))]
    if not sheets:
        raise refusal(
            path,
            Message(
                "no_header_to_draft_from",
                "No line of headers was found. Put the names of the columns above the rows.",
            ),
        )
    # A cover sheet has few lines.
    _, heading, parts, samples = max(sheets, key=lambda each: min(each.lines, 3))
    if not parts:
        guesses = [
            _guessed(each, heading.names, samples)
            for each in kinds.values()
            if kind in (None, each.name)
        ]
        parts = [max(guesses, key=lambda part: _likelihood(part, heading.names))]
    name = name_of(Path(name or path.stem))[:64]
    headers = {
        at: text
        for text, at in distinct_names(heading.names).items()
        if len(text) <= limits.CELL_CHARACTERS
    }
    cells = {text: [str(cell) for cell in samples[at]] for at, text in headers.items()}
    return Draft(_layout(name, parts, headers, samples), cells)


def _sample(sheet: Sheet, job: Job) -> _Sample | None:
    if not (heading := _heading_of(sheet)):
        return None
    if header := first_fit(sheet.head, job):
        heading = header.heading
    seen: list[dict[str, None]] = [{} for _ in heading.names]
    with suppress(Refused):  # the import tells of a broken line
        for _, cells in islice(sheet.lines_after(heading.last_line), _SAMPLED_LINES):
            for values, cell in zip(seen, cells, strict=False):
                if len(values) < _SAMPLED_VALUES and not is_empty(cell):
                    values[cell] = None
    parts = header.fit.parts if header else []
    return _Sample(len(sheet.head), heading, parts, list(map(list, seen)))


def _heading_of(sheet: Sheet) -> Heading | None:
    """The lines of words that name the most columns, which a title does not."""
    wordy = {line for line, cells in sheet.head if is_wordy(cells)}
    filled = {line: sum(not is_empty(cell) for cell in cells) for line, cells in sheet.head}

    def merit(heading: Heading) -> tuple[int, int, int]:
        named = len({name for name in heading.names if name.strip()})
        # A second row is part of the header only if it names a column that the first does not.
        return (
            named,
            heading.line - heading.last_line if filled[heading.last_line] >= named else 0,
            -heading.line,
        )

    found = [
        each
        for each in all_headings(sheet.head)
        if (each.line in wordy or sum(map(is_known, each.names)) > 1)
        and filled[each.line] > 1
        and len(each.names) <= limits.HEADER_COLUMNS
    ]
    return max(found, key=merit, default=None)


def _guessed(kind: Kind, names: Sequence[str], samples: list[list[str]]) -> Part:
    """The columns that the usual headers give, and for the rest one whose cells would do."""
    sources = sources_of(matches_of(kind, names), names)
    for column in kind.columns:
        if column.name in sources or not (column.in_header or column.name in _HINTS):
            continue
        taken = Part(kind, sources).places
        hints = _HINTS.get(column.name, "." if column.type in ("date", "month") else "(?!)")
        candidates = (
            place
            for hint in hints.split("|")
            for place, name in enumerate(names)
            if place not in taken
            and re.search(hint, loose(name))
            and not re.search("前|次|prev|last|^zen", loose(name))
            and (column.choices or _mostly_read(column, samples[place]))
        )
        if (place := next(candidates, None)) is not None:
            sources[column.name] = Source((place,))
    return Part(kind, sources)


def _mostly_read(column: Column, cells: list[str]) -> bool:
    return len(unreadable(column, cells)) * 2 < len(cells)


def unreadable(column: Column, cells: list[str]) -> list[str]:
    """Those of the cells that a column would refuse."""
    found = []
    for cell in cells:
        try:
            column.parse(cell)
        except ValueError:
            found.append(cell.strip()[:64])
    return found


def _likelihood(part: Part, names: Sequence[str]) -> int:
    hint = _KIND_HINTS.get(part.kind.name, "(?!)")
    hinted = sum(bool(re.search(hint, loose(name))) for name in names)
    return len(part.sources) + len(matches_of(part.kind, names)) + 2 * (hinted - len(part.missing))


def _layout(
    name: str, parts: list[Part], headers: dict[int, str], samples: list[list[str]]
) -> FileLayout:
    columns: dict[str, str] = {}
    codes, constants = {}, {}
    for part in parts:
        for column in part.kind.all_columns:
            if not (source := part.sources.get(column.name)):
                continue
            is_shared = len(parts) == 1 or column.name == "account"
            target = column.name if is_shared else f"{part.kind.name}.{column.name}"
            for place in filter(headers.__contains__, source.places):
                columns.setdefault(headers[place], target)
            if source.constant:
                constants[target] = source.constant
            # An unknown code stands for itself, and so is refused until the clerk has said more.
            elif column.choices and (unknown := unreadable(column, samples[source.places[0]])):
                codes[target] = {code: code for code in sorted(set(unknown))}
    return FileLayout(
        name=name,
        kinds=tuple(part.kind.name for part in parts),
        columns=columns,
        ignore=tuple(text for text in headers.values() if text not in columns),
        codes=codes,
        constants=constants,
    )
