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
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from importlib.util import find_spec
from typing import Any, Protocol, TypeVar

from domain.errors import LedgerError
from domain.messages import Message, phrase, sentences
from ledger.runs.worker import LOCAL_SETTINGS, LOOPBACK, Order, hash_at, release, work
from ledger.store.store import Store
from ledger.store.view import View

B = TypeVar("B")
T = TypeVar("T")
Process = subprocess.Popen[bytes]

SCHEDULER_WAIT_SECONDS = 10
WORKER_WAIT_SECONDS = 20
START_WAIT_SECONDS = 120
SILENCE_SECONDS = 20
BATCHES_A_THREAD = 3
_AGAIN = phrase("What was finished is kept; run the command again for the rest.")
_LOGGERS = ("distributed", "distributed.client", "distributed.gc", "tornado.application")
_SERVE = "import gc; gc.disable(); from ledger.runs.worker import serve; serve({parent})"


class Runner(Protocol):
    """The ledger that a run reads, and where its batches are to be worked."""

    @property
    def store(self) -> Store:
        """The open ledger."""

    @property
    def workers(self) -> int | None:
        """How many workers to start on this machine."""

    @property
    def scheduler(self) -> str | None:
        """The address of a cluster that is already running."""


def on_cluster(
    runner: Runner, job: Callable[[View, B], T], batches: Iterable[B], position: int
) -> Generator[tuple[B, T], None, None]:
    """Runs a job on workers that read at `position`, and yields each batch's answer in order.

    The job and the batches must pickle, and the job must write nothing.
    """
    if not find_spec("distributed"):
        raise LedgerError(
            Message(
                "cluster_not_installed",
                'Workers need the extra "cluster". In the checkout: pip install ".[cluster]"',
            )
        )
    with runner.store.view() as view:
        log_hash = hash_at(view, position)
    order = Order(runner.store.database.location, position, log_hash, release(), pickle.dumps(job))
    with _cluster(runner) as cluster:
        # Few batches are in flight, so that memory does not grow when the writer is the slower.
        pending: deque[tuple[B, Future[bytes]]] = deque()
        for batch in batches:
            pending.append((batch, cluster.submit(order, batch)))
            while len(pending) > BATCHES_A_THREAD * cluster.threads:
                done, future = pending.popleft()
                yield done, cluster.answer(future)
        for done, future in pending:
            yield done, cluster.answer(future)


class Cluster:
    """A scheduler that has workers, and a watch on both.

    `processes` are the workers that were started here, if any. `threads` is how many batches the
    cluster could work on at once when it was last asked.
    """

    def __init__(self, client: Any, address: str, processes: list[Process]) -> None:
        self._client, self._address, self._processes = client, address, processes
        self._had_workers_at = self._counted_at = time.monotonic()
        self.threads = 0
        while self._count_threads() < max(1, self._running()):
            time.sleep(0.02)
            if self.threads and time.monotonic() > self._counted_at + WORKER_WAIT_SECONDS:
                break  # a straggler may join later

    def _running(self) -> int:
        return sum(process.poll() is None for process in self._processes)

    def _count_threads(self) -> int:
        """Asks the scheduler how many threads it has, and ends the run if none is left.

        Dask itself would wait for ever for a worker, or for a scheduler that has fallen silent.
        """
        client = self._client
        try:
            threads = client.sync(client.scheduler.ncores, callback_timeout=SILENCE_SECONDS)
        except Exception:
            raise self._lost() from None
        self.threads = sum(threads.values())
        if self.threads:
            self._had_workers_at = time.monotonic()
        elif fault := self._reason_to_give_up(time.monotonic() - self._had_workers_at):
            raise _stopped(fault)
        return self.threads

    def _reason_to_give_up(self, seconds_without_workers: float) -> Message | None:
        if self._processes and not self._running():
            return Message(
                "workers_stopped", "All the workers have stopped. Check the memory, or use fewer."
            )
        if self._processes and seconds_without_workers > START_WAIT_SECONDS:
            return Message(
                "workers_silent",
                "No worker has answered for {seconds} seconds. Set GASLEDGER_DEBUG=workers to see "
                "why, or leave out --workers.",
                seconds=START_WAIT_SECONDS,
            )
        if not self._processes and seconds_without_workers > WORKER_WAIT_SECONDS:
            return Message(
                "scheduler_without_workers",
                "The scheduler at {address} has had no workers for {seconds} seconds. Start some "
                "with `dask worker {address}`.",
                address=self._address,
                seconds=WORKER_WAIT_SECONDS,
            )
        return None

    def _lost(self) -> LedgerError:
        return _stopped(
            Message(
                "scheduler_lost",
                "The scheduler at {address} no longer answers.",
                address=self._address,
            )
        )

    def submit(self, order: Order, batch: object) -> Future[bytes]:
        """Sends off a batch. Its answer is fetched when ready, even while the writer is busy."""
        try:
            task = self._client.submit(work, order, pickle.dumps(batch), pure=False)
        except Exception:
            raise self._lost() from None

        async def fetch() -> bytes:
            answer: bytes = await self._client.gather(task, asynchronous=True)
            return answer

        return asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)

    def answer(self, future: Future[bytes]) -> Any:
        """Waits for a batch's answer. An error that the job raised is raised here."""
        self._had_workers_at = time.monotonic()
        while not wait([future], timeout=0.5).done:
            self._count_threads()
        if time.monotonic() > self._counted_at + 5:  # workers may have joined
            self._counted_at = time.monotonic()
            self._count_threads()
        try:
            sent = future.result()
        except Exception as failure:
            self._count_threads()
            raise _stopped(_why_failed(failure)) from None
        answer, error = pickle.loads(sent)
        if error:
            raise error
        return answer


def _why_failed(failure: Exception) -> Message:
    if type(failure).__name__ == "KilledWorker":
        return Message(
            "batch_kills_workers",
            "Workers keep dying on one batch of accounts. Check their memory.",
        )
    return Message(
        "batch_not_run",
        "The cluster could not run a batch ({failure}). The scheduler and every worker need "
        "gasledger {release}, and the same Python and Dask.",
        failure=type(failure).__name__,
        release=release(),
    )


def _stopped(fault: Message) -> LedgerError:
    return LedgerError(sentences(fault, _AGAIN))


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
                Message(
                    "scheduler_not_found",
                    "No Dask scheduler answers at {address}. Check that it runs, and its address, "
                    "such as tcp://127.0.0.1:8786.",
                    address=address,
                )
            ) from None
        stack.callback(_close, client)
        yield Cluster(client, address, processes)


def _close(client: Any) -> None:
    with suppress(Exception):  # the scheduler may be gone
        client.close(timeout=2)


@contextmanager
def _worker() -> Iterator[Process]:
    """Starts a worker as a plain process. Dask's way would run the caller's script again in it."""
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVE.format(parent=os.getpid())],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=None if os.environ.get("GASLEDGER_DEBUG") == "workers" else subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        # Ctrl-C is for this process, which then ends them. The second line says so on Windows.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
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
