"""What every part of the application shares: the store, the actor and the clock."""

import getpass
import os
from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date, datetime
from pathlib import Path
from typing import Self

from domain.dates import JAPAN, add_years
from domain.errors import LedgerError
from domain.events.envelope import Origin
from domain.messages import Message
from ledger.files import COLUMN_TITLES
from ledger.i18n.names import Names, names_in
from ledger.importing.intake import checked_reason
from ledger.store.store import Store
from ledger.tariffs import BUNDLED, examples, shipped

FilePath = str | os.PathLike[str]


def today() -> date:
    """Today's date in Japan, whatever the machine's time zone."""
    return datetime.now(JAPAN).date()


def day_of_issue(on: date | None) -> date:
    """The day that was given for a document, or today. One over a year ahead is refused."""
    if on is not None and on > add_years(today(), 1):
        raise LedgerError(
            Message(
                "day_too_far_ahead",
                "{day} is more than a year from today. Check the year.",
                day=on,
            )
        )
    return on or today()


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"


def paths(files: FilePath | Iterable[FilePath]) -> list[Path]:
    """One file or several, as a list."""
    return [Path(each) for each in ([files] if isinstance(files, str | os.PathLike) else files)]


def ids(accounts: str | Sequence[str] | None) -> Sequence[str] | None:
    """One account's id or several, as a sequence."""
    return [accounts] if isinstance(accounts, str) else accounts


class OpenLedger:
    """A ledger that is open, and the actor in whose name it records."""

    def __init__(self, db: FilePath, *, create: bool = False, actor: str | None = None) -> None:
        self.actor = _checked_actor(actor or _login_name())
        self._store = Store(db, create=create)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Lets go of the database. To close a month's books, see `close_month`."""
        self._store.close()

    def acting_as(self, actor: str) -> Self:
        """The same open ledger, recording events in another name."""
        other = copy(self)
        other.actor = _checked_actor(actor)
        return other

    def names(self) -> Names:
        """The names of this ledger's tariffs, discounts and facts, and of the inputs' columns."""
        with self._store.view() as view:
            published = sorted(view.catalog.versions(), key=lambda each: each.effective_from)
        columns: Names = {("column", name, None): title for name, title in COLUMN_TITLES.items()}
        return {
            **columns,
            **names_in([*examples().values(), *shipped(BUNDLED).values(), *published]),
        }

    def _origin(self, reason: str | None = None) -> Origin:
        return Origin(self.actor, reason=None if reason is None else checked_reason(reason))


def _checked_actor(name: str) -> str:
    if not name.strip() or len(name) > 100 or not name.replace("\u3000", " ").isprintable():
        raise LedgerError(
            Message("bad_actor", "An actor's name has 1 to 100 printable characters.")
        )
    return name
