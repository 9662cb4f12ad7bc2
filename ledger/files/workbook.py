"""Excel workbooks, with one kind a sheet."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from zipfile import ZipFile

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from domain.errors import Problem, Refused
from ledger.files import limits
from ledger.files.cells import FORMULA_ERROR, MERGED, NOT_CALCULATED, DateCell, NumberCell
from ledger.files.dates import parse_month
from ledger.files.disk import check_file, name_of, refusal
from ledger.files.header import Line, find_header, likeness
from ledger.files.row import Row, shown
from ledger.files.table import Job, Table
from ledger.files.xlsx import Package, Survey

_OLD_FORMAT = (
    "In an .xls workbook, cells with formula errors read as empty and zeros added by a number "
    "format are lost. Save it as .xlsx to have both seen."
)


def read_workbook(path: Path, job: Job) -> Iterator[Row]:
    check_file(path, limits.WORKBOOK_BYTES)
    with ExitStack() as stack:
        file = stack.enter_context(path.open("rb"))
        with _refusing_damage(path):
            is_zip = file.read(2) == b"PK"
            package = _package(path, stack.enter_context(ZipFile(path))) if is_zip else None
            file.seek(0)
            book = stack.enter_context(CalamineWorkbook.from_filelike(file))
        if not package:
            job.warn(Problem(_OLD_FORMAT, name_of(path)))
        tables = 0
        for about in book.sheets_metadata:
            name = f"{name_of(path)}[{shown(about.name)}]"
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            if about.visible != SheetVisibleEnum.Visible:
                job.warn(
                    Problem("This sheet is hidden, and was left out. Unhide it to use it.", name)
                )
                continue
            try:
                with _refusing_damage(path):
                    survey = package.survey(about.name) if package else Survey()
                    _check_extent(survey, name)
                    sheet = book.get_sheet_by_name(about.name)
                lines = _lines(path, sheet, survey)
                head = list(islice(lines, limits.HEADER_ROWS))
                if _is_table(head, job):
                    tables += 1
                    yield from _rows(name, head, lines, survey, job)
                elif head:
                    job.warn(Problem("This sheet has no known header, and was left out.", name))
            except Refused as refused:
                tables += 1
                for problem in refused.problems:
                    job.refuse(problem)
        if not tables:
            message = "No visible sheet has a header. Start a sheet with the column names of one of"
            raise refusal(path, f"{message}: {', '.join(job.kinds)}.")


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (Refused, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except PasswordError:
        raise refusal(path, "The workbook has a password. Save a copy without one.") from None
    # Damage shows as any of a dozen zip and XML errors, or as a Rust panic, which is no Exception.
    except BaseException as error:
        message = (
            f"This is not a workbook that can be read ({shown(str(error))}). "
            "Open it in Excel and save it again as .xlsx or CSV."
        )
        raise refusal(path, message) from None


def _package(path: Path, archive: ZipFile) -> Package:
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
        limit = f"{limits.UNPACKED_BYTES // limits.MEGABYTE:,} MB"
        raise refusal(path, f"The workbook unpacks to more than the limit of {limit}. Use CSV.")
    if "xl/workbook.xml" not in archive.namelist():
        message = "This is an archive or another program's document. Save it as .xlsx or CSV."
        raise refusal(path, message)
    # The sizes above are only claims until each part has been unpacked against its checksum.
    if damaged := archive.testzip():
        raise ValueError(f"{damaged} is damaged")
    return Package(archive)


def _check_extent(survey: Survey, name: str) -> None:
    if survey.height * survey.width > limits.SHEET_CELLS:
        message = (
            f"The sheet spans {survey.height:,} rows and {survey.width:,} columns, more than the "
            f"limit of {limits.SHEET_CELLS:,} cells. Delete stray cells, or save it as CSV."
        )
        raise Refused([Problem(message, name)])


def _is_table(head: list[Line], job: Job) -> bool:
    """Whether a sheet holds data, even under a wrong header, and is not just a cover or notes."""
    dated = sum(sum(map(bool, cells)) for _, cells in head if any(map(_is_dated, cells)))
    return dated > 2 or likeness(head, job.kinds) > 1


def _is_dated(cell: str) -> bool:
    with suppress(ValueError):
        return isinstance(cell, DateCell) or bool(parse_month(cell[:7].rstrip("/-")))
    return False


def _rows(
    name: str, head: list[Line], rest: Iterator[Line], survey: Survey, job: Job
) -> Iterator[Row]:
    header = find_header(head, job.kinds, name)
    above = [line for line in head if line[0] < header.line]
    hidden = []
    for row in Table(name, header, job).rows(above, chain(head[len(above) + 1 :], rest)):
        if row.line in survey.hidden_lines:
            hidden.append(row.line)
        yield row
    if hidden:
        message = f"Hidden rows were read too ({len(hidden):,}, from here). Delete any not meant."
        job.warn(Problem(message, name, hidden[0]))


def _lines(path: Path, sheet: CalamineSheet, survey: Survey) -> Iterator[Line]:
    """The lines that hold anything, each starting at column A."""
    if sheet.start is None:
        return
    with _refusing_damage(path):
        # Calamine starts at the first line, but at the first column in use.
        margin = [""] * sheet.start[1]
        merged = {
            (above + 2, left)
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()
            for above in range(top, min(bottom, sheet.total_height))
        }
        for line, values in enumerate(sheet.iter_rows(), 1):
            cells = [
                _cell(value, (line, column), survey)
                for column, value in enumerate([*margin, *values])
            ]
            cells += [""] * (survey.width - len(cells))
            if any(cells):
                yield (
                    line,
                    [
                        MERGED if not cell and (line, column) in merged else cell
                        for column, cell in enumerate(cells)
                    ],
                )


def _cell(value: object, place: tuple[int, int], survey: Survey) -> str:
    if place in survey.errors:
        return FORMULA_ERROR
    if place in survey.formulas and (value == "" or (survey.stale and _is_zero(value))):
        return NOT_CALCULATED
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, date | time | timedelta):
        return DateCell(value)
    # Excel shows 15 digits. What lies beyond them is the noise of binary fractions.
    number = f"{Decimal(f'{value:.15g}'):f}"
    code = survey.zero_formats.get(place)
    return NumberCell(_formatted(number, code) if code and number.isdigit() else number)


def _is_zero(value: object) -> bool:
    return value in (0, time())


def _formatted(number: str, code: str) -> str:
    """The number as a format such as 00000 or 000-0000 shows it."""
    digits = list(number.zfill(code.count("0")))
    tail = [digits.pop() if mark == "0" else mark for mark in reversed(code)]
    return "".join([*digits, *reversed(tail)])
