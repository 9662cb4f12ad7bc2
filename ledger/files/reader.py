"""The way in for any input file: its content, not its name, tells the format."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from domain.errors import Problem, Refused
from domain.events.layouts import STATEMENT, FileLayout
from domain.messages import Message, phrase, sentences
from ledger.files import limits
from ledger.files.cells import DateCell
from ledger.files.columns import Kind
from ledger.files.dates import parse_month
from ledger.files.delimited import delimited_sheets
from ledger.files.disk import check_file, refusal, refusing_os_errors
from ledger.files.header import USE_TRANSFERS_IMPORT, find_header, first_fit, kind_names
from ledger.files.kinds import KINDS
from ledger.files.layout_checks import layout_faults
from ledger.files.parts import lenient_columns
from ledger.files.reasons import without_reasons
from ledger.files.recognition import START_A_LAYOUT
from ledger.files.row import Row
from ledger.files.sheets import Job, Sheet
from ledger.files.spellings import certain_spellings, plain
from ledger.files.table import Table

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DEBIT_FILE = re.compile(rb"191[01]\d{10}")
_ZENGIN_STATEMENT = re.compile(rb"10[13][01]\d{18}")
_OTHER_MARKS = {
    b"%pdf": phrase("a PDF document"),
    b"\x1f\x8b": phrase("compressed"),
    b"<?xml": phrase("XML"),
    b"<html": phrase("a web page"),
    b"<!doctype": phrase("a web page"),
}


def read_rows(
    path: Path,
    *,
    encoding: str | None = None,
    refuse: Callable[[Problem], None],
    warn: Callable[[Problem], None],
    kinds: Mapping[str, Kind] = KINDS,
    layout: FileLayout | None = None,
    saved: Sequence[FileLayout] = (),
    skip: Collection[tuple[str, int]] = (),
    read_by: Callable[[str], object] | None = None,
) -> Iterator[Row]:
    """Streams the good rows of a CSV file or workbook. Every fault goes to `refuse`.

    The file is read by `layout`, or else by the one of `saved` that names its headers, or else by
    the usual headers. The lines in `skip`, each a problem's file and line, are left out in silence.
    A fault that is a `RowProblem` concerns one line; any other concerns the whole file.
    `read_by` is told the name of each layout that is used.
    """
    job = Job(kinds, refuse, warn, layout, saved, skip, read_by)
    try:
        if layout and layout.is_statement and STATEMENT not in kinds:
            raise refusal(path, USE_TRANSFERS_IMPORT)
        if layout and (faults := layout_faults(layout, kinds)):
            raise Refused(Problem(fault, layout.name) for fault in faults)
        with refusing_os_errors(path):
            for sheet in tables_of(path, encoding, job):
                yield from _rows(sheet, job)
    except Refused as refused:
        for problem in refused.problems:
            refuse(problem)


def _rows(sheet: Sheet, job: Job) -> Iterator[Row]:
    try:
        header = find_header(sheet.head, job, sheet.name)
        if job.read_by and header.fit.layout:
            job.read_by(header.fit.layout.name)
        rows = Table(sheet, header, job).rows(sheet.lines_after(header.heading.last_line))
        yield from _warning_of_hidden(rows, sheet, job) if sheet.hidden_lines else rows
    except Refused as refused:
        for problem in refused.problems:
            job.refuse(problem)


def _warning_of_hidden(rows: Iterator[Row], sheet: Sheet, job: Job) -> Iterator[Row]:
    hidden = set()
    for row in rows:
        if row.line and row.line in sheet.hidden_lines:
            hidden.add(row.line)
        yield row
    if hidden:
        message = Message(
            "hidden_rows",
            "Hidden rows were read too ({count:,}, from here). Delete any not meant.",
            count=len(hidden),
        )
        job.warn(Problem(message, sheet.name, min(hidden)))


def sheets_of(path: Path, encoding: str | None, job: Job) -> Iterator[Sheet]:
    """A CSV file, or every visible sheet of a workbook. Raises Refused or OSError."""
    check_file(path, limits.CSV_BYTES)
    with path.open("rb") as file:
        start = file.read(128)
    if start.startswith(_WORKBOOK_MARKS):
        # Imported here so that a run with only CSV files does not pay for it.
        from ledger.files.workbook import workbook_sheets

        sheets = workbook_sheets(path, job)
    else:
        _check_not_foreign(path, start)
        sheets = delimited_sheets(path, encoding, job)
    for sheet in sheets:
        yield without_reasons(sheet)


def tables_of(path: Path, encoding: str | None, job: Job) -> Iterator[Sheet]:
    """As `sheets_of`, without a workbook's cover or notes."""
    found = False
    for sheet in sheets_of(path, encoding, job):
        if sheet.delimiter or _is_table(sheet, job):
            found = True
            yield sheet
        elif sheet.head:
            job.warn(
                Problem(
                    Message(
                        "sheet_without_header", "This sheet has no known header, and was left out."
                    ),
                    sheet.name,
                )
            )
    if not found:
        message = Message(
            "no_sheet_with_header",
            "No visible sheet has a header. Start a sheet with the column names of one of: "
            "{kinds}.",
            kinds=kind_names(job.kinds),
        )
        raise refusal(path, sentences(message, START_A_LAYOUT))


def _is_table(sheet: Sheet, job: Job) -> bool:
    """Whether a sheet holds data, even under a wrong header, and is not just a cover or notes."""
    if sum(sum(map(bool, cells)) for _, cells in sheet.head if any(map(_is_dated, cells))) > 2:
        return True
    known = {
        spelling
        for kind in job.kinds.values()
        for spelling, column in certain_spellings(kind).items()
        if kind.telltales and column not in lenient_columns(kind)
    }
    has_headers = any(len(known.intersection(map(plain, cells))) > 1 for _, cells in sheet.head)
    return has_headers or first_fit(sheet.head, job) is not None


def _is_dated(cell: str) -> bool:
    with suppress(ValueError):
        return isinstance(cell, DateCell) or bool(parse_month(cell[:7].rstrip("/-")))
    return False


def is_zengin_statement(start: bytes) -> bool:
    """Whether a file that starts so is a Zengin 01 or 03, in whatever encoding a PC saved it."""
    return bool(_ZENGIN_STATEMENT.match(_as_ascii(start)))


def _as_ascii(start: bytes) -> bytes:
    return start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n")


def _check_not_foreign(path: Path, start: bytes) -> None:
    if _DEBIT_FILE.match(_as_ascii(start)):
        raise refusal(
            path,
            Message(
                "is_a_debit_file", "This is a bank's direct-debit file. Use `debit result FILE`."
            ),
        )
    if is_zengin_statement(start):
        raise refusal(path, USE_TRANSFERS_IMPORT)
    for mark, what in _OTHER_MARKS.items():
        if start.lower().startswith(mark):
            raise refusal(
                path,
                Message(
                    "not_a_table",
                    "This file is {what}. Give the table as CSV or as a workbook.",
                    what=what,
                ),
            )
