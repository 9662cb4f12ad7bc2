"""What `verify` finds, and what each part of its work reports."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from domain.messages import Message, phrase, sentences

MOST_FINDINGS = 100
REBUILD = phrase("Run `rebuild`.")
RESTORE = phrase("Restore a backup.")
# What applying an event raises if it names something that its stream never had.
MISFITS = (LookupError, ValueError, TypeError, AttributeError, ArithmeticError)


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing that is not as it should be, with the event that it concerns, if it has one."""

    position: int | None
    message: Message


def to_rebuild(position: int | None, fault: Message) -> Finding:
    """A finding in what is derived from the events."""
    return Finding(position, sentences(fault, REBUILD))


def to_restore(position: int | None, fault: Message) -> Finding:
    """A finding in the log itself."""
    return Finding(position, sentences(fault, RESTORE))


def misfit(position: int) -> Finding:
    """The finding for an event that cannot be applied."""
    return to_restore(
        position,
        Message("event_does_not_fit", "The event does not fit those before it."),
    )


def earliest(findings: Iterable[Finding]) -> list[Finding]:
    """The first hundred by position, with those that have none last."""
    return sorted(findings, key=lambda each: (each.position is None, each.position))[:MOST_FINDINGS]


@dataclass(slots=True)
class Checked:
    """The outcome of one part of the work, or of several together.

    It counts the `events` that were checked, and the `rows` that they should have made in each
    table. `touched` says where those rows lie: the values of a table's column, by both names.
    """

    findings: list[Finding] = field(default_factory=list)
    events: int = 0
    rows: Counter[str] = field(default_factory=Counter)
    touched: dict[tuple[str, str], set[str]] = field(default_factory=dict)
    # False if an event could not be read or applied, so that the counts say nothing.
    whole: bool = True

    def add(self, other: "Checked") -> None:
        """Takes in the outcome of another part."""
        self.findings = earliest(self.findings + other.findings)
        self.events += other.events
        self.rows += other.rows
        self.whole &= other.whole
        for place, values in other.touched.items():
            self.touched.setdefault(place, set()).update(values)
