"""Documents: the events that say what we told the customer, or the bank."""

from datetime import date
from decimal import Decimal
from typing import Literal

from pydantic import Field, computed_field

from domain.amounts import Frozen, figure
from domain.dates import iso
from domain.events.base import Event
from domain.events.dial import DialTurn
from domain.events.settlement_line import SettlementLine
from domain.events.standing import Standing
from domain.messages import Message, joined, phrase
from domain.pricing.price import Price

LateKind = Literal["interest", "late_price"]
ReminderStage = Literal["reminder", "first_notice", "second_notice"]


def bill_id(account_id: str, period_end: date) -> str:
    """The id of the bill for a period, whether ours or a past one."""
    return f"{account_id}-{iso(period_end).replace('-', '')}"


def account_of(document: str) -> str:
    """The account of a document. Every id is its account's, a hyphen, and a part without one."""
    return document.rpartition("-")[0]


class BillIssued(Event):
    """The bill for one period. `since` is the day of its starting reading.

    `catalog_version` tells the rates used. `unsettled_from` is the first billed period that then
    awaited a settlement: the late charges on this bill already allow for that.
    """

    TYPE, SCHEMA = "BillIssued", 2

    bill: str
    issued_on: date
    since: date
    period_start: date
    period_end: date
    estimated: bool
    runs: tuple[DialTurn, ...]
    price: Price
    due_on: date
    early_until: date | None = None
    standing: Standing | None = None
    catalog_version: int
    unsettled_from: date | None = None


class LinesIssued(Event):
    """The outcome of re-rating an account's billed periods."""

    SCHEMA = 2

    issued_on: date
    lines: tuple[SettlementLine, ...]


class SettlementIssued(LinesIssued):
    """Differences that are charged or given back. `issued_with` is a bill that carries them."""

    TYPE = "SettlementIssued"

    settlement: str
    due_on: date
    issued_with: str | None = None

    @property
    def total(self) -> int:
        """What it adds to the balance."""
        return sum(line.amount for line in self.lines)


class UnderchargeWaived(LinesIssued):
    """Differences that are not charged. A negative one lapses an earlier waiver."""

    TYPE = "UnderchargeWaived"


class PeriodsRerated(LinesIssued):
    """Periods that cost the same, but count otherwise in the reports. No notice goes out."""

    TYPE, SCHEMA = "PeriodsRerated", 1


class LatePart(Frozen):
    """Interest on one late payment: `net` yen without tax, for so many days."""

    net: int
    days: int
    interest: int


class LateWorking(Frozen):
    """The figures of a whole late charge: its parts at a daily `rate`, or a late price.

    A late price raises `base` by the factor `rate`, to `total` with tax, in place of `early_total`.
    """

    rate: Decimal
    parts: tuple[LatePart, ...] | None = None
    base: int | None = None
    total: int | None = None
    early_total: int | None = None

    def in_words(self) -> Message:
        """The arithmetic."""
        if self.parts:
            return joined(
                (
                    Message(
                        "interest_working",
                        "{net:,} × {days} days × {rate}, cut = {interest:,}",
                        net=each.net,
                        days=each.days,
                        rate=self.rate,
                        interest=each.interest,
                    )
                    for each in self.parts
                ),
                "; ",
            )
        taxed = "" if self.base == self.early_total else phrase(", plus tax")
        return Message(
            "late_price_working",
            "{base:,} × {factor}, cut{taxed} = {total:,}; less {early:,}",
            base=self.base,
            factor=figure(self.rate),
            taxed=taxed,
            total=self.total,
            early=self.early_total,
        )


class LateChargeIssued(Event):
    """A late charge on `bill`, or a change to one. `payments` are all that it now rests on."""

    TYPE, SCHEMA = "LateChargeIssued", 2

    late_charge: str
    bill: str
    kind: LateKind
    amount: int
    tax: int
    tax_rate: Decimal | None = None
    payments: tuple[str, ...]
    figures: LateWorking | None = None
    issued_with: str | None = None
    issued_on: date
    due_on: date
    # Format 1 stored the working in English, and not its figures.
    working_as_issued: str | None = Field(None, validation_alias="working", exclude=True)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def working(self) -> Message:
        """How the bill's whole late charge is worked out."""
        if self.figures:
            return self.figures.in_words()
        said = Message("not_paid_late", "not paid late")
        if self.payments:
            said = Message("paid_late", "paid after its deadline")
        return said.as_issued(self.working_as_issued or said)


class DebitRequested(Event):
    """The bank was asked for `amount`. A payment whose reference is `request` answers it.

    `bank` is the code of the collector, if that takes only its own customers. Debts up to
    `holder_since` are a former holder's, and were left out.
    """

    TYPE, SCHEMA = "DebitRequested", 2

    request: str
    debit_on: date
    customer_number: str
    amount: int
    documents: tuple[str, ...]
    mandate: date
    mandate_digest: str
    new_code: Literal["0", "1", "2"]
    delayed: bool
    bank: str | None = None
    holder_since: date | None = None


class DebitFailed(Event):
    """The debit was not made. `result` is the bank's code, or "withdrawn" if it was never sent."""

    TYPE = "DebitFailed"

    request: str
    result: str


class Arrear(Frozen):
    """What is unpaid of one document."""

    document: str
    due_on: date
    amount: int


class ReminderIssued(Event):
    """A reminder, or a notice that supply stops on `stop_on` unless the arrears are paid.

    Debts up to `holder_since` are a former holder's, and were left out.
    """

    TYPE = "ReminderIssued"

    reminder: str
    stage: ReminderStage
    issued_on: date
    arrears: tuple[Arrear, ...]
    pay_by: date
    stop_on: date | None = None
    holder_since: date | None = None

    @property
    def total(self) -> int:
        """All that it asks for."""
        return sum(each.amount for each in self.arrears)


class ConfirmedBill(Frozen):
    """Our price for a past bill. `accepted` is how much above theirs that is, and stays so."""

    period_start: date
    period_end: date
    estimated: bool
    price: Price
    accepted: int


class TakeoverConfirmed(Event):
    """These past bills are from now on settled like our own."""

    TYPE = "TakeoverConfirmed"

    bills: tuple[ConfirmedBill, ...]
