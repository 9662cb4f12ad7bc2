"""Reading the bank's result file, also after a PC has saved it again. It knows no ledger."""

import codecs
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from operator import eq
from pathlib import Path
from typing import NamedTuple

from domain.events.debit_results import DEBITED, FAILURES
from domain.messages import Message, phrase
from ledger.bank.layout import (
    DATA,
    END,
    HEADER,
    PADDING,
    RECORD_BYTES,
    TRAILER,
    RecordReader,
    read_bank_file,
)
from ledger.files.disk import refusal
from ledger.files.limits import MEGABYTE

MOST_BYTES = 256 * MEGABYTE
_MOST_UNKNOWN_CODES = 6
_UTF8_KANA = re.compile(rb"\xef[\xbd\xbe]")


class Outcome(NamedTuple):
    """What became of one debit. `result` is the bank's code, even one outside the standard."""

    line: int
    customer_number: str
    amount: int
    result: str


@dataclass(slots=True)
class Answer:
    """The answer to one request. Some banks list only the failures, and count the rest."""

    line: int
    collector_code: str
    month_and_day: str
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    count: int = 0
    total: int = 0


def read_result(path: Path) -> list[Answer]:
    """The answers in a result file, each checked against its trailer. Raises Refused."""
    text = _decode(read_bank_file(path, MOST_BYTES, [HEADER.mark])).rstrip(PADDING)
    if not text.lstrip(PADDING).startswith(HEADER.mark):
        raise refusal(
            path,
            Message(
                "not_a_debit_file",
                "This is not a Zengin direct-debit file, which begins with 191. Fetch the result "
                "from the bank in the 全銀 format, not as CSV.",
            ),
        )
    reader, answers = RecordReader(path, RECORD_BYTES, HEADER, DATA, TRAILER, END), []
    for kind, record in reader.records(text):
        if kind is HEADER:
            code, day = (reader.digits(HEADER, record, name) for name in ("code", "debit_date"))
            answers.append(Answer(reader.line, code, day))
        elif kind is DATA:
            _take_outcome(reader, record, answers[-1])
        elif kind is TRAILER:
            _take_trailer(reader, record, answers[-1])
    return answers


def _decode(data: bytes) -> str:
    """One character for each byte of the bank's original. No name in it is ever used."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if data.startswith(codecs.BOM_UTF8) or _UTF8_KANA.search(data):
        return data.decode("utf-8-sig", "replace")
    return data.decode("latin-1")


def _take_outcome(reader: RecordReader, record: str, answer: Answer) -> None:
    amount = int(reader.digits(DATA, record, "amount"))
    customer, result = (_code(reader, record, name) for name in ("customer_number", "result"))
    if earlier := answer.outcomes.get(customer):
        message = Message(
            "debited_twice",
            "Line {line} has the customer number {number} too. Ask the bank whether it debited "
            "twice.",
            line=earlier.line,
            number=customer,
        )
        raise refusal(reader.path, message, reader.line)
    answer.outcomes[customer] = Outcome(reader.line, customer, amount, result)


def _code(reader: RecordReader, record: str, name: str) -> str:
    """A field that the standard fills with digits, and collecting agents with letters too."""
    code = DATA.cut(record, name).strip(" ")
    if not (code.isascii() and code.isalnum()):
        raise reader.bad_field(DATA, record, name, phrase("digits or letters"))
    return code.upper().zfill(DATA.fields[name].width)


def _take_trailer(reader: RecordReader, record: str, answer: Answer) -> None:
    said = [int(reader.digits(TRAILER, record, name, "0")) for name in TRAILER.fields]
    answer.count, answer.total, debited_count, debited_total, failed_count, _ = said
    by_code: dict[str, list[int]] = {}
    for each in answer.outcomes.values():
        by_code.setdefault(each.result, []).append(each.amount)
    if not (by_code.keys() - {DEBITED} or debited_count or failed_count):
        message = Message(
            "request_for_a_result",
            "This is a request, not a result: its trailer counts nothing as debited or failed. "
            "Fetch the result file from the bank after the debit date.",
        )
        raise refusal(reader.path, message, reader.line)
    sums = {code: (len(amounts), sum(amounts)) for code, amounts in by_code.items()}
    rights = list(_possible_trailers(sums, (debited_count, debited_total)))
    if said not in rights:
        nearest = max(rights, key=lambda right: sum(map(eq, said, right)))
        figures = zip(TRAILER.fields.values(), said, nearest, strict=True)
        raise next(reader.wrong_total(*each) for each in figures if each[1] != each[2])


def _possible_trailers(
    sums: dict[str, tuple[int, int]], said_debited: tuple[int, int]
) -> Iterator[list[int]]:
    """The trailers that fit these counts and sums, which are by result code.

    The bank may count a code that we do not know as failed, as debited, or as neither.
    """
    unknown = sorted(sums.keys() - {DEBITED, *FAILURES})
    sides = ("failed", "debited", "neither")
    choices: Iterable[tuple[str, ...]] = product(sides, repeat=len(unknown))
    if len(unknown) > _MOST_UNKNOWN_CODES:
        choices = [(side,) * len(unknown) for side in sides]
    for choice in choices:
        side_of = (
            dict.fromkeys(FAILURES, "failed")
            | {DEBITED: "debited"}
            | dict(zip(unknown, choice, strict=True))
        )
        failed, debited, neither = (
            [sum(pair[at] for code, pair in sums.items() if side_of[code] == side) for at in (0, 1)]
            for side in sides
        )
        # A file that lists no debited row only counts them.
        if DEBITED not in sums:
            debited = [max(pair) for pair in zip(debited, said_debited, strict=True)]
        yield [*map(sum, zip(failed, debited, neither, strict=True)), *debited, *failed]
