"""Jobs on Dask workers. Each worker opens the ledger itself, and only reads."""

from collections import deque
from collections.abc import Generator, Iterable
from contextlib import ExitStack
from functools import lru_cache
from typing import Any, TypeVar

from domain.errors import LedgerError
from ledger.progress import bulk_work
from ledger.runs.batches import Job, Runner
from ledger.store.store import Store

T = TypeVar("T")


@lru_cache(maxsize=4)
def _store(location: str) -> Store:
    return Store(location)


def _work(location: str, job: Job[T], batch: list[str], position: int) -> T:
    with bulk_work(), _store(location).view(position) as view:
        return job(view, batch)


def on_cluster(
    runner: Runner, job: Job[T], batches: Iterable[list[str]], position: int
) -> Generator[tuple[list[str], T], None, None]:
    try:
        import distributed
    except ImportError:
        raise LedgerError(
            'Workers need the extra "cluster". In the checkout: pip install ".[cluster]"'
        ) from None
    dask: Any = distributed
    with ExitStack() as stack:
        address = runner.scheduler or stack.enter_context(
            dask.LocalCluster(
                n_workers=runner.workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
            )
        )
        client = stack.enter_context(dask.Client(address, set_as_default=False))
        window = 2 * max(1, len(client.nthreads()))
        pending: deque[tuple[list[str], Any]] = deque()
        location = runner.store.database.location
        for batch in batches:
            pending.append(
                (batch, client.submit(_work, location, job, batch, position, pure=False))
            )
            if len(pending) > window:
                done, future = pending.popleft()
                yield done, future.result()
        for done, future in pending:
            yield done, future.result()
