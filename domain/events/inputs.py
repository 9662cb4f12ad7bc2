"""An account's inputs: the events that say what happened. Their fields are the files' columns."""

from datetime import date as Date
from decimal import Decimal
from typing import ClassVar, Literal

from pydantic import Field

from domain.events.base import Input, Key, WithDetails

ReadingKind = Literal["opening", "regular", "closing", "estimated", "removed", "installed"]


class AccountInput(Input):
    """An input about one account. DAY names the field that says when it took effect."""

    DAY: ClassVar[str]

    @property
    def day(self) -> Date:
        """The day that it took effect."""
        day: Date = getattr(self, self.DAY)
        return day


class PersonalInput(AccountInput, WithDetails):
    """An input with personal details beside it."""


class ContractSigned(PersonalInput):
    """A contract on a tariff was accepted. The first one opens the account."""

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


class ContactRecorded(PersonalInput):
    """Where the holder is written to and called, apart from the premises."""

    TYPE, KIND, KEY, DAY = "ContactRecorded", "contacts", ("since",), "since"
    PERSONAL = ("postcode", "mailing_address", "addressee", "kana", "phone")

    since: Date


class PayerConfirmed(PersonalInput):
    """Bank transfers under this payer's name (振込名義) are this account's."""

    TYPE, KIND, KEY, DAY = "PayerConfirmed", "payers", ("since",), "since"
    PERSONAL = ("payer",)

    since: Date


class DiscountChanged(AccountInput):
    """An application for a discount, or with `none` the end of one, within its group."""

    TYPE, KIND, KEY, DAY = "DiscountChanged", "discounts", ("accepted_on", "group"), "accepted_on"
    SCHEMA = 2

    accepted_on: Date
    discount: str
    group: str | None = None

    @property
    def key(self) -> Key:
        """Without a group the key is as format 1 had it, whose retractions name it."""
        return super().key if self.group else super().key[:-1]


class ContractCancelled(AccountInput):
    """Notice to end an optional tariff. The general tariff follows, and supply goes on."""

    TYPE, KIND, KEY, DAY = "ContractCancelled", "cancellations", ("notified_on",), "notified_on"

    notified_on: Date


class FactRecorded(AccountInput):
    """Something that is true of the customer since a day, and that a tariff asks about."""

    TYPE, KIND, KEY, DAY = "FactRecorded", "facts", ("fact", "since"), "since"

    fact: str
    since: Date
    value: str
    learned_on: Date


class MeterRead(AccountInput):
    """What a dial showed, or that it could not be read."""

    TYPE, KIND, KEY, DAY = "MeterRead", "readings", ("date", "kind", "meter"), "date"

    date: Date
    kind: ReadingKind = "regular"
    reading: Decimal | None = None
    meter: str | None = None
    digits: int | None = None


class ChargeRecorded(AccountInput):
    """A charge other than gas, or if negative a credit: once, or each month `until` a day.

    The amount holds its tax.
    """

    TYPE, KIND, KEY, DAY = "ChargeRecorded", "charges", ("reference",), "charged_on"

    reference: str
    charged_on: Date
    item: str
    amount: int
    until: Date | None = None
    tax: Literal["standard", "exempt", "outside"] = "standard"


class PastBillRecorded(AccountInput):
    """What the system before this one billed for a period, and how much of it is unpaid."""

    TYPE, KIND, KEY, DAY = "PastBillRecorded", "past_bills", ("period_end",), "period_end"

    period_end: Date
    total: int
    usage: Decimal | None = None
    unpaid: int = 0
    due_on: Date | None = None
    number: str | None = None


class BillExtended(AccountInput):
    """A document's deadlines move to at least this day."""

    TYPE, KIND, KEY, DAY = "BillExtended", "extensions", ("bill",), "extended_to"

    bill: str
    extended_to: Date


class MoneyInput(AccountInput):
    """An input that moves the balance by itself, under a reference."""

    KEY = ("reference",)

    reference: str

    @property
    def key(self) -> Key:
        """As any input's, but quicker: a replay asks each payment for it."""
        return self.KIND, self.reference


class OpeningBalanceRecorded(MoneyInput):
    """A debt, or if negative a credit, that came over from the system before this one."""

    TYPE, KIND, DAY = "OpeningBalanceRecorded", "opening_balances", "as_of"

    as_of: Date
    amount: int
    due_on: Date | None = None


class PaymentReceived(MoneyInput):
    """Money came in. `pays` is the id of the document that it goes to first."""

    TYPE, KIND, DAY, SCHEMA = "PaymentReceived", "payments", "paid_on", 2

    paid_on: Date
    amount: int
    method: str | None = None
    pays: str | None = None


class PaymentReturned(MoneyInput):
    """The payment with this reference came back, and counts as never made."""

    TYPE, KIND, DAY = "PaymentReturned", "returns", "returned_on"

    returned_on: Date


class RefundPaid(MoneyInput):
    """Credit was paid out to the customer."""

    TYPE, KIND, DAY = "RefundPaid", "refunds", "refunded_on"

    refunded_on: Date
    amount: int


class DebtWrittenOff(MoneyInput):
    """A debt was given up. It is no money, and never becomes credit. At schema 1 it did."""

    TYPE, KIND, DAY, SCHEMA = "DebtWrittenOff", "write_offs", "written_off_on", 2

    written_off_on: Date
    amount: int


class MandateGiven(PersonalInput):
    """The holder allows direct debits. One that is `in_use` is no new one to the bank."""

    TYPE, KIND, KEY, DAY = "MandateGiven", "mandates", ("accepted_on",), "accepted_on"
    SCHEMA = 2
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
    in_use: bool = False


# In the order in which an import records them.
ACCOUNT_INPUTS: dict[str, type[AccountInput]] = {
    each.KIND: each
    for each in (
        ContractSigned,
        ContractSucceeded,
        ContactRecorded,
        PayerConfirmed,
        DiscountChanged,
        ContractCancelled,
        FactRecorded,
        MeterRead,
        ChargeRecorded,
        PastBillRecorded,
        OpeningBalanceRecorded,
        BillExtended,
        PaymentReceived,
        PaymentReturned,
        RefundPaid,
        DebtWrittenOff,
        MandateGiven,
    )
}
