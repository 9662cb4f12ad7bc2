"""What runs on a Dask worker. It opens the ledger itself, and only reads.

`serve` is the whole life of a worker that `--workers` starts.
"""

import gc
import os
import pickle
import sys
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.metadata import version
from threading import Thread
from typing import Any

from sqlalchemy import select

from domain.errors import LedgerError
from ledger.store.schema import events
from ledger.store.store import Store
from ledger.store.view import View
from ledger.support.progress import bulk_work

LOOPBACK = "127.0.0.1"
# For the cluster that we start ourselves: no web pages, and no profiler.
LOCAL_SETTINGS = {
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
}
_SAME_LEDGER = (
    "Every worker must reach the same ledger: use PostgreSQL, or a SQLite file on this machine."
)


@cache
def release() -> str:
    return version("gasledger")


def hash_at(view: View, position: int) -> str | None:
    at = select(events.c.hash).where(events.c.position == position)
    return view.connection.execute(at).scalar()


@dataclass(frozen=True, repr=False)  # Dask logs a task's arguments, and a URL holds a password
class Order:
    """The hash at a position vouches for the whole log up to it."""

    location: str
    position: int
    hash: str | None
    release: str
    job: bytes


@lru_cache(maxsize=2)
def _store(location: str, known_by: str | None) -> Store:
    """Keyed by hash too, since another ledger may take the place of one whose tariffs it holds."""
    return Store(location, read_only=True)


def work(order: Order, batch: list[str]) -> bytes:
    """The answer or the error, pickled, so that Dask neither inspects nor logs it."""
    try:
        with bulk_work():
            return pickle.dumps((_answer(order, batch), None))
    except Exception as error:
        return pickle.dumps((None, error))


def _answer(order: Order, batch: list[str]) -> Any:
    if release() != order.release:
        raise LedgerError(
            f"A worker has gasledger {release()}, and this is {order.release}. "
            "Install the same release on all of them."
        )
    try:
        store = _store(order.location, order.hash)
    except LedgerError as error:
        raise LedgerError(f"A worker cannot open the ledger. {_SAME_LEDGER}\n{error}") from None
    try:
        with store.database.reading() as connection:
            if hash_at(store.view_on(connection), order.position) != order.hash:
                raise LedgerError(
                    f"A worker finds another ledger, or an older copy, at {store.database.name}. "
                    + _SAME_LEDGER
                )
            return pickle.loads(order.job)(store.view_on(connection, order.position), batch)
    finally:
        store.close()  # a worker outlives the run, and must not hold the ledger open


def _end_with_parent() -> None:
    sys.stdin.read()
    os._exit(0)


def serve() -> None:
    """Standard input gives the scheduler's address, and closes when the run ends or is killed."""
    import asyncio

    import dask.config
    import distributed

    async def run(address: str) -> None:
        library: Any = distributed
        options = {"nthreads": 1, "memory_limit": 0, "dashboard_address": f"{LOOPBACK}:0"}
        async with library.Worker(address, host=LOOPBACK, **options) as worker:
            await worker.finished()

    dask.config.set(LOCAL_SETTINGS)
    gc.freeze()
    gc.enable()  # it was off while the libraries loaded, for a quicker start
    if address := sys.stdin.readline().strip():
        Thread(target=_end_with_parent, daemon=True).start()
        asyncio.run(run(address))
