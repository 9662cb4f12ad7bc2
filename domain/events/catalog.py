"""The events that all accounts share: tariffs, indices, the retailer's settings, and closings."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from domain.dates import Month
from domain.events.base import Event, Input, Key
from domain.events.ledger_accounts import LedgerAccount
from domain.tariff.conditions import Text
from domain.tariff.schema import Tariff


class IndexPublished(Input):
    """One value of an import price, an announced adjustment or the subsidy."""

    TYPE, KIND, KEY = "IndexPublished", "indices", ("series", "first", "last")
    series: str
    first: Month = Field(alias="from")
    last: Month = Field(alias="to")
    value: Decimal


class TariffPublished(Input):
    """One version of a tariff."""

    TYPE, KIND, SCHEMA = "TariffPublished", "tariffs", 2
    tariff: Tariff

    @property
    def key(self) -> Key:
        """The tariff's id, and the day from which the version applies."""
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

    TYPE, KIND, SCHEMA = "CollectorRecorded", "collector", 2
    code: str
    name: str
    bank_code: str
    branch_code: str
    account_type: Literal["ordinary", "current", "other"]
    account_number: str
    bank_name: str | None = None
    branch_name: str | None = None
    # Under a direct contract, a bank takes only its own customers.
    own_customers_only: bool = False

    @property
    def key(self) -> Key:
        """There is one collector for each such bank, and one for all the rest."""
        return (self.KIND, self.bank_code) if self.own_customers_only else (self.KIND,)


Millimetres = Annotated[int, Field(ge=5, le=120)]


class OfficeSettingsRecorded(Input):
    """How the retailer prints its bills, reminds its customers and titles its ledger accounts.

    The latest record applies.
    """

    TYPE, KIND, KEY = "OfficeSettingsRecorded", "settings", ()

    # The retailer's own bank account, as a bill prints it.
    transfer_to: Annotated[Text, Field(max_length=120)] | None = None
    # The day of the month on which it debits. A shorter month uses its last.
    debit_day: Annotated[int, Field(ge=1, le=31)] | None = None
    note: Annotated[Text, Field(max_length=300)] | None = None
    show_next_reading: bool = True
    # Where the address stands, from the sheet's left and top edges.
    address_left: Millimetres = 22
    address_top: Millimetres = 16
    # Days after the due date.
    remind_after_days: Annotated[int, Field(ge=1, le=366)] = 10
    # Days after the reading. Without them, no notice of a supply stop is issued.
    stop_after_days: Annotated[int, Field(ge=50, le=732)] | None = None
    # Days before the stop.
    first_notice_days: Annotated[int, Field(ge=1, le=90)] = 15
    second_notice_days: Annotated[int, Field(ge=1, le=90)] = 5
    titles: dict[LedgerAccount, Annotated[Text, Field(min_length=1, max_length=24)]] = Field(
        default_factory=dict
    )


class MonthClosed(Event):
    """The books are closed through this month (月次締め). It is never undone."""

    TYPE = "MonthClosed"

    month: Month
