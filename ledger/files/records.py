"""One row's cells into typed values, whether they come from a file, a form or a program."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, NamedTuple

from domain.errors import Problem, Refused, choose_from
from domain.messages import Message, joined, message_of, phrase, sentences
from ledger.files import limits
from ledger.files.bank_numbers import fit_bank_account, japan_post_doubts
from ledger.files.cells import check_cell
from ledger.files.columns import Column, Kind
from ledger.files.kinds import KINDS
from ledger.files.row import Row, RowFormat, label_of, shown
from ledger.files.text import is_blank

LEFT_OUT = phrase("The row was read without this cell.")


class Parsed(NamedTuple):
    """A row, with what refuses it and what is only doubtful in it, by column."""

    row: Row
    faults: dict[str, Message]
    doubts: dict[str, Message]


def parse_record(
    kind: str,
    fields: Mapping[str, object],
    *,
    file: str,
    line: int | None = None,
    warn: Callable[[Problem], None] | None = None,
    kinds: Mapping[str, Kind] = KINDS,
) -> Row:
    """A row from named fields, by the same rules as a file's. Raises Refused with every fault."""
    if kind not in kinds:
        raise Refused([Problem(no_such_kind(kinds), file, line, value=shown(kind))])
    columns = {column.name: column for column in kinds[kind].all_columns}
    cells = dict.fromkeys(columns, "")
    faults = {}
    for name, value in fields.items():
        try:
            if name not in columns:
                raise ValueError(_unknown_field(str(name), list(columns)))
            cells[name] = _as_text(value, columns[name])
        except ValueError as error:
            faults[str(name)] = message_of(error)
            cells[str(name)] = "" if isinstance(value, int | None) else str(value)
    format = RowFormat(kinds[kind].key, {name: at for at, name in enumerate(cells)}, ())
    blank = Row(kind, {}, file, line, list(cells.values()), format)
    row, more_faults, doubts = parse_cells(blank, kinds[kind], columns.values())
    if faults := more_faults | faults:
        raise Refused(row.problem(name, message) for name, message in faults.items())
    if warn:
        for name, message in doubts.items():
            warn(row.problem(name, message))
    return row


def no_such_kind(kinds: Iterable[str]) -> Message:
    """The refusal of a kind's name. These are typed as they are, so Japanese lists them so too."""
    return Message(
        "no_such_input_kind",
        "There is no such kind of input. Use one of: {kinds}.",
        kinds=joined(kinds),
    )


def parse_cells(row: Row, kind: Kind, columns: Iterable[Column]) -> Parsed:
    """Fills a row's values and checks from its cells."""
    faults, doubts = {}, {}
    checks: dict[str, Any] = {}
    checked = [each.name for each in kind.checks]
    for column in columns:
        name, cell = column.name, row.written(column.name)
        try:
            check_cell(cell, column.type)
            if column.required or not is_blank(cell):
                (checks if name in checked else row.values)[name] = column.parse(cell)
        except ValueError as error:
            if name in row.format.lenient:
                doubts[name] = sentences(message_of(error), LEFT_OUT)
            else:
                faults[name] = message_of(error)
    if kind.name == "readings" and not faults.keys() & {"kind", "reading"}:
        faults |= _reading_faults(row.values)
    elif kind.name == "mandates" and not faults.keys() & {
        "bank_code",
        "branch_code",
        "account_number",
    }:
        doubts |= japan_post_doubts(row.values)
        faults |= fit_bank_account(row.values)
    elif kind.name == "contacts" and not (row.values.keys() | faults.keys()) & set(kind.one_of):
        first = next(name for name in kind.one_of if name in row.format.places)
        faults[first] = Message(
            "all_cells_empty",
            "At least one of these is needed: {columns}. Fill one in.",
            columns=joined(map(label_of, kind.one_of)),
        )
    return Parsed(row._replace(checks=checks) if checks else row, faults, doubts)


def _reading_faults(values: dict[str, Any]) -> dict[str, Message]:
    estimated = values.get("kind") == "estimated"
    if estimated != ("reading" in values):
        return {}
    if estimated:
        return {
            "reading": Message(
                "estimate_with_reading",
                "An estimated row has no reading. Empty it, or change the kind.",
            )
        }
    return {
        "reading": Message(
            "empty_reading",
            "This is empty. Fill it in, or give the kind estimated if it was not read.",
        )
    }


def _as_text(value: object, column: Column) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        if column.type not in ("fact", "bool"):
            raise ValueError(
                Message(
                    "unexpected_bool", "True or false has no meaning here. Give the value itself."
                )
            )
        return "yes" if value else "no"
    if isinstance(value, int | Decimal):
        number = Decimal(value)
        if abs(number.adjusted()) > limits.ID_CHARACTERS:
            raise ValueError(
                Message("far_too_many_digits", "This number has far too many digits. Check it.")
            )
        return f"{number:f}"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float):
        raise ValueError(
            Message("inexact_float", 'A float is not exact. Give the number as text, as in "12.5".')
        )
    raise ValueError(
        Message(
            "unreadable_type",
            "A {type} cannot be read here. Give the value as text.",
            type=type(value).__name__,
        )
    )


def _unknown_field(name: str, known: list[str]) -> Message:
    near = get_close_matches(name, known, 1)
    return sentences(
        Message("no_such_field", "There is no such field."),
        choose_from(name, near) if near else None,
        phrase("The fields are: {fields}.", fields=joined(known)),
    )
