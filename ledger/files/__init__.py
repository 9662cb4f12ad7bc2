"""The one reader for every kind of input file. It knows nothing of a ledger's contents."""

from ledger.files.columns import Column, Kind
from ledger.files.dates import parse_date, parse_month
from ledger.files.encoding import read_text
from ledger.files.header import UNKNOWN_HEADER_CODES
from ledger.files.kinds import KINDS, STATEMENTS, THEIR_BILLS, template
from ledger.files.layout_checks import layout_faults
from ledger.files.layout_drafts import draft_layout
from ledger.files.layout_files import layout_toml, read_layout
from ledger.files.numbers import parse_decimal
from ledger.files.reader import read_rows
from ledger.files.records import parse_record
from ledger.files.rejected import faulty_lines, write_rejected
from ledger.files.row import Row, RowProblem
from ledger.files.text import parse_account
from ledger.files.titles import COLUMN_TITLES
from ledger.files.words import parse_class, parse_fact_value

__all__ = [
    "COLUMN_TITLES",
    "KINDS",
    "STATEMENTS",
    "THEIR_BILLS",
    "UNKNOWN_HEADER_CODES",
    "Column",
    "Kind",
    "Row",
    "RowProblem",
    "draft_layout",
    "faulty_lines",
    "layout_faults",
    "layout_toml",
    "parse_account",
    "parse_class",
    "parse_date",
    "parse_decimal",
    "parse_fact_value",
    "parse_month",
    "parse_record",
    "read_layout",
    "read_rows",
    "read_text",
    "template",
    "write_rejected",
]
