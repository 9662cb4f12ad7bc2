"""Inputs: the events that say what happened. Their fields are the import files' columns.

A correction is a later event of the same type and key.
"""

from datetime import date as Date
from decimal import Decimal
from typing import Any, ClassVar, Literal

from pydantic import Field

from domain.amounts import Frozen
from domain.dates import Month
from domain.tariff.schema import Tariff

Key = tuple[str, ...]
ReadingKind = Literal["opening", "regular", "closing", "estimated", "removed", "installed"]


class Event(Frozen):
    """TYPE is the stored name and never changes. SCHEMA rises when the fields change."""

    TYPE: ClassVar[str]
    SCHEMA: ClassVar[int] = 1

    @classmethod
    def upcast(cls, schema: int, data: dict[str, Any]) -> dict[str, Any]:
        """Turns stored data of `schema` into the next one. Override it when SCHEMA rises."""
        raise NotImplementedError(f"{cls.TYPE} has no step from schema {schema}")


class Input(Event):
    KIND: ClassVar[str]
    KEY: ClassVar[tuple[str, ...]]

    @property
    def key(self) -> Key:
        return (self.KIND, *[str(getattr(self, name) or "") for name in self.KEY])


class AccountInput(Input):
    DAY: ClassVar[str]

    @property
    def day(self) -> Date:
        """The day that it took effect."""
        day: Date = getattr(self, self.DAY)
        return day


class PersonalInput(AccountInput):
    """Names, addresses and bank details lie beside the event; only their digest is inside."""

    PERSONAL: ClassVar[tuple[str, ...]]
    personal: str | None = None


class ContractSigned(PersonalInput):
    TYPE, KIND, KEY, DAY = "ContractSigned", "contracts", ("accepted_on",), "accepted_on"
    PERSONAL = ("name", "address", "supply_point")
    accepted_on: Date
    tariff: str
    tariff_class: str | None = Field(None, alias="class")


class ContractSucceeded(PersonalInput):
    """名義の変更: the contract, its history and its balance pass to a new holder."""

    TYPE, KIND, KEY, DAY = "ContractSucceeded", "successions", ("succeeded_on",), "succeeded_on"
    PERSONAL = ("name", "address")
    succeeded_on: Date


class DiscountChanged(AccountInput):
    TYPE, KIND, KEY, DAY = "DiscountChanged", "discounts", ("accepted_on",), "accepted_on"
    accepted_on: Date
    discount: str


class ContractCancelled(AccountInput):
    TYPE, KIND, KEY, DAY = "ContractCancelled", "cancellations", ("notified_on",), "notified_on"
    notified_on: Date


class FactRecorded(AccountInput):
    TYPE, KIND, KEY, DAY = "FactRecorded", "facts", ("fact", "since"), "since"
    fact: str
    since: Date
    value: str
    learned_on: Date


class MeterRead(AccountInput):
    TYPE, KIND, KEY, DAY = "MeterRead", "readings", ("date", "kind", "meter"), "date"
    date: Date
    kind: ReadingKind = "regular"
    reading: Decimal | None = None
    meter: str | None = None
    digits: int | None = None


class MoneyInput(AccountInput):
    KEY = ("reference",)
    reference: str


class PaymentReceived(MoneyInput):
    TYPE, KIND, DAY = "PaymentReceived", "payments", "paid_on"
    paid_on: Date
    amount: int
    method: str | None = None


class PaymentReturned(MoneyInput):
    """The payment with this reference came back, and counts as never made."""

    TYPE, KIND, DAY = "PaymentReturned", "returns", "returned_on"
    returned_on: Date


class RefundPaid(MoneyInput):
    TYPE, KIND, DAY = "RefundPaid", "refunds", "refunded_on"
    refunded_on: Date
    amount: int


class DebtWrittenOff(MoneyInput):
    TYPE, KIND, DAY = "DebtWrittenOff", "write_offs", "written_off_on"
    written_off_on: Date
    amount: int


class MandateGiven(PersonalInput):
    TYPE, KIND, KEY, DAY = "MandateGiven", "mandates", ("accepted_on",), "accepted_on"
    PERSONAL = (
        "bank_code",
        "bank_name",
        "branch_code",
        "branch_name",
        "account_type",
        "account_number",
        "holder",
    )
    accepted_on: Date
    customer_number: str | None = None
    ended_on: Date | None = None


class IndexPublished(Input):
    TYPE, KIND, KEY = "IndexPublished", "indices", ("series", "first", "last")
    series: str
    first: Month = Field(alias="from")
    last: Month = Field(alias="to")
    value: Decimal


class TariffPublished(Input):
    TYPE, KIND = "TariffPublished", "tariffs"
    tariff: Tariff

    @property
    def key(self) -> Key:
        return (self.KIND, self.tariff.id, str(self.tariff.effective_from))


class IssuerRecorded(Input):
    """Who issues the invoices. The latest record applies."""

    TYPE, KIND, KEY = "IssuerRecorded", "issuer", ()
    name: str
    registration_number: str
    address: str | None = None
    phone: str | None = None


class CollectorRecorded(Input):
    """The retailer as its bank knows it (委託者), for direct debits. The latest record applies."""

    TYPE, KIND, KEY = "CollectorRecorded", "collector", ()
    code: str
    name: str
    bank_code: str
    branch_code: str
    account_type: Literal["ordinary", "current", "other"]
    account_number: str
    bank_name: str | None = None
    branch_name: str | None = None


class InputRetracted(Event):
    """Withdraws the input with this key. `retracts` is the position that was named."""

    TYPE = "InputRetracted"
    retracts: int
    key: Key


class DetailsErased(Event):
    """The personal details beside all earlier events of this account were deleted."""

    TYPE = "DetailsErased"


ACCOUNT_INPUTS: dict[str, type[AccountInput]] = {
    each.KIND: each
    for each in (
        ContractSigned,
        ContractSucceeded,
        DiscountChanged,
        ContractCancelled,
        FactRecorded,
        MeterRead,
        PaymentReceived,
        PaymentReturned,
        RefundPaid,
        DebtWrittenOff,
        MandateGiven,
    )
}
