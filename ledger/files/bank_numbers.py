"""The numbers of a bank account. Their widths are fixed, so lost zeros can be put back."""

import re

from domain.messages import Message
from ledger.files.text import code_parser, parse_account

CUSTOMER_NUMBER_WIDTH = 20

parse_bank_code = code_parser(4)
parse_branch_code = code_parser(3)
parse_account_number = code_parser(7)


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
