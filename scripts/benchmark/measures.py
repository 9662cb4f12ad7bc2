"""Each measure runs in a new process, so that no cache is warm and memory is its own."""

import multiprocessing
import random
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import holidays.countries.japan  # noqa: F401  (imported here, since start-up is not measured)

from benchmark.workload import Workload, account_id
from ledger import Ledger
from ledger.store.store import Store
from ledger.store.writer import Writer

T = TypeVar("T")


def apart(function: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def timed(function: Callable[[], T]) -> tuple[float, T]:
    started = time.perf_counter()
    result = function()
    return time.perf_counter() - started, result


def build(db: str, workload: Workload, months: int, paying: bool) -> None:
    with Ledger(db, create=True) as ledger:
        workload.build(ledger, months, paying)


def import_file(db: str, file: Any) -> None:
    with Ledger(db) as ledger:
        ledger.import_files([file])


def write_payments(db: str, workload: Workload, month: int) -> Any:
    with Ledger(db) as ledger:
        return workload.payments(ledger, month)


class Month(NamedTuple):
    """Accounts a second: over the whole run, while importing, and while `bill` holds the lock."""

    rate: float
    importing: float
    writing: float
    peak_mb: float


def _time_the_lock() -> list[float]:
    """The seconds of each transaction from now on. Workers cannot share that part of a run."""
    held, writer = [], Store.writer

    @contextmanager
    def timed_writer(store: Store) -> Iterator[Writer]:
        started = time.perf_counter()
        with writer(store) as opened:
            yield opened
        held.append(time.perf_counter() - started)

    Store.writer = timed_writer
    return held


def monthly_run(db: str, workload: Workload, month: int, files: list[Any]) -> Month:
    """From opening the ledger to closing it."""
    started = time.perf_counter()
    with Ledger(db) as ledger:
        importing, _ = timed(lambda: ledger.import_files(files))
        held = _time_the_lock()
        bills = workload.bill(ledger, month)
    seconds = time.perf_counter() - started
    if bills != workload.accounts:
        raise SystemExit(f"Expected {workload.accounts} bills, and got {bills}.")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (1024**2 if sys.platform == "darwin" else 1024)
    return Month(bills / seconds, bills / importing, bills / sum(held), peak_mb)


def settle_all(db: str, workers: int | None) -> float:
    with Ledger(db) as ledger:
        seconds, run = timed(lambda: ledger.settle(all_accounts=True, workers=workers))
    if run.accounts or run.held:
        raise SystemExit("The replay differs from the bills.")
    return seconds


def verify(db: str) -> float:
    """Events a second."""
    with Ledger(db) as ledger:
        seconds, found = timed(ledger.verify)
    if not found.ok:
        raise SystemExit(f"The ledger does not verify: {found.findings[0]}")
    return found.position / seconds


def statements(db: str, accounts: int) -> tuple[float, float]:
    """Milliseconds for the first statement after opening, and the median of fifty more."""
    numbers = [account_id(n) for n in random.Random(0).choices(range(accounts), k=51)]
    with Ledger(db) as ledger:
        first, *rest = (timed(lambda n=n: ledger.statement(n))[0] * 1000 for n in numbers)
    return first, statistics.median(rest)
