"""Workbook cells as text that remembers what Excel held, where that changes its meaning."""

from domain.messages import Message

_EXACT_DIGITS = 15


class NumberCell(str):
    """A cell that Excel holds as a number."""

    __slots__ = ()


class DateCell(str):
    """A cell that Excel holds as a date or a time."""

    __slots__ = ()


class BrokenCell(str):
    """A cell whose value cannot be had. Its text is what to show in its place."""

    __slots__ = ()


FORMULA_ERROR = BrokenCell("#ERROR")
NOT_CALCULATED = BrokenCell("=…")
MERGED = BrokenCell("(merged)")

_CAUSES: dict[str, Message] = {
    FORMULA_ERROR: Message(
        "formula_error", "This cell shows a formula error, such as #N/A. Mend it or type the value."
    ),
    NOT_CALCULATED: Message(
        "formula_not_calculated",
        "This formula has no saved result. Open the workbook in Excel and save it.",
    ),
    MERGED: Message(
        "merged_cell",
        "This cell is merged with the one above. Unmerge it and give each row its own value.",
    ),
}


def check_cell(cell: str, column_type: str) -> None:
    """Raise ValueError where Excel has changed or withheld what the clerk typed."""
    if isinstance(cell, BrokenCell):
        raise ValueError(_CAUSES[cell])
    if isinstance(cell, DateCell) and column_type not in ("date", "month"):
        raise ValueError(
            Message(
                "cell_is_date",
                "Excel holds this as a date or time. Change the column's format and enter it "
                "again.",
            )
        )
    if (
        isinstance(cell, NumberCell)
        and column_type == "id"
        and not (cell.replace("-", "").isdigit() and len(cell.lstrip("0")) <= _EXACT_DIGITS)
    ):
        raise ValueError(
            Message(
                "id_is_number",
                "Excel holds this id as a number, which is exact only when whole and within "
                "{digits} digits. Format the column as text and enter the ids again.",
                digits=_EXACT_DIGITS,
            )
        )
