"""Documents: the events that say what we told the customer, or the bank."""

from datetime import date
from decimal import Decimal
from typing import Literal

from domain.amounts import Frozen
from domain.dates import iso
from domain.events.dial import DialTurn
from domain.events.inputs import Event
from domain.events.standing import Standing
from domain.pricing.price import Price

Cause = Literal[
    "period_removed",
    "period_restored",
    "period_changed",
    "usage_changed",
    "estimate_trued_up",
    "contract_lost",
    "contract_changed",
    "discount_lost",
    "discount_changed",
    "capacity_changed",
    "index_changed",
    "subsidy_changed",
    "tariff_revised",
    "uplift",
]


def bill_id(account: str, period_end: date) -> str:
    return f"{account}-{iso(period_end).replace('-', '')}"


def account_of(document: str) -> str:
    """Every document's id is its account's, a hyphen, and a part without one."""
    return document.rpartition("-")[0]


class BillIssued(Event):
    """`since` is the day of the starting reading, and `catalog_version` tells the rates used."""

    TYPE = "BillIssued"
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


class UpliftBasis(Frozen):
    """`rerated` is the sum of the bills' right totals, and `amount` the whole uplift on it."""

    tariff: str
    discount: str
    tax_rate: Decimal
    bills: tuple[str, ...] = ()
    rerated: int = 0
    amount: int = 0

    @property
    def subject(self) -> str:
        return f"uplift {self.tariff} {self.discount} {self.tax_rate}"


class SettlementLine(Frozen):
    """One difference. `amount` is charged (positive: the customer owes) and `waived` is not.

    `billed` is the bill with its earlier settlements, and `rerated` the right total.
    A price of None stands for a period that does not exist.
    """

    kind: Literal["difference", "uplift"]
    bill: str | None = None
    period_start: date | None = None
    period_end: date | None = None
    before: Price | None = None
    after: Price | None = None
    uplift: UpliftBasis | None = None
    billed: int
    rerated: int
    amount: int
    tax: int
    waived: int = 0
    waived_tax: int = 0
    causes: tuple[Cause, ...]
    cause: str
    time_barred: bool = False

    @property
    def tax_rate(self) -> Decimal:
        basis = self.after or self.before or self.uplift
        return basis.tax_rate if basis else Decimal(0)

    @property
    def subject(self) -> str:
        """What the line adjusts: a bill, or the uplift of one discount at one tax rate."""
        return self.uplift.subject if self.uplift else self.bill or ""


class SettlementIssued(Event):
    TYPE = "SettlementIssued"
    settlement: str
    issued_on: date
    due_on: date
    lines: tuple[SettlementLine, ...]

    @property
    def total(self) -> int:
        return sum(line.amount for line in self.lines)


class UnderchargeWaived(Event):
    """Differences that are not charged. A negative one lapses an earlier waiver."""

    TYPE = "UnderchargeWaived"
    issued_on: date
    lines: tuple[SettlementLine, ...]


class LateChargeIssued(Event):
    """A late charge on `bill`, or a change to one. `payments` are all that it now rests on."""

    TYPE = "LateChargeIssued"
    late_charge: str
    bill: str
    kind: Literal["interest", "late_price"]
    amount: int
    tax: int
    tax_rate: Decimal | None = None
    payments: tuple[str, ...]
    working: str
    issued_with: str | None = None
    issued_on: date
    due_on: date


class DebitRequested(Event):
    """The bank was asked for `amount`. A payment whose reference is `request` answers it."""

    TYPE = "DebitRequested"
    request: str
    debit_on: date
    customer_number: str
    amount: int
    documents: tuple[str, ...]
    mandate: date
    mandate_digest: str
    new_code: Literal["0", "1", "2"]
    delayed: bool


class DebitFailed(Event):
    """`result` is the bank's code, or "withdrawn" for a request that was never submitted."""

    TYPE = "DebitFailed"
    request: str
    result: str
