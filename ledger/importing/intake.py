"""What one import has found so far, and the rule for a row whose key is already known."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from domain.errors import LedgerError, Problem, Refused
from domain.events.envelope import Origin
from domain.messages import Message, Name, phrase, sentences
from ledger.files import Row

MOST_PROBLEMS = 100_000
LONGEST_REASON = 1000


@dataclass(frozen=True, slots=True)
class RowAsRead:
    """One row as the import understood it: each column's value, as text."""

    kind: str
    file: str
    line: int | None
    values: dict[str, str]


@dataclass(frozen=True, slots=True)
class Imported:
    """What an import did, in counts of rows. `kinds` counts those recorded or corrected.

    `layouts` are those that its files were read by. A partial import leaves out `rejected` lines
    for its `problems`, and writes them to `rejected_files`.
    """

    recorded: int
    corrected: int
    skipped: int
    kinds: dict[str, int]
    tariffs_published: list[str]
    warnings: list[Problem]
    awaiting_settlement: int
    position: int
    dry_run: bool
    layouts: list[str] = field(default_factory=list)
    first_rows: list[RowAsRead] = field(default_factory=list)
    rejected: int = 0
    problems: list[Problem] = field(default_factory=list)
    rejected_files: list[str] = field(default_factory=list)


def checked_reason(reason: str | None) -> str:
    """A reason on one line. Raises LedgerError if it is empty, too long or not printable."""
    text = " ".join((reason or "").split())
    if not text or len(text) > LONGEST_REASON or not text.isprintable():
        raise LedgerError(
            Message(
                "reason_needed",
                "Give a reason, in up to {limit:,} printable characters.",
                limit=LONGEST_REASON,
            )
        )
    return text


def in_file_order(problems: list[Problem]) -> list[Problem]:
    """Problems by file and line."""
    return sorted(problems, key=lambda each: (each.file or "", each.line or 0))


@dataclass(slots=True)
class Intake:
    """The terms of one import, and its counts, faults and warnings so far.

    In a `partial` one, a fault is also laid on the rows that should not be taken without its own.
    """

    actor: str
    reason: str | None
    correct: bool
    partial: bool = False
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    tariffs_published: list[str] = field(default_factory=list)
    recorded: dict[str, int] = field(default_factory=dict)
    corrected: int = 0
    skipped: int = 0

    def anew(self) -> "Intake":
        """One on the same terms that has found nothing, for work that may be thrown away."""
        return Intake(self.actor, self.reason, self.correct, self.partial)

    def absorb(self, other: "Intake") -> None:
        """Adds what another has found."""
        for problem in other.problems:
            self.refuse(problem)
        for problem in other.warnings:
            self.warn(problem)
        for kind, count in other.recorded.items():
            self.recorded[kind] = self.recorded.get(kind, 0) + count
        self.corrected += other.corrected
        self.skipped += other.skipped

    def refuse(self, problem: Problem) -> None:
        """Notes a fault. Raises Refused once there are too many to be of use."""
        self.problems.append(problem)
        if len(self.problems) >= MOST_PROBLEMS:
            message = Message(
                "too_many_faults",
                "Stopped after {limit:,} faults.",
                limit=MOST_PROBLEMS,
            )
            raise Refused([*self.problems, Problem(message)])

    def warn(self, problem: Problem) -> None:
        """Notes a doubt."""
        if len(self.warnings) < MOST_PROBLEMS:
            self.warnings.append(problem)

    def object_to(self, row: Row, column: str, message: Message) -> None:
        """Notes a fault in a row that is not recorded. An incidental row's only warns."""
        if row.format.incidental:
            self.warn(row.left_out(column, message))
        else:
            self.refuse(row.problem(column, message))

    def stop_if_refused(self) -> None:
        """Raises Refused if there is any fault."""
        if self.problems:
            raise Refused(in_file_order(self.problems))

    def origin(self, row: Row, corrects: bool = False) -> Origin:
        """The origin of a row's event."""
        return Origin(self.actor, row.file, row.line, self.reason, corrects)

    def count(self, row: Row, corrects: bool) -> None:
        """Counts a row that was recorded."""
        self.recorded[row.kind] = self.recorded.get(row.kind, 0) + 1
        self.corrected += corrects

    def is_correction(
        self,
        row: Row,
        new: Mapping[str, Any],
        old: Mapping[str, Any],
        earlier: Row | None,
        advise: Callable[[Message], Message] = lambda usual: usual,
    ) -> bool:
        """Does a row correct what its key holds? If not, it is skipped or refused.

        `earlier` is the row of this import that has the key. `advise` may reword the remedy.
        """
        column = next((name for name, value in new.items() if old.get(name) != value), None)
        if column is None:
            self.skipped += 1
            return False
        if self.correct and not earlier:
            return True
        if earlier:
            self.refuse(row.problem(column, _clash(earlier, old.get(column), advise)))
            if self.partial:
                self.refuse(earlier.problem(column, _clash(row, new[column], advise)))
            return False
        known = Message(
            "key_already_recorded",
            "This key is already recorded with {was}.",
            was=_shown(old.get(column)),
        )
        remedy = Message(
            "correct_to_replace", "To correct it, import with --correct --reason TEXT."
        )
        self.object_to(row, column, sentences(known, advise(remedy)))
        return False

    def result(self, awaiting: int, position: int, dry_run: bool) -> Imported:
        """The outcome, for an import that has no fault."""
        return Imported(
            recorded=sum(self.recorded.values()) - self.corrected,
            corrected=self.corrected,
            skipped=self.skipped,
            kinds=dict(self.recorded),
            tariffs_published=self.tariffs_published,
            warnings=self.warnings,
            awaiting_settlement=awaiting,
            position=position,
            dry_run=dry_run,
        )


def place_of(row: Row) -> Message:
    """A row's file and line, as the subject of a sentence."""
    if not row.line:
        return phrase("{file}", file=row.file)
    return phrase("{file}, line {line},", file=row.file, line=row.line)


def _shown(value: object) -> object:
    if value is None:
        return phrase("nothing")
    return Name("value", value) if isinstance(value, str) else value


def _clash(other: Row, value: object, advise: Callable[[Message], Message]) -> Message:
    clash = Message(
        "two_values_for_a_key",
        "{place} gives {was} for the same key.",
        place=place_of(other),
        was=_shown(value),
    )
    return sentences(clash, advise(phrase("Keep only the right one.")))
