"""Reports as CSV and JSON, in UTF-8. Rows are written as they come, so memory stays flat."""

import codecs
import csv
import json
from collections.abc import Sequence
from decimal import Decimal
from typing import BinaryIO

from ledger.i18n.language import ENGLISH, Language
from ledger.output.plain_data import plain_data
from ledger.output.wording import Values, headers, worded
from projections.reports.definition import Column

# Japanese Excel starts a formula at the full-width signs too.
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")


def write_csv(
    file: BinaryIO, columns: Sequence[Column], rows: Values, language: Language, marked: bool
) -> None:
    """Writes CSV. Unless it is `marked` with a byte-order mark, Excel takes it for Shift_JIS."""
    if marked:
        file.write(codecs.BOM_UTF8)
    writer = csv.writer(codecs.getwriter("utf-8")(file))
    writer.writerow(headers(columns, language))
    writer.writerows(map(_cell, row) for row in worded(columns, rows, language))


def _cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(_FORMULA_SIGNS) else value
    if type(value) is bool:
        return "yes" if value else "no"
    return f"{value:f}" if type(value) is Decimal else value


def write_json(file: BinaryIO, columns: Sequence[Column], rows: Values) -> None:
    """Writes one JSON list, with a row on each line."""
    names = headers(columns, ENGLISH)
    encode = json.JSONEncoder(ensure_ascii=False, default=plain_data).encode
    before = "[\n"
    for row in rows:
        file.write(f"{before}  {encode(dict(zip(names, row, strict=True)))}".encode())
        before = ",\n"
    file.write(b"[]\n" if before == "[\n" else b"\n]\n")
