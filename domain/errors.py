"""What can go wrong, in words that name the cause and the remedy."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from domain.messages import (
    Message,
    Name,
    NameKind,
    as_written,
    joined,
    message_of,
    phrase,
    sentences,
)


class LedgerError(Exception):
    """The base of every error that a user can put right."""

    @property
    def message(self) -> Message:
        """The error's text, with the code and the values that it was made from."""
        return message_of(self)

    @property
    def code(self) -> str:
        """What a program tells this error by. It never changes, though the wording may."""
        return self.message.code


class NotFound(LedgerError):
    """No such ledger, account, bill, tariff or position."""


class Changed(LedgerError):
    """The ledger has changed under a preview."""


class Held(LedgerError):
    """A period cannot be priced until something more is recorded."""

    def __init__(self, *needs: Message) -> None:
        super().__init__(*needs)
        self.needs = needs

    @property
    def message(self) -> Message:
        """All that is needed, as one message."""
        return sentences(*self.needs)

    def __str__(self) -> str:
        return str(self.message)


class BadValue(Exception):
    """One column of an input holds a value that the ledger cannot take."""

    def __init__(self, column: str, message: Message) -> None:
        super().__init__(message)
        self.column, self.message = column, message


@dataclass(frozen=True, slots=True)
class Problem:
    """One fault in, or warning about, an input. `message` gives the cause and the remedy.

    `column` is the column as people read it, with the file's own header. `field` is its bare name.
    """

    message: Message
    file: str | None = None
    line: int | None = None
    column: str | None = None
    key: str | None = None
    value: str | None = None
    field: str | None = None

    @property
    def code(self) -> str:
        """What a program tells this problem by."""
        return as_written(self.message).code

    @property
    def with_place(self) -> Message:
        """The message, after the file, line, column and value that it is about."""
        place = [
            self.file,
            self.line and phrase("line {line}", line=self.line),
            self.column and phrase("column {column}", column=self.column),
            self.value is not None and phrase('value "{value}"', value=self.value),
        ]
        where, message = joined(filter(None, place)), as_written(self.message)
        if self.key:
            key = phrase("({key})", key=self.key)
            where = sentences(where, key)
        whole = joined([where, message], ": ") if where else message
        return whole.with_code(message.code)

    def __str__(self) -> str:
        return str(self.with_place)


class Refused(LedgerError):
    """Input was refused, and nothing of it was recorded."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    @property
    def message(self) -> Message:
        """Every problem, one to a line."""
        return joined((each.with_place for each in self.problems), "\n")

    def __str__(self) -> str:
        return str(self.message)


def choose_from(given: str, known: Iterable[str], kind: NameKind | None = None) -> Message:
    """The remedy for an unknown name. With `kind`, Japanese shows the names of these ids."""
    names = [Name(kind, each) if kind else each for each in sorted(set(known))]
    if near := get_close_matches(given, names, 1, 0.5):
        return Message("did_you_mean", "Did you mean {name}?", name=near[0])
    if names:
        return Message("use_one_of", "Use one of: {names}.", names=joined(names))
    return Message("no_choice", "There is none to choose from.")


class NeedsHistory(Exception):
    """An account's snapshot lacks what was asked of it. The loader then replays it in full."""
