"""Runs that write: a batch is planned without the lock, and checked again under it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import Generic, NamedTuple, Protocol, TypeVar

from sqlalchemy import ColumnElement

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.errors import Changed
from domain.messages import Message
from ledger.runs.batches import Runner
from ledger.store.bulk import chunks
from ledger.store.view import View
from ledger.store.writer import Change, Writer, change_of
from projections.read_models.source import Start
from projections.read_models.tables import accounts

_ACCOUNTS_AT_ONCE = 50
T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


class Command(Protocol[T_co]):
    """What a run does to each account."""

    @property
    def start(self) -> Start:
        """How much of an account's past it is likely to need."""

    def run(self, account: Account, catalog: Catalog) -> T_co:
        """Records events on the account. Whatever is still pending afterwards is saved."""


class Plan(NamedTuple, Generic[T]):
    """A batch's changes and results, and the state of the ledger that they rest on."""

    position: int
    catalog_version: int
    changes: list[Change]
    results: dict[str, T]


@dataclass(frozen=True, slots=True)
class Planner(Generic[T]):
    """The job that runs a command on a batch, and makes its changes ready."""

    command: Command[T]
    dry_run: bool

    def __call__(self, view: View, account_ids: Sequence[str]) -> Plan[T]:
        catalog, command = view.catalog, self.command
        plan = Plan[T](view.position, catalog.version, [], {})
        run = partial(command.run, catalog=catalog)
        # One kind of work at a time on some accounts is quicker than all kinds on each in turn.
        for done in chunks(view.work_on(account_ids, run, command.start), _ACCOUNTS_AT_ONCE):
            for account, result in done:
                plan.results[account.account_id] = result
                if not self.dry_run and (change := change_of(account, catalog)):
                    plan.changes.append(change)
        plan.changes.sort(key=attrgetter("account"))
        return plan


def issue(
    runner: Runner,
    stage: str,
    command: Command[T],
    *where: ColumnElement[bool],
    only: Sequence[str] | None,
    size: int,
    dry_run: bool,
    finish: Callable[[Writer, dict[str, T]], None] | None = None,
    previewed_at: int | None = None,
) -> Iterator[T]:
    """Runs a command and saves what it records, yielding each account's result.

    Each batch is one transaction, so a run that is stopped is finished by running it again.
    """
    if previewed_at is not None:
        with runner.store.view() as view:
            check_unchanged(view, previewed_at, *where, only=only)
    planner = Planner(command, dry_run)
    for batch, plan in runner.map(stage, planner, *where, only=only, size=size):
        changes, results = plan.changes, plan.results
        if not dry_run and (changes or finish):
            with runner.store.writer() as writer:
                if previewed_at is not None:
                    check_unchanged(writer, previewed_at, only=batch)
                if outdated := _outdated(writer, batch, plan):
                    again = planner(writer, sorted(outdated))
                    changes = [c for c in changes if c.account not in outdated] + again.changes
                    results |= again.results
                writer.save(changes)
                if finish:
                    finish(writer, results)
        yield from (results[account_id] for account_id in sorted(results))


def _outdated(writer: Writer, batch: list[str], plan: Plan[T]) -> set[str]:
    if writer.position == plan.position:
        return set()
    if writer.catalog.version != plan.catalog_version:
        return set(batch)
    moved = (accounts.c.account.in_(batch), accounts.c.position > plan.position)
    return set(writer.account_ids(*moved, limit=len(batch)))


def check_unchanged(
    view: View, position: int, *where: ColumnElement[bool], only: Sequence[str] | None = None
) -> None:
    """Raises Changed if the catalog has moved since a position, or any account that is meant."""
    scopes = [where] if only is None else ([accounts.c.account.in_(x)] for x in chunks(only, 2000))
    revised = any(entry.position > position for entry in view.catalog_entries()[-1:])
    if revised or any(
        view.account_ids(accounts.c.position > position, *x, limit=1) for x in scopes
    ):
        raise Changed(
            Message(
                "changed_since_preview",
                "The ledger has changed since the preview. Look at the new figures first.",
            )
        )
