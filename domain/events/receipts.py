"""The events of money that arrived at the retailer's bank. Each receipt has a stream of its own."""

from datetime import date

from domain.events.base import Event, WithDetails


class ReceiptRecorded(WithDetails):
    """Money arrived. Until it is assigned or set aside, it is unmatched money (仮受金)."""

    TYPE = "ReceiptRecorded"
    PERSONAL = ("payer", "payer_code", "note")

    received_on: date
    amount: int


class ReceiptAssigned(Event):
    """It is this account's payment, which has the receipt's id as its reference."""

    TYPE = "ReceiptAssigned"

    account: str


class ReceiptSetAside(Event):
    """It pays for no gas: the bank `cancelled` it, or a clerk found it to be other money."""

    TYPE = "ReceiptSetAside"

    set_aside_on: date
    cancelled: bool = False
