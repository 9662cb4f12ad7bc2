"""What can go wrong, in words that name the cause and the remedy."""

from collections.abc import Iterable
from dataclasses import dataclass


class LedgerError(Exception):
    """The base of every error that a user can put right."""


class NotFound(LedgerError):
    """No such ledger, account, bill, tariff or position."""


class Changed(LedgerError):
    """The ledger has changed under a preview."""


class Held(LedgerError):
    """A period cannot be priced until something more is recorded."""

    def __init__(self, *needs: str) -> None:
        super().__init__(*needs)
        self.needs = needs

    def __str__(self) -> str:
        return " ".join(self.needs)


@dataclass(frozen=True, slots=True)
class Problem:
    """One fault in, or warning about, an input. `message` gives the cause and the remedy."""

    message: str
    file: str | None = None
    line: int | None = None
    column: str | None = None
    key: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = [
            self.file,
            self.line and f"line {self.line}",
            self.column and f"column {self.column}",
            self.value is not None and f'value "{self.value}"',
        ]
        where = ", ".join(part for part in place if part)
        if self.key:
            where = f"{where} ({self.key})".lstrip()
        return f"{where}: {self.message}" if where else self.message


class Refused(LedgerError):
    """Input was refused, and nothing of it was recorded."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
