"""Zengin transfer notices (01, 振込入金通知) and statements (03, 入出金取引明細)."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from domain.errors import Problem
from domain.messages import Message, phrase, sentences
from ledger.bank.layout import FETCH_AGAIN, PADDING, Record, RecordReader, read_bank_file
from ledger.bank.statement_receipts import BankReceipt, BankStatement, bank_account_id
from ledger.files.disk import name_of, refusal
from ledger.files.encoding import codec_named
from ledger.files.limits import MEGABYTE
from ledger.files.row import shown

RECORD_BYTES, MOST_BYTES = 200, 256 * MEGABYTE
MARKS = ("101", "103")
_BANK = {
    "encoding": "N1",
    "made_on": "N6",
    "first_day": "N6",
    "last_day": "N6",
    "bank_code": "N4",
    "bank_name": "C15",
    "branch_code": "N3",
    "branch_name": "C15",
}
# The two types have their records in the same order, and one file may hold both.
_HEADER, _DATA, _TRAILER = Record("10"), Record("2"), Record("8")
NOTICE_HEADER = Record("101", **_BANK, account_type="N1", account_number="N7")
_NOTICE = {
    "number": "N6",
    "booked_on": "N6",
    "value_on": "N6",
    "amount": "N10",
    "cheques": "N10",
    "payer_code": "N10",
    "payer": "C48",
    "sending_bank": "C15",
    "sending_branch": "C15",
    "cancelled": "N1",
}
NOTICE_FORM_A = Record("2", **_NOTICE, edi="C20")
NOTICE_FORM_B = Record("2", **_NOTICE, long_amount="N12", long_cheques="N12", edi="C20")
NOTICE_TRAILER = Record("8", count="N6", total="N12", cancelled_count="N6", cancelled_total="N12")
STATEMENT_HEADER = Record("103", **_BANK, filler="N3", account_type="N1", account_number="N10")
STATEMENT_DATA = Record(
    "2",
    number="N8",
    booked_on="N6",
    value_on="N6",
    direction="N1",
    category="N2",
    amount="N12",
    cheques="N12",
    presented_on="N6",
    bounced_on="N6",
    cheque_kind="N1",
    cheque_number="N7",
    sister_branch="N3",
    payer_code="N10",
    payer="C48",
    sending_bank="C15",
    sending_branch="C15",
    note="C20",
    edi="C20",
)
STATEMENT_TRAILER = Record(
    "8",
    count_in="N6",
    total_in="N13",
    count_out="N6",
    total_out="N13",
    overdraft="N1",
    balance="N14",
    records="N7",
)
END = Record("9")

_MONEY_IN, _MONEY_OUT, _CORRECTION = "1", "2", "19"
_BEFORE_REIWA, _BEFORE_HEISEI, _LAST_OF_HEISEI = 2018, 1988, date(2019, 4, 30)
# How far ahead of today a year is still believed.
_YEARS_AHEAD = 5
_UTF8_JAPANESE = re.compile(rb"\xef[\xbc-\xbe]|\xe3[\x80-\x83]")


def read_zengin(path: Path, encoding: str | None, today: date) -> BankStatement:
    """The receipts of every account in the file, checked against the trailers. Raises Refused."""
    data = read_bank_file(path, MOST_BYTES, MARKS)
    # A named encoding is checked, but the file's own bytes tell it beyond doubt.
    if encoding:
        codec_named(path, encoding)
    return _Reader(path, today).read(_as_issued(path, data).decode("latin-1").strip(PADDING))


def _as_issued(path: Path, data: bytes) -> bytes:
    """The file in Shift_JIS, by whose bytes the fields are counted, however a PC saved it again."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        codec = "utf-16"
    elif data.startswith((b"1\x00", b"\x001")):
        codec = "utf-16-le" if data[0] else "utf-16-be"
    elif data.startswith(codecs.BOM_UTF8) or (
        _UTF8_JAPANESE.search(data) and _decodes(data, "utf-8")
    ):
        codec = "utf-8"
    # EUC-JP has this byte before each half-width kana.
    elif re.search(rb"(\x8e[\xa1-\xdf]){2}", data) and _decodes(data, "euc_jp"):
        codec = "euc_jp"
    else:
        return data
    try:
        text = data.decode(codec).replace("\ufeff", "")
        return text.replace("¥", "\\").replace("‾", "~").encode("cp932")
    except UnicodeError:
        raise refusal(
            path,
            sentences(
                Message("bank_file_garbled", "The file was saved again, and characters were lost."),
                FETCH_AGAIN,
            ),
        ) from None


def _decodes(data: bytes, codec: str) -> bool:
    with suppress(UnicodeDecodeError):
        return bool(data.decode(codec))
    return False


@dataclass(slots=True)
class _Group:
    """The records of one bank account, from its header to its trailer."""

    line: int
    is_notice: bool
    bank_account: str
    amounts: list[int] = field(default_factory=list)
    other_amounts: list[int] = field(default_factory=list)
    """Those that are cancelled in a notice, or that go out in a statement."""


class _Reader(RecordReader):
    def __init__(self, path: Path, today: date) -> None:
        super().__init__(path, RECORD_BYTES, _HEADER, _DATA, _TRAILER, END)
        self._today = today
        self._receipts: list[BankReceipt] = []
        self._warnings: dict[str, Problem] = {}

    def read(self, text: str) -> BankStatement:
        group = _Group(0, True, "")
        for kind, record in self.records(text):
            if kind is _HEADER:
                group = self._group(record)
            elif kind is _DATA:
                (self._take_transfer if group.is_notice else self._take_entry)(record, group)
            elif kind is _TRAILER:
                (self._check_notice if group.is_notice else self._check_statement)(record, group)
        return BankStatement(self._receipts, list(self._warnings.values()))

    def _group(self, record: str) -> _Group:
        if not record.startswith(MARKS):
            raise self.damage(
                Message(
                    "other_zengin_type",
                    "This header is of type {type}, not 01 or 03.",
                    type=shown(record[1:3]),
                )
            )
        kind = NOTICE_HEADER if record.startswith(NOTICE_HEADER.mark) else STATEMENT_HEADER
        # The statement of a deposit at notice or for a term has other fields.
        if kind is STATEMENT_HEADER and kind.cut(record, "account_type") in "567":
            message = Message(
                "deposit_statement",
                "This is the statement of a deposit account. Fetch that of the ordinary or "
                "current account into which customers pay.",
            )
            raise refusal(self.path, message, self.line)
        numbers = (
            self.digits(kind, record, name)
            for name in ("bank_code", "branch_code", "account_number")
        )
        return _Group(self.line, kind is NOTICE_HEADER, bank_account_id(*numbers))

    def _take_transfer(self, record: str, group: _Group) -> None:
        kind, amount = NOTICE_FORM_A, int(self.digits(NOTICE_FORM_A, record, "amount"))
        # Form B has two more amounts where A has its EDI text, which is four bytes shorter.
        if re.fullmatch("[0-9]{24}", record[128:152]):
            kind = NOTICE_FORM_B
            amount = amount or int(self.digits(kind, record, "long_amount"))
        if (mark := kind.cut(record, "cancelled")) not in " 01":
            raise self.bad_field(kind, record, "cancelled", phrase("0 or 1"))
        (group.other_amounts if mark == "1" else group.amounts).append(amount)
        self._add(kind, record, group, amount, cancels=mark == "1")

    def _take_entry(self, record: str, group: _Group) -> None:
        kind = STATEMENT_DATA
        amount, direction = int(self.digits(kind, record, "amount")), kind.cut(record, "direction")
        if direction not in (_MONEY_IN, _MONEY_OUT):
            raise self.bad_field(kind, record, "direction", phrase("1 or 2"))
        (group.amounts if direction == _MONEY_IN else group.other_amounts).append(amount)
        if direction == _MONEY_IN or kind.cut(record, "category") == _CORRECTION:
            self._add(kind, record, group, amount, cancels=direction == _MONEY_OUT)

    def _add(self, kind: Record, record: str, group: _Group, amount: int, cancels: bool) -> None:
        def text(name: str) -> str:
            raw = kind.cut(record, name).encode("latin-1") if name in kind.fields else b""
            words = raw.decode("cp932", "replace").replace("\0", " ").split()
            return " ".join("".join(filter(str.isprintable, word)) for word in words).strip()

        code = text("payer_code")
        receipt = BankReceipt(
            line=self.line,
            section=group.line,
            form="notice" if group.is_notice else "statement",
            bank_account=group.bank_account,
            booked_on=self._day(kind, record),
            amount=amount,
            payer=text("payer"),
            payer_code=code if code.strip("0") else "",
            note=f"{text('edi')} {text('note')}".strip(),
            number=text("number").lstrip("0"),
            cancels=cancels,
        )
        if amount:
            self._receipts.append(receipt)

    def _day(self, kind: Record, record: str) -> date:
        """勘定日. Its year is the era's, and nothing says which era."""
        digits = self.digits(kind, record, "booked_on")
        year, month, day = (int(digits[at : at + 2]) for at in (0, 2, 4))
        with suppress(ValueError):
            if year and _BEFORE_REIWA + year <= self._today.year + _YEARS_AHEAD:
                return date(_BEFORE_REIWA + year, month, day)
            is_western = 2000 + year <= self._today.year + 1
            found = date((2000 if is_western else _BEFORE_HEISEI) + year, month, day)
            if year and (is_western or found <= _LAST_OF_HEISEI):
                message = Message(
                    "year_not_of_reiwa",
                    "The year of {digits} is too far ahead to be of Reiwa, so it was read as "
                    "{day}. Check the dates.",
                    digits=digits,
                    day=found,
                )
                self._warnings.setdefault(
                    digits[:2], Problem(message, name_of(self.path), self.line)
                )
                return found
        raise self.bad_field(kind, record, "booked_on", phrase("a date"))

    def _check_notice(self, record: str, group: _Group) -> None:
        kept, cancelled = group.amounts, group.other_amounts
        # Banks differ on whether the count and the total take in the cancelled records.
        self._check(
            NOTICE_TRAILER,
            record,
            "count",
            len(kept) + len(cancelled),
            len(kept),
            len(kept) - len(cancelled),
        )
        self._check(
            NOTICE_TRAILER,
            record,
            "total",
            sum(kept) + sum(cancelled),
            sum(kept),
            sum(kept) - sum(cancelled),
        )
        self._check(NOTICE_TRAILER, record, "cancelled_count", len(cancelled), 0)
        self._check(NOTICE_TRAILER, record, "cancelled_total", sum(cancelled), 0)

    def _check_statement(self, record: str, group: _Group) -> None:
        money_in, money_out = group.amounts, group.other_amounts
        self._check(STATEMENT_TRAILER, record, "count_in", len(money_in))
        self._check(STATEMENT_TRAILER, record, "total_in", sum(money_in))
        self._check(STATEMENT_TRAILER, record, "count_out", len(money_out))
        self._check(STATEMENT_TRAILER, record, "total_out", sum(money_out))
        self._check(STATEMENT_TRAILER, record, "records", len(money_in) + len(money_out), 0)

    def _check(self, kind: Record, record: str, name: str, *right: int) -> None:
        """Refuses a trailer's figure unless it is one of those that are right. Empty is zero."""
        if (said := int(self.digits(kind, record, name, "0"))) not in right:
            raise self.wrong_total(kind.fields[name], said, right[0])
