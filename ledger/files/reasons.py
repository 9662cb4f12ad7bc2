"""The column of reasons in a file of rejected rows, and the guard on that file's cells."""

import re
from collections.abc import Iterator

from ledger.files.row import Line
from ledger.files.sheets import Sheet

REASONS_HEADERS = {"en": "import_problems", "ja": "取込エラーの理由"}
# Japanese Excel starts a formula at the full-width signs too. A bare number or dash is none.
_FORMULA = re.compile(r"'*(?!-[\d,.]*\Z)\s*[=+\-@＝＋－＠]")


def guarded(cell: str) -> str:
    """A cell that no spreadsheet takes for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def without_reasons(sheet: Sheet) -> Sheet:
    """A table of rejected rows as it was before they were written out. Any other is unchanged."""
    found = (
        place
        for _, cells in sheet.head[:1]
        for place, cell in enumerate(cells)
        if cell.strip() in REASONS_HEADERS.values()
    )
    if (place := next(found, None)) is None:
        return sheet

    def restored(line: Line) -> Line:
        cells = line[1][:place] + line[1][place + 1 :]
        return line[0], [c[1:] if c[:1] == "'" and _FORMULA.match(c) else c for c in cells]

    def lines_after(last: int) -> Iterator[Line]:
        return map(restored, sheet.lines_after(last))

    return sheet._replace(head=[restored(line) for line in sheet.head], lines_after=lines_after)
