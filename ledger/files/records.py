"""One row's cells into typed values, whether they come from a file, a form or a program."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

from domain.errors import Problem, Refused
from ledger.files import limits
from ledger.files.cells import check_cell
from ledger.files.columns import Column
from ledger.files.kinds import KINDS
from ledger.files.row import Row, RowFormat, shown
from ledger.files.text import is_blank


def parse_record(
    kind: str, fields: Mapping[str, object], *, file: str, line: int | None = None
) -> Row:
    """A row from named fields, by the same rules as a file's. Raises Refused with every fault."""
    if kind not in KINDS:
        message = f"There is no such kind of input. Use one of: {', '.join(KINDS)}."
        raise Refused([Problem(message, file, line, value=shown(kind))])
    columns = {column.name: column for column in KINDS[kind].columns}
    cells = dict.fromkeys(columns, "")
    faults = {}
    for name, value in fields.items():
        try:
            if name not in columns:
                raise ValueError(_unknown_field(str(name), list(columns)))
            cells[name] = _as_text(value, columns[name])
        except ValueError as error:
            faults[name] = str(error)
            cells[name] = "" if isinstance(value, int | None) else str(value)
    places = {name: place for place, name in enumerate(cells)}
    layout = RowFormat(KINDS[kind].key, places, [str(name) for name in cells])
    row = Row(kind, {}, file, line, list(cells.values()), layout)
    faults = fill_values(row, columns.values()) | faults
    if faults:
        raise Refused(row.problem(name, message) for name, message in faults.items())
    return row


def fill_values(row: Row, columns: Iterable[Column]) -> dict[str, str]:
    """Parse each cell into `row.values`, and return what is wrong, by column."""
    faults = {}
    for column in columns:
        cell = row.cells[row.format.places[column.name]]
        try:
            check_cell(cell, column.type)
            if column.required or not is_blank(cell):
                row.values[column.name] = column.parse(cell)
        except ValueError as error:
            faults[column.name] = str(error)
    if (
        row.kind == "contacts"
        and not faults
        and row.values.keys() <= {"account", "since", "replaces"}
    ):
        faults["postcode"] = "A contact needs at least one detail. Fill one in."
    if row.kind == "readings" and not faults.keys() & {"kind", "reading"}:
        faults |= reading_faults(row.values)
    return faults


def reading_faults(values: dict[str, Any]) -> dict[str, str]:
    estimated = values.get("kind") == "estimated"
    if estimated != ("reading" in values):
        return {}
    if estimated:
        return {"reading": "An estimated row has no reading. Empty it, or change the kind."}
    return {"reading": "This is empty. Fill it in, or give the kind estimated if it was not read."}


def _as_text(value: object, column: Column) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        if column.type not in ("fact", "bool"):
            raise ValueError("True or false has no meaning here. Give the value itself.")
        return "yes" if value else "no"
    if isinstance(value, int | Decimal):
        number = Decimal(value)
        if abs(number.adjusted()) > limits.ID_CHARACTERS:
            raise ValueError("This number has far too many digits. Check it.")
        return f"{number:f}"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float):
        raise ValueError('A float is not exact. Give the number as text, as in "12.5".')
    raise ValueError(f"A {type(value).__name__} cannot be read here. Give the value as text.")


def _unknown_field(name: str, known: list[str]) -> str:
    near = get_close_matches(name, known, 1)
    hint = f" Did you mean {near[0]}?" if near else ""
    return f"There is no such field.{hint} The fields are: {', '.join(known)}."
