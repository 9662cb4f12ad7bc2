"""The four records of a type-91 file. A request and its result share them."""

from collections.abc import Mapping
from dataclasses import dataclass

from domain.errors import LedgerError

RECORD_BYTES = 120
MOST_DEBITS = 999_999
ACCOUNT_TYPE_CODES = {"ordinary": 1, "current": 2, "tax_reserve": 3, "other": 9}


@dataclass(frozen=True, slots=True)
class Field:
    """Digits stand right and are filled with zeros; text stands left and is filled with spaces."""

    name: str
    start: int
    width: int
    numeric: bool


class Record:
    def __init__(self, mark: str, **formats: str) -> None:
        self.mark, self.fields, start = mark, dict[str, Field](), len(mark)
        for name, form in formats.items():
            self.fields[name] = Field(name, start, int(form[1:]), form[0] == "N")
            start += int(form[1:])

    def pack(self, values: Mapping[str, object]) -> bytes:
        """Text must be in the bank's characters, and is cut to its field. Numbers never are."""
        parts = [self.mark]
        for field in self.fields.values():
            text = str(values.get(field.name, ""))
            if not field.numeric:
                parts.append(text[: field.width].ljust(field.width))
            elif len(text) <= field.width and text.isascii():
                parts.append(text.zfill(field.width))
            else:
                raise LedgerError(
                    f"The {field.name.replace('_', ' ')} {text} does not fit the {field.width} "
                    "digits of a bank file. Correct it, or name fewer accounts."
                )
        return "".join(parts).ljust(RECORD_BYTES).encode("shift_jis")

    def cut(self, record: str, name: str) -> str:
        field = self.fields[name]
        return record[field.start : field.start + field.width]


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
