"""What runs on a Dask worker. It opens the ledger itself, and only reads.

`serve` is the whole life of a worker that `--workers` starts.
"""

import gc
import os
import pickle
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.metadata import version
from threading import Thread
from typing import Any

from sqlalchemy import select

from domain.errors import LedgerError
from domain.messages import Message, joined, phrase, sentences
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
_PARENT_CHECK_SECONDS = 0.2
_SAME_LEDGER = phrase(
    "Every worker must reach the same ledger: use PostgreSQL, or a SQLite file on this machine."
)


@cache
def release() -> str:
    """The version of gasledger that this process runs."""
    return version("gasledger")


def hash_at(view: View, position: int) -> str | None:
    """The log's hash at a position, or None if the log does not reach it."""
    at = select(events.c.hash).where(events.c.position == position)
    return view.connection.execute(at).scalar()


@dataclass(frozen=True, repr=False)  # Dask logs a task's arguments, and a URL holds a password
class Order:
    """A run as a worker is told of it: the ledger, the position to read at, and the pickled job.

    `hash` is the log's at that position. A ledger that has it has the same events up to there.
    """

    location: str
    position: int
    hash: str | None
    release: str
    job: bytes


@lru_cache(maxsize=2)
def _store(location: str, log_hash: str | None) -> Store:
    """The ledger, opened once for a run.

    The hash is part of the cache's key because a store remembers its ledger's tariffs, and another
    ledger may later be put at the same location.
    """
    return Store(location, read_only=True)


def work(order: Order, batch: bytes) -> bytes:
    """Runs the job on one pickled batch.

    It returns the answer and the error as one pickle, so that Dask neither inspects nor logs them.
    """
    try:
        with bulk_work():
            return pickle.dumps((_answer(order, pickle.loads(batch)), None))
    except Exception as error:
        return pickle.dumps((None, error))


def _answer(order: Order, batch: object) -> Any:
    if release() != order.release:
        raise LedgerError(
            Message(
                "worker_release_differs",
                "A worker has gasledger {theirs}, and this is {ours}. Install the same release on "
                "all of them.",
                theirs=release(),
                ours=order.release,
            )
        )
    try:
        store = _store(order.location, order.hash)
    except LedgerError as error:
        fault = Message("worker_without_ledger", "A worker cannot open the ledger.")
        raise LedgerError(joined([sentences(fault, _SAME_LEDGER), error.message], "\n")) from None
    try:
        with store.database.reading() as connection:
            if hash_at(store.view_on(connection), order.position) != order.hash:
                fault = Message(
                    "worker_ledger_differs",
                    "A worker finds another ledger, or an older copy, at {name}.",
                    name=store.database.name,
                )
                raise LedgerError(sentences(fault, _SAME_LEDGER))
            return pickle.loads(order.job)(store.view_on(connection, order.position), batch)
    finally:
        store.close()  # a worker outlives the run, and must not hold the ledger open


def _end_with(parent: int) -> None:
    """Ends this process once that one has ended, even if it was killed.

    Waiting for standard input to close would be simpler. But on Windows a library that is being
    loaded examines standard input, and waits for as long as another thread is reading it.
    """
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_PARENT_CHECK_SECONDS)
    os._exit(0)


def serve(parent: int) -> None:
    """Works for the scheduler whose address comes on standard input, until `parent` has ended."""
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
        Thread(target=_end_with, args=[parent], daemon=True).start()
        asyncio.run(run(address))
