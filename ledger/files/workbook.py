"""Excel workbooks, with one table a sheet."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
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
from domain.messages import Message, phrase
from ledger.files import limits
from ledger.files.cells import FORMULA_ERROR, MERGED, NOT_CALCULATED, DateCell, NumberCell
from ledger.files.disk import check_file, name_of, refusal
from ledger.files.row import Line, shown
from ledger.files.sheets import Job, Sheet
from ledger.files.xlsx import DESCRIPTIONS, Package, Survey

_OLD_FORMAT = Message(
    "old_workbook_format",
    "In an .xls workbook, cells with formula errors read as empty and zeros added by a number "
    "format are lost. Save it as .xlsx to have both seen.",
)


def workbook_sheets(path: Path, job: Job) -> Iterator[Sheet]:
    """Each visible sheet in turn. Raises Refused for a workbook that is damaged or past a limit."""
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
        spare_cells = limits.EMPTY_CELLS
        for about in book.sheets_metadata:
            name = f"{name_of(path)}[{shown(about.name)}]"
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            if about.visible != SheetVisibleEnum.Visible:
                job.warn(
                    Problem(
                        Message(
                            "hidden_sheet",
                            "This sheet is hidden, and was left out. Unhide it to use it.",
                        ),
                        name,
                    )
                )
                continue
            with _refusing_damage(path):
                survey = package.survey(about.name) if package else Survey()
                spare_cells += (
                    limits.EMPTY_CELLS_EACH * survey.filled - survey.height * survey.width
                )
                _check_size(survey, spare_cells, name)
                lines = _lines(path, book.get_sheet_by_name(about.name), survey)
            yield _sheet(name, lines, survey)


def _sheet(name: str, lines: Iterator[Line], survey: Survey) -> Sheet:
    head = list(islice(lines, limits.HEADER_ROWS))

    def lines_after(last: int) -> Iterator[Line]:
        return chain((line for line in head if line[0] > last), lines)

    return Sheet(name, head, lines_after, None, survey.hidden_lines)


def _check_size(survey: Survey, spare_cells: int, name: str) -> None:
    if survey.height * survey.width > limits.SHEET_CELLS:
        message = Message(
            "sheet_too_large",
            "The sheet spans {rows:,} rows and {columns:,} columns, more than the limit of "
            "{limit:,} cells. Delete stray cells, or save it as CSV.",
            rows=survey.height,
            columns=survey.width,
            limit=limits.SHEET_CELLS,
        )
    elif spare_cells < 0:
        message = Message(
            "sheet_too_sparse",
            "The sheet spans {rows:,} rows and {columns:,} columns, nearly all of them empty. "
            "Delete stray cells, even those that hold only a space, or save it as CSV.",
            rows=survey.height,
            columns=survey.width,
        )
    elif survey.shared_characters > limits.SHARED_TEXT_CHARACTERS:
        message = Message(
            "sheet_repeats_long_text",
            "The sheet repeats long texts beyond the limit of {limit:,} characters. Delete their "
            "column, or save it as CSV.",
            limit=limits.SHARED_TEXT_CHARACTERS,
        )
    else:
        return
    raise Refused([Problem(message, name)])


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (Refused, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except PasswordError:
        raise refusal(
            path,
            Message(
                "workbook_has_password", "The workbook has a password. Save a copy without one."
            ),
        ) from None
    # Damage shows as any of a dozen zip and XML errors, or as a Rust panic, which is no Exception.
    except BaseException as error:
        cause = phrase("it is damaged").as_issued(shown(str(error)))
        message = Message(
            "damaged_workbook",
            "This is not a workbook that can be read ({cause}). Open it in Excel and save it "
            "again as .xlsx or CSV.",
            cause=cause,
        )
        raise refusal(path, message) from None


def _package(path: Path, archive: ZipFile) -> Package:
    in_proportion = max(limits.SMALL_UNPACKED_BYTES, limits.PACKING_RATIO * path.stat().st_size)
    limit = min(limits.UNPACKED_BYTES, in_proportion)
    if sum(part.file_size for part in archive.infolist()) > limit:
        raise refusal(
            path,
            Message(
                "workbook_unpacks_too_large",
                "The workbook unpacks to more than the limit of {limit:,} MB. Use CSV.",
                limit=limit // limits.MEGABYTE,
            ),
        )
    for part in archive.infolist():
        if part.filename.lower() in DESCRIPTIONS and part.file_size > limits.DESCRIPTION_BYTES:
            raise refusal(
                path,
                Message(
                    "workbook_styles_too_large",
                    "The workbook's styles or names are larger than the limit of {limit} MB. "
                    "Paste the values into a new workbook, or use CSV.",
                    limit=limits.DESCRIPTION_BYTES // limits.MEGABYTE,
                ),
            )
    if "xl/workbook.xml" not in archive.namelist():
        message = Message(
            "not_a_workbook",
            "This is an archive or another program's document. Save it as .xlsx or CSV.",
        )
        raise refusal(path, message)
    # The sizes above are only claims until each part has been unpacked against its checksum.
    if damaged := archive.testzip():
        raise ValueError(f"{damaged} is damaged")
    return Package(archive)


def _lines(path: Path, sheet: CalamineSheet, survey: Survey) -> Iterator[Line]:
    """The lines that hold anything, each starting at column A."""
    if sheet.start is None:
        return
    with _refusing_damage(path):
        # Calamine starts at the first line, but at the first column in use.
        margin = [""] * sheet.start[1]
        merges = sorted(sheet.merged_cell_ranges or (), reverse=True)
        merged_down_to: dict[int, int] = {}
        unseen = {line for line, _ in chain(survey.errors, survey.formulas)}
        for line, values in enumerate(sheet.iter_rows(), 1):
            if values.count("") == len(values) and line not in unseen:
                continue
            while merges and merges[-1][0][0] + 1 < line:
                (_, left), (bottom, _) = merges.pop()
                merged_down_to[left] = bottom + 1
            cells = [
                _cell(value, (line, column), survey)
                or (MERGED if merged_down_to.get(column, 0) >= line else "")
                for column, value in enumerate([*margin, *values])
            ]
            yield line, cells + [""] * (survey.width - len(cells))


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
