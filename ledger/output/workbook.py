"""Excel workbooks. Every cell is written by its type, so text is never read as a formula."""

from collections.abc import Sequence
from datetime import date
from itertools import chain, count, islice
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

from rich.cells import cell_len
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from ledger.i18n.language import Language
from ledger.output.wording import Values, headers, worded
from projections.reports.definition import Column, Report

# Excel's limit, less the header. A longer report goes on to further sheets.
ROWS_A_SHEET = 1_048_575
_MEASURED_ROWS, _WIDEST = 200, 60
_NUMBER_FORMATS = {"yen": "#,##0", "count": "#,##0", "date": "yyyy-mm-dd", "decimal": "General"}


def write_workbook(
    file: BinaryIO,
    report: Report,
    rows: Values,
    language: Language,
    rows_a_sheet: int = ROWS_A_SHEET,
) -> None:
    """Writes a report as a workbook, row by row, with a filter on its header."""
    columns, title = report.columns, language(report.title) if language.japanese else report.name
    left = iter(worded(columns, rows, language))
    with TemporaryDirectory() as folder:
        workbook = Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        first = list(islice(left, min(_MEASURED_ROWS, rows_a_sheet)))
        for sheet_number in count(1):
            sheet = workbook.add_worksheet(
                title if sheet_number == 1 else f"{title} ({sheet_number})"
            )
            _lay_out(workbook, sheet, columns, headers(columns, language), first)
            line = 0
            for line, row in enumerate(islice(chain(first, left), rows_a_sheet), 1):
                for place, value in enumerate(row):
                    _write(sheet, line, place, value)
            sheet.autofilter(0, 0, line, len(columns) - 1)
            if not (first := list(islice(left, min(_MEASURED_ROWS, rows_a_sheet)))):
                break
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, which callers know how to tell


def _lay_out(
    workbook: Any,
    sheet: Any,
    columns: Sequence[Column],
    names: list[str],
    rows: list[Sequence[Any]],
) -> None:
    """Writes the header, and gives each column the width and format that its cells take."""
    heading = workbook.add_format({"bold": True, "bottom": 1})
    for place, (column, name) in enumerate(zip(columns, names, strict=True)):
        width = max(cell_len(str(text)) for text in [name, *(row[place] for row in rows)])
        # A number that is wider than its column shows as ####, and later rows may be larger.
        width = max(width, 11) if column.type == "yen" else width
        style = workbook.add_format({"num_format": _NUMBER_FORMATS.get(column.type, "@")})
        sheet.set_column(place, place, min(width + 4, _WIDEST), style)
        sheet.write_string(0, place, name, heading)
    sheet.freeze_panes(1, 0)


def _write(sheet: Any, line: int, place: int, value: Any) -> None:
    if isinstance(value, bool):
        sheet.write_string(line, place, "yes" if value else "no")
    elif isinstance(value, str):
        if value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for its own markup, and copy it in unescaped.
            sheet.write_rich_string(line, place, value[:1], value[1:2], value[2:])
        else:
            sheet.write_string(line, place, value)
    elif isinstance(value, date):
        sheet.write_datetime(line, place, value)
    elif value is not None:
        sheet.write_number(line, place, value)
