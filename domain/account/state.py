"""The part of an account that a snapshot keeps."""

from datetime import date
from decimal import Decimal

from msgspec import field

from domain.amounts import Mutable
from domain.events.documents import DebitRequested
from domain.events.inputs import (
    ContactRecorded,
    ContractSucceeded,
    MandateGiven,
    MeterRead,
    PayerConfirmed,
)
from domain.money.receivables import Receivables
from domain.rating.agreement import Agreement
from domain.rating.periods import Checkpoint


class Received(Mutable):
    """A payment that the next bill thanks the customer for."""

    reference: str
    paid_on: date
    amount: int


class FailedDebit(Mutable):
    """A debit that the next bill tells the customer of. `result` is the bank's code."""

    debit_on: date
    amount: int
    result: str


class State(Mutable):
    """All that a monthly run needs. Carried forward, it is the snapshot.

    `billed_through` counts past bills too, of which the last ends on `past_through`. The most
    used fields stand first, since a snapshot leaves out those at the end that are empty.
    """

    agreement: Agreement = field(default_factory=Agreement)
    receivables: Receivables = field(default_factory=Receivables)
    readings: list[MeterRead] = field(default_factory=list)
    billed_through: date = date.min
    checkpoint: Checkpoint | None = None
    recent_usage: list[int] = field(default_factory=list)
    received: list[Received] = field(default_factory=list)
    mandates: list[MandateGiven] = field(default_factory=list)
    open_debits: list[DebitRequested] = field(default_factory=list)
    debited_mandate: str | None = None
    late_charges: int = 0
    settlements: int = 0
    # Every meter that a reading has named.
    meters: list[str] = field(default_factory=list)
    contacts: list[ContactRecorded] = field(default_factory=list)
    successions: list[ContractSucceeded] = field(default_factory=list)
    failed_debits: list[FailedDebit] = field(default_factory=list)
    past_through: date = date.min
    # The usage of the last past bill, for an estimate that follows it.
    past_usage: Decimal | None = None
    # The references of the payments that came back.
    returned: list[str] = field(default_factory=list)
    payers: list[PayerConfirmed] = field(default_factory=list)
