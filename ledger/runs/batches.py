"""The shape of every run: a job reads a batch of accounts, and its answers come back in order."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import TypeVar

from sqlalchemy import ColumnElement, func, select

from domain.errors import LedgerError
from domain.messages import Message
from ledger.store.bulk import chunks
from ledger.store.store import Store
from ledger.store.view import View
from ledger.support.progress import Progress, bulk_work, silent
from projections.read_models.tables import accounts

T = TypeVar("T")
# A job must pickle, and must write nothing.
Job = Callable[[View, Sequence[str]], T]


@dataclass(frozen=True, slots=True)
class Runner:
    """Where a run's batches are worked on: in this process, or by workers."""

    store: Store
    progress: Progress = silent
    workers: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and (self.workers < 1 or self.scheduler):
            raise LedgerError(
                Message(
                    "workers_or_scheduler",
                    "Give either a number of workers, 1 or more, or a scheduler.",
                )
            )

    def map(
        self,
        stage: str,
        job: Job[T],
        *where: ColumnElement[bool],
        only: Sequence[str] | None = None,
        size: int,
        position: int | None = None,
    ) -> Iterator[tuple[list[str], T]]:
        """Runs a job on the accounts that match `where`, or on those named in `only`.

        Workers read at one position. Without them, and without `position`, each batch reads the
        ledger as it then is.
        """
        with self.store.view() as view:
            head = view.position
            if only is None:
                counted = select(func.count()).select_from(accounts).where(*where)
                total = view.connection.execute(counted).scalar_one()
            else:
                total = len(only := _existing(view, only))
        batches = self._batches(where, size) if only is None else chunks(only, size)
        if total and (self.workers or self.scheduler):
            from ledger.runs.cluster import on_cluster

            answers = on_cluster(self, job, batches, head if position is None else position)
        else:
            answers = self._here(job, batches, position)
        done = 0
        with bulk_work(), closing(answers):
            self.progress(stage, 0, total)
            for batch, answer in answers:
                yield batch, answer
                done += len(batch)
                self.progress(stage, min(done, total), total)

    def _batches(self, where: Sequence[ColumnElement[bool]], size: int) -> Iterator[list[str]]:
        last = ""
        while True:
            with self.store.view() as view:
                batch = view.account_ids(accounts.c.account > last, *where, limit=size)
            if not batch:
                return
            yield batch
            last = batch[-1]

    def _here(
        self, job: Job[T], batches: Iterable[list[str]], position: int | None
    ) -> Generator[tuple[list[str], T], None, None]:
        for batch in batches:
            with self.store.view(position) as view:
                answer = job(view, batch)
            yield batch, answer


def _existing(view: View, account_ids: Sequence[str]) -> list[str]:
    wanted = sorted(set(account_ids))
    for some in chunks(wanted, 1000):
        found = view.account_ids(accounts.c.account.in_(some), limit=len(some))
        for missing in sorted(set(some).difference(found)):
            raise view.no_account(missing)
    return wanted
