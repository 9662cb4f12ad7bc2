"""What one import has found so far, and the rule for a row whose key is already known."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from domain.errors import LedgerError, NeedsHistory, Problem, Refused
from domain.events.envelope import Origin
from ledger.files import Row

MOST_PROBLEMS = 100_000
LONGEST_REASON = 1000


@dataclass(frozen=True, slots=True)
class Imported:
    """Counts of rows. `kinds` counts those recorded or corrected."""

    recorded: int
    corrected: int
    skipped: int
    kinds: dict[str, int]
    tariffs_published: list[str]
    warnings: list[Problem]
    awaiting_settlement: int
    position: int
    dry_run: bool


def checked_reason(reason: str | None) -> str:
    text = " ".join((reason or "").split())
    if not text or len(text) > LONGEST_REASON or not text.isprintable():
        raise LedgerError(f"Give a reason, in up to {LONGEST_REASON:,} printable characters.")
    return text


@dataclass(slots=True)
class Intake:
    actor: str
    reason: str | None
    correct: bool
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    tariffs_published: list[str] = field(default_factory=list)
    recorded: Counter[str] = field(default_factory=Counter)
    corrected: int = 0
    skipped: int = 0

    def refuse(self, problem: Problem) -> None:
        self.problems.append(problem)
        if len(self.problems) >= MOST_PROBLEMS:
            self.problems.append(Problem(f"Stopped after {MOST_PROBLEMS:,} faults."))
            raise Refused(self.problems)

    def warn(self, problem: Problem) -> None:
        if len(self.warnings) < MOST_PROBLEMS:
            self.warnings.append(problem)

    @contextmanager
    def undone_for_replay(self) -> Iterator[None]:
        """Forgets what was found for one account, if its rows have to be taken again."""
        faults, warned = len(self.problems), len(self.warnings)
        counts = (self.recorded.copy(), self.corrected, self.skipped)
        try:
            yield
        except NeedsHistory:
            del self.problems[faults:], self.warnings[warned:]
            self.recorded, self.corrected, self.skipped = counts
            raise

    def stop_if_refused(self) -> None:
        if self.problems:
            raise Refused(sorted(self.problems, key=lambda p: (p.file or "", p.line or 0)))

    def origin(self, row: Row, corrects: bool = False) -> Origin:
        return Origin(self.actor, row.file, row.line, self.reason, corrects)

    def count(self, row: Row, corrects: bool) -> None:
        self.recorded[row.kind] += 1
        self.corrected += corrects

    def is_correction(
        self, row: Row, new: Mapping[str, Any], old: Mapping[str, Any], earlier: Row | None
    ) -> bool:
        """For a known key. If not, the row is skipped or refused. `earlier` is of this import."""
        column = next((name for name, value in new.items() if old.get(name) != value), None)
        if column is None:
            self.skipped += 1
            return False
        was = "nothing" if old.get(column) is None else old[column]
        if earlier:
            place = earlier.file + (f", line {earlier.line}," if earlier.line else "")
            message = f"{place} gives {was} for the same key. Keep only the right one."
        elif not self.correct:
            message = (
                f"This key is already recorded with {was}. "
                "To correct it, import with --correct --reason TEXT."
            )
        else:
            return True
        self.refuse(row.problem(column, message))
        return False

    def result(self, awaiting: int, position: int, dry_run: bool) -> Imported:
        return Imported(
            self.recorded.total() - self.corrected,
            self.corrected,
            self.skipped,
            dict(self.recorded),
            self.tariffs_published,
            self.warnings,
            awaiting,
            position,
            dry_run,
        )
