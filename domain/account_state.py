"""The part of an account that a snapshot keeps."""

from dataclasses import dataclass, field, fields
from datetime import date
from decimal import Decimal
from operator import attrgetter

from domain.documents import (
    DebitRequested,
)
from domain.eligibility import Agreement, Standing
from domain.inputs import (
    ContractSucceeded,
    MandateGiven,
    MeterRead,
)
from domain.receivables import Receivables


@dataclass(slots=True)
class Checkpoint:
    """Where rating can resume without the periods before."""

    day: date
    usage: Decimal
    catalog_version: int
    standing: Standing | None = None


@dataclass(slots=True)
class State:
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

    def copy(self) -> "State":
        """Shallow, and several times quicker than dataclasses.replace."""
        return State(*_FIELDS(self))


_FIELDS = attrgetter(*(each.name for each in fields(State)))
