"""Runs that write: a batch is planned without the lock, and checked again under it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, TypeVar

from sqlalchemy import ColumnElement

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.errors import Changed
from ledger.runs.batches import Runner
from ledger.store.view import View
from ledger.store.writer import Change, Writer, change_of
from projections.read_models.tables import accounts

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


class Command(Protocol[T_co]):
    def load(self, view: View, numbers: Sequence[str]) -> Iterable[Account]: ...

    def run(self, account: Account, catalog: Catalog) -> T_co:
        """Records events on the account. Whatever is still pending afterwards is saved."""


class Plan(NamedTuple, Generic[T]):
    position: int
    catalog_version: int
    changes: list[Change]
    results: dict[str, T]


@dataclass(frozen=True, slots=True)
class Planner(Generic[T]):
    command: Command[T]
    dry_run: bool

    def __call__(self, view: View, numbers: Sequence[str]) -> Plan[T]:
        catalog = view.catalog
        plan = Plan[T](view.position, catalog.version, [], {})
        for account in self.command.load(view, numbers):
            plan.results[account.account_id] = self.command.run(account, catalog)
            if not self.dry_run and (change := change_of(account)):
                plan.changes.append(change)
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
    """Each batch is one transaction, so a run that is stopped is finished by running it again."""
    planner = Planner(command, dry_run)
    for batch, plan in runner.map(stage, planner, *where, only=only, size=size):
        changes, results = plan.changes, plan.results
        if not dry_run and (changes or finish):
            with runner.store.writer() as writer:
                if previewed_at is not None:
                    check_unchanged(writer, previewed_at, accounts.c.account.in_(batch))
                if outdated := _outdated(writer, batch, plan):
                    again = planner(writer, sorted(outdated))
                    changes = [c for c in changes if c.account not in outdated] + again.changes
                    results |= again.results
                writer.save(changes)
                if finish:
                    finish(writer, results)
        yield from results.values()


def _outdated(writer: Writer, batch: list[str], plan: Plan[T]) -> set[str]:
    if writer.position == plan.position:
        return set()
    if writer.catalog.version != plan.catalog_version:
        return set(batch)
    moved = (accounts.c.account.in_(batch), accounts.c.position > plan.position)
    return set(writer.numbers(*moved, limit=len(batch)))


def check_unchanged(view: View, position: int, *where: ColumnElement[bool]) -> None:
    revised = any(entry.position > position for entry in view.catalog_entries()[-1:])
    if revised or view.numbers(accounts.c.position > position, *where, limit=1):
        raise Changed("The ledger has changed since the preview. Look at the new figures first.")
