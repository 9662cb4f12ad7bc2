"""Reading the bank's result file, also after a PC has saved it again. It knows no ledger."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from domain.account.debits import DEBITED, FAILURES
from domain.errors import Refused
from ledger.bank.layout import DATA, END, HEADER, RECORD_BYTES, TRAILER, Record
from ledger.files.disk import check_file, refusal, refusing_os_errors
from ledger.files.limits import MEGABYTE

MOST_BYTES = 256 * MEGABYTE
_AGAIN = "Fetch the file from the bank again, and do not edit it."
# Besides spaces: the end-of-file mark of DOS, and the zeros that fill a transfer's last block.
_PADDING = " \t\r\n\x1a\x00"
_UTF8_KANA = re.compile(rb"\xef[\xbd\xbe]")


class Outcome(NamedTuple):
    line: int
    customer_number: str
    amount: int
    result: str


@dataclass(slots=True)
class Answer:
    """From one header to its trailer. Some banks list only the failures, and count the rest."""

    line: int
    collector_code: str
    month_and_day: str
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    count: int = 0
    total: int = 0


def read_result(path: Path) -> list[Answer]:
    with refusing_os_errors(path):
        check_file(path, MOST_BYTES)
        data = path.read_bytes()
    if data.startswith(HEADER.mark.encode("cp037")):
        raise refusal(path, "This file is in EBCDIC. Ask the bank for it in JIS (コード区分 0).")
    text = _decode(data).rstrip(_PADDING)
    if not text:
        raise refusal(path, "The file is empty. Fetch it from the bank again.")
    if not text.lstrip(_PADDING).startswith(HEADER.mark):
        raise refusal(
            path,
            "This is not a Zengin direct-debit file, which begins with 191. "
            "Fetch the result from the bank in the 全銀 format, not as CSV.",
        )
    reader = _Reader(path)
    for reader.line, record in _records(text):
        reader.take(record)
    if reader.last is not END:
        raise reader.fault(f"The file is cut short: it has no end record. {_AGAIN}")
    return reader.answers


def _decode(data: bytes) -> str:
    """One character for each byte of the bank's original. No name in it is ever used."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if data.startswith(codecs.BOM_UTF8) or _UTF8_KANA.search(data):
        return data.decode("utf-8-sig", "replace")
    return data.decode("latin-1")


def _records(text: str) -> Iterator[tuple[int, str]]:
    """Without separators, a record's number stands for its line."""
    lines = re.split(r"\r*\n|\r", text)
    if len(lines) == 1:
        lines = [text[at : at + RECORD_BYTES] for at in range(0, len(text), RECORD_BYTES)]
    for number, line in enumerate(lines, 1):
        if record := line.rstrip(_PADDING).lstrip("\x1a\ufeff"):
            yield number, record


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path, self.line = path, 0
        self.last: Record = END
        self.answers: list[Answer] = []

    def fault(self, message: str) -> Refused:
        return refusal(self.path, message, self.line)

    def take(self, record: str) -> None:
        if len(record) > RECORD_BYTES:
            raise self.fault(f"This record has {len(record)} bytes, not {RECORD_BYTES}. {_AGAIN}")
        allowed = (DATA, TRAILER) if self.last in (HEADER, DATA) else (HEADER, END)
        kind = next((each for each in allowed if record.startswith(each.mark)), None)
        if kind is None:
            expected = " or ".join(each.mark for each in allowed)
            raise self.fault(f"The record here must begin with {expected}. {_AGAIN}")
        self.last, record = kind, record.ljust(RECORD_BYTES)
        if kind is HEADER:
            code, day = (self._digits(HEADER, record, name) for name in ("code", "debit_date"))
            self.answers.append(Answer(self.line, code, day))
        elif kind is DATA:
            self._take_outcome(record)
        elif kind is TRAILER:
            self._take_trailer(record)

    def _digits(self, kind: Record, record: str, name: str, blank: str = "") -> str:
        text, where = kind.cut(record, name), kind.fields[name]
        digits = text.strip(" ") or blank
        if not (digits.isascii() and digits.isdigit()):
            raise self.fault(
                f"The {name.replace('_', ' ')} at byte {where.start + 1} is {text!r}, "
                f"not a number. {_AGAIN}"
            )
        return digits.zfill(where.width)

    def _take_outcome(self, record: str) -> None:
        amount, customer, result = (
            self._digits(DATA, record, name) for name in ("amount", "customer_number", "result")
        )
        if result != DEBITED and result not in FAILURES:
            raise self.fault(f"The result code {result} is not in the standard. Ask the bank.")
        outcomes = self.answers[-1].outcomes
        if earlier := outcomes.get(customer):
            raise self.fault(
                f"Line {earlier.line} has the customer number {customer} too. "
                "Ask the bank whether it debited twice."
            )
        outcomes[customer] = Outcome(self.line, customer, int(amount), result)

    def _take_trailer(self, record: str) -> None:
        answer = self.answers[-1]
        said = {name: int(self._digits(TRAILER, record, name, "0")) for name in TRAILER.fields}
        answer.count, answer.total = said["count"], said["total"]
        failed = [each.amount for each in answer.outcomes.values() if each.result != DEBITED]
        paid = [each.amount for each in answer.outcomes.values() if each.result == DEBITED]
        if not (failed or said["debited_count"] or said["failed_count"]):
            raise self.fault(
                "This is a request, not a result: its trailer counts nothing as debited or failed. "
                "Fetch the result file from the bank after the debit date."
            )
        debited = (len(paid), sum(paid)) if paid else (said["debited_count"], said["debited_total"])
        found = (debited[0] + len(failed), debited[1] + sum(failed), *debited)
        for (name, value), right in zip(
            said.items(), (*found, len(failed), sum(failed)), strict=True
        ):
            if value != right:
                raise self.fault(
                    f"The trailer's {name.replace('_', ' ')} is {value:,}, but the records "
                    f"give {right:,}. {_AGAIN}"
                )
