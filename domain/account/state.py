"""The part of an account that a snapshot keeps."""

from datetime import date
from decimal import Decimal

from msgspec import field

from domain.amounts import Mutable
from domain.events.documents import (
    DebitRequested,
)
from domain.events.inputs import (
    ContractSucceeded,
    MandateGiven,
    MeterRead,
)
from domain.events.standing import Standing
from domain.money.receivables import Receivables
from domain.rating.eligibility import Agreement


class Checkpoint(Mutable):
    """Where rating can resume without the periods before."""

    day: date
    usage: Decimal
    catalog_version: int
    standing: Standing | None = None


class State(Mutable):
    """All that a monthly run needs. Trimmed, it is the snapshot."""

    agreement: Agreement = field(default_factory=Agreement)
    receivables: Receivables = field(default_factory=Receivables)
    readings: list[MeterRead] = field(default_factory=list)
    billed_through: date = date.min
    checkpoint: Checkpoint | None = None
    recent_usage: list[int] = field(default_factory=list)
    late_charges: int = 0
    successions: list[ContractSucceeded] = field(default_factory=list)
    mandates: list[MandateGiven] = field(default_factory=list)
    open_debits: list[DebitRequested] = field(default_factory=list)
    debited_mandate: str | None = None
