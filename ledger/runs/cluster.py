"""Jobs on Dask workers: starting or reaching them, and noticing when they are gone."""

import asyncio
import logging
import os
import pickle
import subprocess
import sys
import time
import warnings
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from importlib.util import find_spec
from typing import Any, TypeVar

from domain.errors import LedgerError
from ledger.runs.batches import Job, Runner
from ledger.runs.worker import LOCAL_SETTINGS, LOOPBACK, Order, hash_at, release, work

T = TypeVar("T")
Process = subprocess.Popen[bytes]

SCHEDULER_WAIT_SECONDS = 10
WORKER_WAIT_SECONDS = 20
SILENCE_SECONDS = 20
BATCHES_A_THREAD = 3
_AGAIN = "What was finished is kept; run the command again for the rest."
_LOGGERS = ("distributed", "distributed.client", "distributed.gc", "tornado.application")
_SERVE = "import gc; gc.disable(); from ledger.runs.worker import serve; serve()"


def on_cluster(
    runner: Runner, job: Job[T], batches: Iterable[list[str]], position: int
) -> Generator[tuple[list[str], T], None, None]:
    if not find_spec("distributed"):
        raise LedgerError(
            'Workers need the extra "cluster". In the checkout: pip install ".[cluster]"'
        )
    with runner.store.view() as view:
        known_by = hash_at(view, position)
    order = Order(runner.store.database.location, position, known_by, release(), pickle.dumps(job))
    with _cluster(runner) as cluster:
        # Few batches are in flight, so that memory does not grow when the writer is the slower.
        pending: deque[tuple[list[str], Future[bytes]]] = deque()
        for batch in batches:
            pending.append((batch, cluster.submit(order, batch)))
            while len(pending) > BATCHES_A_THREAD * cluster.threads:
                done, future = pending.popleft()
                yield done, cluster.answer(future)
        for done, future in pending:
            yield done, cluster.answer(future)


class Cluster:
    """`processes` are the workers that were started here, if any."""

    def __init__(self, client: Any, address: str, processes: list[Process]) -> None:
        self._client, self._address, self._processes = client, address, processes
        self._staffed_at = self._counted_at = time.monotonic()
        self.threads = 0
        while self._count() < max(1, self._running()):
            time.sleep(0.02)
            if self.threads and time.monotonic() > self._counted_at + WORKER_WAIT_SECONDS:
                break  # a straggler may join later

    def _running(self) -> int:
        return sum(process.poll() is None for process in self._processes)

    def _count(self) -> int:
        """Dask would wait for ever for a worker, or for a scheduler that has fallen silent."""
        client = self._client
        try:
            threads = client.sync(client.scheduler.ncores, callback_timeout=SILENCE_SECONDS)
        except Exception:
            raise self._lost() from None
        self.threads = sum(threads.values())
        if self.threads:
            self._staffed_at = time.monotonic()
        elif self._processes:
            if not self._running():
                raise LedgerError(
                    f"All the workers have stopped. Check the memory, or use fewer. {_AGAIN}"
                )
        elif time.monotonic() > self._staffed_at + WORKER_WAIT_SECONDS:
            raise LedgerError(
                f"The scheduler at {self._address} has had no workers for {WORKER_WAIT_SECONDS} "
                f"seconds. Start some with `dask worker {self._address}`. {_AGAIN}"
            )
        return self.threads

    def _lost(self) -> LedgerError:
        return LedgerError(f"The scheduler at {self._address} no longer answers. {_AGAIN}")

    def submit(self, order: Order, batch: list[str]) -> Future[bytes]:
        """The answer is fetched as soon as it is ready, while the writer is busy."""
        try:
            task = self._client.submit(work, order, batch, pure=False)
        except Exception:
            raise self._lost() from None

        async def fetch() -> bytes:
            answer: bytes = await self._client.gather(task, asynchronous=True)
            return answer

        return asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)

    def answer(self, future: Future[bytes]) -> Any:
        self._staffed_at = time.monotonic()
        while not wait([future], timeout=0.5).done:
            self._count()
        if time.monotonic() > self._counted_at + 5:  # workers may have joined
            self._counted_at = time.monotonic()
            self._count()
        try:
            sent = future.result()
        except Exception as failure:
            self._count()
            if type(failure).__name__ == "KilledWorker":
                raise LedgerError(
                    f"Workers keep dying on one batch of accounts. Check their memory. {_AGAIN}"
                ) from None
            raise LedgerError(
                f"The cluster could not run a batch ({type(failure).__name__}). The scheduler and "
                f"every worker need gasledger {release()}, and the same Python and Dask. {_AGAIN}"
            ) from None
        answer, error = pickle.loads(sent)
        if error:
            raise error
        return answer


@contextmanager
def _cluster(runner: Runner) -> Iterator[Cluster]:
    with ExitStack() as stack:
        # Started first, so that they load their libraries while this process loads Dask.
        processes = [stack.enter_context(_worker()) for _ in range(runner.workers or 0)]
        import distributed

        library: Any = distributed
        stack.enter_context(_quiet())
        address = runner.scheduler or stack.enter_context(_scheduler(library))
        for process in processes:
            stack.callback(process.kill)  # before the scheduler closes, which would wait for them
            with suppress(OSError):
                if process.stdin:
                    process.stdin.write(f"{address}\n".encode())
        try:
            with warnings.catch_warnings(action="ignore"):
                client = library.Client(
                    address, timeout=SCHEDULER_WAIT_SECONDS, set_as_default=False
                )
        except Exception:
            raise LedgerError(
                f"No Dask scheduler answers at {address}. Check that it runs, and its address, "
                "such as tcp://127.0.0.1:8786."
            ) from None
        stack.callback(_close, client)
        yield Cluster(client, address, processes)


def _close(client: Any) -> None:
    with suppress(Exception):  # the scheduler may be gone
        client.close(timeout=2)


@contextmanager
def _worker() -> Iterator[Process]:
    """A plain process: Dask's own way would run the caller's main script again in each one."""
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVE],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=None if os.environ.get("GASLEDGER_DEBUG") == "workers" else subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is for this process, which then ends them
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def _scheduler(library: Any) -> Iterator[str]:
    import dask.config

    with dask.config.set(LOCAL_SETTINGS):
        cluster = library.LocalCluster(
            n_workers=0,
            host=LOOPBACK,
            # Dask opens an HTTP port even with no dashboard: 8787, unless it is given another.
            dashboard_address=f"{LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=False,
        )
    with cluster:
        yield cluster.scheduler_address


@contextmanager
def _quiet() -> Iterator[None]:
    levels = {logger: logger.level for logger in map(logging.getLogger, _LOGGERS)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
