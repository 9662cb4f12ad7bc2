"""What a bank's statement or transfer notice says, in whichever form it came."""

from datetime import date
from typing import NamedTuple

from domain.errors import Problem
from domain.events.receipts import StatementForm


class BankReceipt(NamedTuple):
    """Money that came into the retailer's bank account, or the bank's correction of such."""

    line: int
    section: int
    """Which of the file's statements it is in: each header or sheet begins one."""
    form: StatementForm
    bank_account: str
    """Bank, branch and account, as 0001-001-1234567. It is empty if the file does not say."""
    booked_on: date
    """勘定日"""
    amount: int
    """Always above zero."""
    payer: str
    """As the file has it, in either width."""
    payer_code: str
    """振込依頼人コード. It is empty if the file has none, or only zeros."""
    note: str
    """The EDI text and the 摘要."""
    number: str
    """照会番号, without leading zeros. It may be empty, and is not unique."""
    cancels: bool
    """Whether it takes back a receipt of this amount."""


class BankStatement(NamedTuple):
    """The receipts of one file, in its order."""

    receipts: list[BankReceipt]
    warnings: list[Problem]


def bank_account_id(bank: str, branch: str, account: str) -> str:
    """One form for an account, which a notice gives in 7 digits and a statement in 10."""
    return f"{bank}-{branch}-{account.lstrip('0').zfill(7)}"
