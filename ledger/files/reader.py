"""The way in for any input file: its content, not its name, tells the format."""

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from domain.errors import Problem, Refused
from ledger.files import limits
from ledger.files.columns import Kind
from ledger.files.delimited import read_delimited
from ledger.files.disk import check_file, refusal, refusing_os_errors
from ledger.files.kinds import KINDS
from ledger.files.row import Row
from ledger.files.table import Job

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_ZENGIN_HEADER = re.compile(rb"(\xef\xbb\xbf)?191[01]\d{10}")
_OTHER_MARKS = {
    b"%pdf": "a PDF document",
    b"\x1f\x8b": "compressed",
    b"<?xml": "XML",
    b"<html": "a web page",
    b"<!doctype": "a web page",
}


def read_rows(
    path: Path,
    *,
    encoding: str | None = None,
    refuse: Callable[[Problem], None],
    warn: Callable[[Problem], None],
    kinds: Mapping[str, Kind] = KINDS,
) -> Iterator[Row]:
    """Stream the good rows of a CSV file or workbook. Every fault goes to `refuse`."""
    job = Job(kinds, refuse, warn)
    try:
        with refusing_os_errors(path):
            check_file(path, limits.CSV_BYTES)
            with path.open("rb") as file:
                start = file.read(32)
            if start.startswith(_WORKBOOK_MARKS):
                # Imported here so that a run with only CSV files does not pay for it.
                from ledger.files.workbook import read_workbook

                yield from read_workbook(path, job)
            else:
                _check_not_foreign(path, start)
                yield from read_delimited(path, encoding, job)
    except Refused as refused:
        for problem in refused.problems:
            refuse(problem)


def _check_not_foreign(path: Path, start: bytes) -> None:
    if _ZENGIN_HEADER.match(start):
        raise refusal(path, "This is a bank's direct-debit file. Use `debit result FILE`.")
    for mark, what in _OTHER_MARKS.items():
        if start.lower().startswith(mark):
            raise refusal(path, f"This file is {what}. Give the table as CSV or as a workbook.")
