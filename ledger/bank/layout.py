"""Fixed-width Zengin records, and the four of a type-91 file: a debit request or its result."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from domain.errors import LedgerError, Refused
from domain.messages import Message, as_written, joined, phrase, sentences, term
from ledger.files.disk import check_file, refusal, refusing_os_errors
from ledger.files.titles import COLUMN_TITLES

RECORD_BYTES = 120
MOST_DEBITS = 999_999
ACCOUNT_TYPE_CODES = {"ordinary": 1, "current": 2, "tax_reserve": 3, "other": 9}
# Besides spaces: the end-of-file mark of DOS, and the zeros that fill a transfer's last block.
PADDING = " \t\r\n\x1a\x00"
FETCH_AGAIN = phrase("Fetch the file from the bank again, and do not edit it.")
_FIELD_TITLES = {
    "code": term("bank field", "code"),
    "name": term("bank field", "name"),
    "debit_date": term("bank field", "debit date"),
    "result": term("bank field", "result"),
    "count": term("bank field", "count"),
    "total": term("bank field", "total"),
    "debited_count": term("bank field", "debited count"),
    "debited_total": term("bank field", "debited total"),
    "failed_count": term("bank field", "failed count"),
    "failed_total": term("bank field", "failed total"),
    "cancelled_count": term("bank field", "cancelled count"),
    "cancelled_total": term("bank field", "cancelled total"),
    "count_in": term("bank field", "count in"),
    "total_in": term("bank field", "total in"),
    "count_out": term("bank field", "count out"),
    "total_out": term("bank field", "total out"),
    "records": term("bank field", "records"),
    "accounts": term("bank field", "accounts"),
    "long_amount": term("bank field", "long amount"),
}


@dataclass(frozen=True, slots=True)
class Field:
    """One field of a record. Digits are filled with zeros on the left, text with spaces after."""

    name: str
    start: int
    width: int
    numeric: bool

    @property
    def label(self) -> Message:
        """The field within a message."""
        name = self.name.replace("_", " ")
        title = _FIELD_TITLES.get(self.name) or COLUMN_TITLES.get(self.name)
        return title.as_issued(name) if title else as_written(name)


class Record:
    """A kind of record: the digits that it begins with, and its fields as N10 or C40."""

    def __init__(self, mark: str, **formats: str) -> None:
        self.mark, self.fields, start = mark, dict[str, Field](), len(mark)
        for name, form in formats.items():
            self.fields[name] = Field(name, start, int(form[1:]), form[0] == "N")
            start += int(form[1:])
        self._length, self._blank = start, ("",) * len(formats)
        self._template = mark + "".join(
            f"{{!s:0>{x.width}}}" if x.numeric else f"{{!s:<{x.width}.{x.width}}}"
            for x in self.fields.values()
        )

    def pack(self, values: Mapping[str, object]) -> bytes:
        """A type-91 record. Text, in the bank's characters, is cut to fit. Numbers never are."""
        record = self._template.format(*map(values.get, self.fields, self._blank))
        if len(record) == self._length:
            return record.ljust(RECORD_BYTES).encode("shift_jis")
        field = next(
            x
            for x in self.fields.values()
            if x.numeric and len(str(values.get(x.name, ""))) > x.width
        )
        raise LedgerError(
            Message(
                "too_wide_for_the_bank",
                "The {field} {value} does not fit the {width} digits of a bank file. Correct it, "
                "or name fewer accounts.",
                field=field.label,
                value=str(values[field.name]),
                width=field.width,
            )
        )

    def cut(self, record: str, name: str) -> str:
        """A field's text in a record."""
        field = self.fields[name]
        return record[field.start : field.start + field.width]


class RecordReader:
    """Takes a bank file's records in order. Each is a text with one character for each byte."""

    def __init__(
        self, path: Path, width: int, header: Record, data: Record, trailer: Record, end: Record
    ) -> None:
        self.path, self.line, self._width = path, 0, width
        self._order = {
            header: (data, trailer),
            data: (data, trailer),
            trailer: (header, end),
            end: (header, end),
        }
        self._end = end

    def records(self, text: str) -> Iterator[tuple[Record, str]]:
        """Each record with its kind. Without separators, a record's number stands for its line."""
        lines, last = re.split(r"\r\n|\r\r\n|\n|\r", text), self._end
        if len(lines) == 1:
            lines = [text[at : at + self._width] for at in range(0, len(text), self._width)]
        for self.line, line in enumerate(lines, 1):
            if not (record := line.rstrip(PADDING).lstrip("\x1a\ufeff")):
                continue
            if len(record) > self._width:
                raise self.damage(
                    Message(
                        "record_too_long",
                        "This record has {length} bytes, not {width}.",
                        length=len(record),
                        width=self._width,
                    )
                )
            allowed = self._order[last]
            if not (kind := next((each for each in allowed if record.startswith(each.mark)), None)):
                marks = joined((each.mark for each in allowed), " or ")
                raise self.damage(
                    Message(
                        "record_out_of_order",
                        "The record here must begin with {marks}.",
                        marks=marks,
                    )
                )
            last = kind
            yield kind, record.ljust(self._width)
        if last is not self._end:
            raise self.damage(
                Message("no_end_record", "The file is cut short: it has no end record.")
            )

    def digits(self, kind: Record, record: str, name: str, blank: str = "") -> str:
        """A numeric field, filled with zeros. `blank` stands for one that may be empty."""
        digits = kind.cut(record, name).strip(" ") or blank
        if not (digits.isascii() and digits.isdigit()):
            raise self.bad_field(kind, record, name, phrase("a number"))
        return digits.zfill(kind.fields[name].width)

    def bad_field(self, kind: Record, record: str, name: str, wanted: Message) -> Refused:
        """The refusal of a field that is not what it should be."""
        field, text = kind.fields[name], kind.cut(record, name)
        return self.damage(
            Message(
                "bad_bank_field",
                "The {field} at byte {byte} is {text!r}, not {wanted}.",
                field=field.label,
                byte=field.start + 1,
                text=text,
                wanted=wanted,
            )
        )

    def wrong_total(self, field: Field, said: int, found: int) -> Refused:
        """The refusal of a trailer that differs from its records."""
        return self.damage(
            Message(
                "trailer_differs",
                "The trailer's {field} is {said:,}, but the records give {found:,}.",
                field=field.label,
                said=said,
                found=found,
            )
        )

    def damage(self, cause: Message) -> Refused:
        """The refusal of a file that is not as the bank made it."""
        return refusal(self.path, sentences(cause, FETCH_AGAIN), self.line)


def read_bank_file(path: Path, most_bytes: int, marks: Iterable[str]) -> bytes:
    """A bank file's bytes. Refuses one that is empty, or that begins with a mark in EBCDIC."""
    with refusing_os_errors(path):
        check_file(path, most_bytes)
        data = path.read_bytes()
    if data.startswith(tuple(mark.encode("cp037") for mark in marks)):
        raise refusal(
            path,
            Message(
                "ebcdic_file", "This file is in EBCDIC. Ask the bank for it in JIS (コード区分 0)."
            ),
        )
    if not data.strip(PADDING.encode()):
        raise refusal(
            path, Message("empty_bank_file", "The file is empty. Fetch it from the bank again.")
        )
    return data


HEADER = Record(
    "191",
    encoding="N1",
    code="N10",
    name="C40",
    debit_date="N4",
    bank_code="N4",
    bank_name="C15",
    branch_code="N3",
    branch_name="C15",
    account_type="N1",
    account_number="N7",
)
DATA = Record(
    "2",
    bank_code="N4",
    bank_name="C15",
    branch_code="N3",
    branch_name="C15",
    filler="C4",
    account_type="N1",
    account_number="N7",
    holder="C30",
    amount="N10",
    new_code="N1",
    customer_number="N20",
    result="N1",
)
TRAILER = Record(
    "8",
    count="N6",
    total="N12",
    debited_count="N6",
    debited_total="N12",
    failed_count="N6",
    failed_total="N12",
)
END = Record("9")
