"""The events of money that arrived at the retailer's bank. Each receipt has a stream of its own."""

from datetime import date
from typing import Literal

from domain.events.base import Event, WithDetails

# Every receipt's id begins so. It is also the reference of the payments that are made of it.
TRANSFER_PREFIX = "transfer-"
# A Zengin transfer notice (01), a Zengin statement (03), or a statement as CSV or a workbook.
StatementForm = Literal["notice", "statement", "table"]


class ReceiptRecorded(WithDetails):
    """Money arrived. Until it is assigned or set aside, it is unmatched money (仮受金).

    `bank_account` is the retailer's, and `number` is the bank's own (照会番号) in a file of that
    `form`. Either may be empty. It `may_repeat` a receipt that another file gave.
    """

    TYPE = "ReceiptRecorded"
    PERSONAL = ("payer", "payer_code", "note")

    received_on: date
    amount: int
    form: StatementForm = "table"
    bank_account: str = ""
    number: str = ""
    may_repeat: str | None = None


class ReceiptAssigned(Event):
    """So much of it is this account's payment, which has the receipt's id as its reference."""

    TYPE = "ReceiptAssigned"

    account: str
    amount: int


class ReceiptSetAside(Event):
    """What waits of it pays for no gas. If it is `cancelled`, none of it is in the bank."""

    TYPE = "ReceiptSetAside"

    set_aside_on: date
    cancelled: bool = False


class ReceiptReleased(Event):
    """It waits again: this account's share, whose payment was retracted, or what was set aside."""

    TYPE = "ReceiptReleased"

    account: str | None = None
