"""Workbook cells as text that remembers what Excel held, where that changes its meaning."""

_EXACT_DIGITS = 15


class NumberCell(str):
    __slots__ = ()


class DateCell(str):
    __slots__ = ()


class BrokenCell(str):
    """A cell whose value cannot be had. Its text is what to show in its place."""

    __slots__ = ()


FORMULA_ERROR = BrokenCell("#ERROR")
NOT_CALCULATED = BrokenCell("=…")
MERGED = BrokenCell("(merged)")

_CAUSES: dict[str, str] = {
    FORMULA_ERROR: "This cell shows a formula error, such as #N/A. Mend it or type the value.",
    NOT_CALCULATED: "This formula has no saved result. Open the workbook in Excel and save it.",
    MERGED: "This cell is merged with the one above. Unmerge it and give each row its own value.",
}


def check_cell(cell: str, column_type: str) -> None:
    """Raise ValueError where Excel has changed or withheld what the clerk typed."""
    if isinstance(cell, BrokenCell):
        raise ValueError(_CAUSES[cell])
    if isinstance(cell, DateCell) and column_type not in ("date", "month"):
        raise ValueError(
            "Excel holds this as a date or time. Change the column's format and enter it again."
        )
    if (
        isinstance(cell, NumberCell)
        and column_type == "id"
        and not (cell.replace("-", "").isdigit() and len(cell.lstrip("0")) <= _EXACT_DIGITS)
    ):
        raise ValueError(
            f"Excel holds this id as a number, which is exact only when whole and within "
            f"{_EXACT_DIGITS} digits. Format the column as text and enter the ids again."
        )
