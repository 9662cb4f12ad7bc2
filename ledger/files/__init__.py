"""The one reader for every kind of input file. It knows nothing of a ledger's contents."""

from ledger.files.columns import Column, Kind
from ledger.files.dates import parse_date, parse_month
from ledger.files.encoding import read_text
from ledger.files.kinds import KINDS, THEIR_BILLS, template
from ledger.files.numbers import parse_decimal
from ledger.files.reader import read_rows
from ledger.files.records import parse_record
from ledger.files.row import Row
from ledger.files.text import parse_account
from ledger.files.titles import COLUMN_TITLES
from ledger.files.words import parse_class, parse_fact_value

__all__ = [
    "COLUMN_TITLES",
    "KINDS",
    "THEIR_BILLS",
    "Column",
    "Kind",
    "Row",
    "parse_account",
    "parse_class",
    "parse_date",
    "parse_decimal",
    "parse_fact_value",
    "parse_month",
    "parse_record",
    "read_rows",
    "read_text",
    "template",
]
