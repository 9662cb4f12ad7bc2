"""What the money functions work on: debts, credits and write-offs, each as it was recorded."""

from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from domain.events.documents import LateKind

DebtKind = Literal["bill", "replacement", "settlement", "late_charge", "refund", "taken_over"]
CreditKind = Literal["payment", "document", "opening_balance", "write_off"]


class Record(Struct, array_like=True, omit_defaults=True, frozen=True):
    """The base of these records. They never change, so copies of a list can share them."""


class Lateness(Record, frozen=True):
    """What a bill needs for its late charge, and the late charge so far.

    `base` is what can bear one: the price of the gas with its `tax`, as billed or as lowered since.
    """

    tariff: str
    version: date
    base: int
    tax: int
    issued_on: date | None = None
    kind: LateKind | None = None
    charged: int = 0
    charged_tax: int = 0
    charged_in_format_1: int = 0


class Debt(Record, frozen=True):
    """An amount to pay, less what later documents took back of it. It is open from `day`.

    `pay_by` is its early-price deadline if it has one, and else its due date. A fall lowers the
    debts whose `subject`, or else whose document, it names. A rise is for the period that ends on
    `period_end`. `attempts` counts the debit requests for it that reached the bank.
    """

    document: str
    kind: DebtKind
    day: date
    due_on: date
    pay_by: date
    amount: int
    tax_rate: Decimal | None = None
    lateness: Lateness | None = None
    attempts: int = 0
    subject: str | None = None
    period_end: date | None = None
    # The part of the amount that bears no tax.
    untaxed: int = 0
    extended_to: date | None = None
    # For a rise, the documents that its settlement lowered.
    offsets: tuple[str, ...] = ()

    @property
    def deadline(self) -> date:
        """The last day on which it can be paid without a late charge."""
        return max(self.pay_by, self.extended_to) if self.extended_to else self.pay_by

    @property
    def issued_on(self) -> date:
        """When the customer was told of it. A bill is open from its reading day, before that."""
        return (self.lateness and self.lateness.issued_on) or self.day

    @property
    def arose_on(self) -> date:
        """The end of the period that it is for, however much later it was issued."""
        if self.kind == "late_charge" and self.subject:
            return date.fromisoformat(self.subject.rpartition("-")[2])
        return self.period_end or self.day

    @property
    def due(self) -> date:
        """The last day before it is overdue."""
        return max(self.due_on, self.extended_to) if self.extended_to else self.due_on


class Credit(Record, frozen=True):
    """A payment, or what a document or an opening balance gave the customer beyond any debt.

    It goes first to the documents that it `names`. An `exempt` one brings no late charge.
    """

    day: date
    reference: str
    amount: int
    names: tuple[str, ...] = ()
    exempt: bool = False
    kind: CreditKind = "payment"
    # The version of its event, if the first release recorded it.
    format_1: int = 0


class WriteOff(Record, frozen=True):
    """A debt that was given up."""

    day: date
    reference: str
    amount: int


class Fall(Record, frozen=True):
    """What a settlement took off a debt that was open from `day`. Only write-offs need to know.

    The money that it frees takes no write-off back `until` its day of issue, or that of the
    document which bills its `days` again: till then, the customer could take it for spent.
    """

    day: date
    amount: int
    until: date
    days: tuple[date, date] | None = None
