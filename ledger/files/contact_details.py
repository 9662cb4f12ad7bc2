"""Postcodes, phone numbers and payers' names."""

import re

from domain.messages import Message
from ledger.files.text import parse_account, parse_name

_POSTCODE = re.compile(r"〒? ?(?:(\d{3})[- ](\d{4})|(\d{5,7}))", re.ASCII)
_KANJI = re.compile("[\u3400-\u9fff\uf900-\ufaff]")


def parse_postcode(text: str) -> str:
    """A postcode as 060-0001. The one or two leading zeros that Excel drops are put back."""
    found = _POSTCODE.fullmatch(parse_account(text))
    digits = "".join(filter(None, found.groups())).zfill(7) if found else ""
    if not digits or digits.startswith("000"):
        raise ValueError(
            Message("bad_postcode", "This is not a postcode. Write its 7 digits, as in 060-0001.")
        )
    return f"{digits[:3]}-{digits[3:]}"


def parse_phone(text: str) -> str:
    """A phone number in half-width characters, with the leading zero that Excel drops."""
    number = parse_account(text)
    if re.fullmatch(r"[1-9]\d{8}|[25789]0\d{8}", number, re.ASCII):
        return f"0{number}"
    if sum(map(str.isdigit, number)) < 5:
        raise ValueError(
            Message(
                "bad_phone",
                "This is not a phone number. Write it as 03-0000-0000, or leave it empty.",
            )
        )
    return number


def parse_payer(text: str) -> str:
    """The name under which a customer transfers money. A bank sends no kanji."""
    name = parse_name(text)
    if _KANJI.search(name):
        raise ValueError(
            Message(
                "payer_in_kanji",
                "A bank gives a payer's name in kana. Write it as the statement shows it.",
            )
        )
    return name
