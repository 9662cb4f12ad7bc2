"""Finding a table's header, and from it the kinds of input that the table holds."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from domain.errors import Problem, Refused
from domain.messages import Message, Name, joined, sentences, term
from ledger.files import limits
from ledger.files.columns import Kind
from ledger.files.kinds import ALL_KINDS, STATEMENTS
from ledger.files.layout_fitting import fit_layout, fit_saved, header_key, lacking
from ledger.files.matching import Matches, matches_of
from ledger.files.recognition import START_A_LAYOUT, Fit, recognise
from ledger.files.row import Line, shown
from ledger.files.sheets import Job
from ledger.files.spellings import is_known
from ledger.files.stacking import are_notes, is_empty, is_wordy, stacked, with_notes

UNKNOWN_HEADER_CODES = (
    "no_header",
    "unknown_header",
    "no_sheet_with_header",
    "header_fits_several_kinds",
)
"""The codes of the refusals that a layout can mend."""
USE_TRANSFERS_IMPORT = Message(
    "is_a_bank_statement",
    "This is a bank's statement or transfer notice. Use `transfers import FILE`.",
)
_OTHER_KINDS = {"statement": term("file", "statement"), "bills": term("file", "bills")}


class Heading(NamedTuple):
    """Lines that may be a header, as one row of names."""

    line: int
    last_line: int
    names: list[str]


class Header(NamedTuple):
    """A table's header, and how the lines below it are read."""

    heading: Heading
    fit: Fit


def find_header(lines: Sequence[Line], job: Job, file: str) -> Header:
    """The first lines that have all the columns of a kind. Raises Refused if in any doubt."""
    header = first_fit(lines, job)
    if not header:
        raise Refused([_no_header(lines, job, file)])
    (line, _, names), faults = header.heading, header.fit.faults
    if faults:
        raise Refused(
            Problem(message, file, line, None if place is None else shown(names[place]))
            for place, message in faults
        )
    return header


def first_fit(lines: Sequence[Line], job: Job) -> Header | None:
    """The first header that fits, even if it has faults."""
    for at in range(len(lines)):
        single, double = headings_at(lines, at)
        alone = fit_of(single.names, job)
        if double and (both := fit_of(double.names, job)):
            below = None if alone else fit_of(lines[at + 1][1], job)
            is_title = below and (not below.faults or both.faults)
            is_units = alone and not alone.faults and are_notes(lines[at + 1][1])
            if not (is_title or is_units):
                return Header(double, both)
        if alone:
            return Header(single, alone)
    return None


def headings_at(lines: Sequence[Line], at: int) -> tuple[Heading, Heading | None]:
    """The line at this index as a header: alone, and with the next if both are only words."""
    number, cells = lines[at]

    def heading(names: list[str], last: int) -> Heading:
        if last + 1 < len(lines) and are_notes(lines[last + 1][1]):
            names, last = with_notes(names, lines[last + 1][1]), last + 1
        while names and not names[-1].strip():
            names = names[:-1]
        return Heading(number, lines[last][0], names)

    following = lines[at + 1][1] if at + 1 < len(lines) else []
    is_double = (
        sum(not is_empty(cell) for cell in cells) > 1 and is_wordy(cells) and is_wordy(following)
    )
    return heading(cells, at), heading(stacked(cells, following), at + 1) if is_double else None


def all_headings(lines: Sequence[Line]) -> Iterator[Heading]:
    """Everything among these lines that could be their header."""
    for at in range(len(lines)):
        yield from filter(None, headings_at(lines, at))


def fit_of(names: Sequence[str], job: Job) -> Fit | None:
    """How these names are read: by the job's layout, a saved one, or the usual spellings."""
    if len(names) > limits.HEADER_COLUMNS:
        return None
    if job.layout:
        return fit_layout(job.layout, names, job.kinds)
    usual = recognise(names, job.kinds) if any(map(is_known, names)) else None
    return fit_saved(job.saved, names, job.kinds, usual) if job.saved else usual


def likeness(lines: Iterable[Line], job: Job) -> int:
    """The most headers that any one of the lines is known to hold."""
    layouts = [job.layout] if job.layout else job.saved
    named = {header_key(name) for layout in layouts for name in layout.needed_headers}

    def known(cells: list[str]) -> int:
        distinct = set(cells[: limits.HEADER_COLUMNS])
        return sum(is_known(cell) or header_key(cell) in named for cell in distinct)

    return max((known(cells) for _, cells in lines), default=0)


def nearest_kind(headings: Iterable[Heading], kinds: Iterable[Kind]) -> tuple[Heading, Kind]:
    """The heading and the kind that have the most in common."""

    def closeness(candidate: tuple[Heading, Kind]) -> tuple[int, int, int]:
        heading, kind = candidate
        found = matches_of(kind, heading.names[: limits.HEADER_COLUMNS])
        needed = [each.name in found for each in kind.columns if each.in_header]
        return sum(needed) + len(found), -needed.count(False), heading.line - heading.last_line

    choices = list(kinds)
    return max(((heading, kind) for heading in headings for kind in choices), key=closeness)


def _no_header(lines: Sequence[Line], job: Job, file: str) -> Problem:
    if not any(cell.strip() for _, cells in lines for cell in cells):
        return Problem(
            Message(
                "empty_table", "This is empty. It needs a header line, with the rows below it."
            ),
            file,
        )
    if layout := job.layout:
        gaps = [(each, lacking(layout, each.names, job.kinds)) for each in all_headings(lines)]
        heading, absent = max(
            gaps, key=lambda gap: (likeness([(0, gap[0].names)], job), -len(gap[1]))
        )
        message = Message(
            "layout_does_not_fit",
            "The header does not fit the layout {name}, which also needs: {columns}. Check the "
            "file, or change the layout.",
            name=layout.name,
            columns=joined(absent),
        )
        return Problem(message, file, heading.line, value=shown(",".join(heading.names)))
    if _is_statement(lines, job):
        return Problem(USE_TRANSFERS_IMPORT, file)
    (line, _, names), kind = nearest_kind(all_headings(lines), job.kinds.values())
    found = matches_of(kind, names[: limits.HEADER_COLUMNS])
    if not found:
        message = Message(
            "no_header",
            "No header was found in the first {lines} lines. Start the table with the column "
            "names of one of: {kinds}. Separate them with commas, tabs or semicolons.",
            lines=limits.HEADER_ROWS,
            kinds=kind_names(job.kinds),
        )
    else:
        message = Message(
            "unknown_header",
            "The header fits no kind of file. The nearest is {kind}, which also needs: {columns}. "
            "Add or rename the columns.",
            kind=kind_names([kind.name]),
            columns=_needed(kind, found, names),
        )
    return Problem(sentences(message, START_A_LAYOUT), file, line, value=shown(",".join(names)))


def _is_statement(lines: Sequence[Line], job: Job) -> bool:
    """Whether lines that fit none of the job's kinds are a bank's, which names no customer."""
    found = first_fit(lines, job._replace(kinds=STATEMENTS))
    if not found or found.fit.layout:
        return bool(found)
    return "account" not in matches_of(ALL_KINDS["payments"], found.heading.names)


def _needed(kind: Kind, found: Matches, names: Sequence[str]) -> Message:
    """The columns that a header lacks; or else those that it names too vaguely to tell the kind."""
    needed = [each for each in kind.columns if each.in_header]
    columns = (
        [each for each in needed if each.name not in found]
        or [
            each
            for each in kind.columns
            if each.name in kind.one_of and found.keys().isdisjoint(kind.one_of)
        ]
        or [
            each
            for each in needed
            if names[found[each.name][0].place] not in (each.name, each.headers[0])
        ]
        or needed
    )
    return joined(
        joined([each.headers[0]]).as_issued(f"{each.name} ({each.headers[0]})") for each in columns
    )


def kind_names(kinds: Iterable[str]) -> Message:
    """Kinds of file, as a list within a message."""
    return joined(map(kind_title, kinds))


def kind_title(kind: str) -> str:
    """A kind of file, whether or not it is a kind of input."""
    return _OTHER_KINDS.get(kind) or Name("kind", kind)
