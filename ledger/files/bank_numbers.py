"""The numbers of a bank account. Their widths are fixed, so lost zeros can be put back."""

import re
from collections.abc import Mapping
from typing import Any

from domain.messages import Message, message_of, phrase, sentences
from ledger.files.text import code_parser, parse_account

CUSTOMER_NUMBER_WIDTH = 20
JAPAN_POST = "9900"

parse_bank_code = code_parser(4)
_WIDTHS = {"branch_code": 3, "account_number": 7}
_PASSBOOK_REMEDY = phrase(
    "Give the passbook's 記号 as the branch code, and its 番号 as the account number."
)


def parse_branch_code(text: str) -> str:
    """A branch's code, or a Japan Post passbook's 記号. `fit_bank_account` tells which."""
    code = parse_account(text)
    # A reissued passbook has one more digit after its 記号, which no bank file holds.
    return (
        found[1]
        if (found := re.fullmatch(r"([0-9]{4,5})(-[0-9])?", code))
        else code_parser(3)(code)
    )


def parse_account_number(text: str) -> str:
    """An account's number, or a Japan Post passbook's 番号. `fit_bank_account` tells which."""
    number = parse_account(text)
    return number if re.fullmatch("[0-9]{8}", number) else code_parser(7)(number)


def parse_customer_number(text: str) -> str:
    """The number by which a bank or a collecting agent knows a customer. It may hold letters."""
    code = parse_account(text).upper()
    if not re.fullmatch(f"[0-9A-Z]{{1,{CUSTOMER_NUMBER_WIDTH}}}", code):
        raise ValueError(
            Message(
                "bad_customer_number",
                "This is not a code of up to {width} digits or letters. Write nothing else.",
                width=CUSTOMER_NUMBER_WIDTH,
            )
        )
    return code.zfill(CUSTOMER_NUMBER_WIDTH)


def fit_bank_account(values: dict[str, Any]) -> dict[str, Message]:
    """Puts a mandate's numbers into the form of a debit file. Returns the faults, by column.

    A debit at Japan Post takes the middle three digits of the 記号, and the 番号 without its last
    digit, which is always 1. A giro account, whose 記号 begins with 0, has no such digit.
    """
    branch, number = values["branch_code"], values["account_number"]
    if values["bank_code"] == JAPAN_POST:
        symbol = branch.zfill(5) if len(branch) > 3 else ""
        if symbol[:1] not in ("", "0", "1"):
            return {
                "branch_code": Message(
                    "bad_passbook_symbol",
                    "The 記号 of a Japan Post passbook has 5 digits, and begins with 1 or 0. "
                    "Check it.",
                )
            }
        if symbol.startswith("1") or (not symbol and len(number) == 8):
            if not number.endswith("1"):
                return {
                    "account_number": Message(
                        "bad_passbook_number",
                        "The 番号 of a Japan Post passbook ends in 1. Give all of it, as it is "
                        "printed.",
                    )
                }
            values["account_number"] = number[:-1].zfill(7)
        values["branch_code"] = symbol[1:4] or branch
    faults = {}
    for name, width in _WIDTHS.items():
        try:
            code_parser(width)(values[name])
        except ValueError as error:
            faults[name] = message_of(error)
    return faults


def japan_post_doubts(values: Mapping[str, Any]) -> dict[str, Message]:
    """Where numbers that are not the passbook's may be in a form that a debit cannot use."""
    branch, number = values["branch_code"], values["account_number"]
    if values["bank_code"] != JAPAN_POST or len(branch) > 3:
        return {}
    if branch.endswith(("8", "9")):
        doubt = Message(
            "transfer_branch_code",
            "This may be Japan Post's branch code for transfers (店番). A debit needs the middle "
            "three digits of the 記号.",
        )
        return {"branch_code": sentences(doubt, _PASSBOOK_REMEDY)}
    if len(number) < 8 and number.endswith("1"):
        doubt = Message(
            "whole_passbook_number",
            "This may be the whole 番号 of a Japan Post passbook. A debit needs it without its "
            "last digit.",
        )
        return {"account_number": sentences(doubt, _PASSBOOK_REMEDY)}
    return {}
