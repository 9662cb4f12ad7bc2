"""Long work runs in a thread of its own, and a page shows how far it is."""

import logging
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from threading import Event, Lock, Thread
from typing import Any

from domain.dates import JAPAN
from domain.errors import LedgerError, NotFound

MOST_RUNNING, MOST_KEPT = 4, 30
_PATIENCE_SECONDS = 1
FAULT = "gasledger met a fault of its own. The server's log has the details."


@dataclass(eq=False)
class Job:
    """`kind` names the template of its result, and `asked` is what that needs beside the result."""

    kind: str
    actor: str
    asked: dict[str, Any]
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    started_at: datetime = field(default_factory=lambda: datetime.now(JAPAN))
    progress: tuple[str, int, int | None] = ("Waiting", 0, None)
    result: Any = None
    error: LedgerError | None = None
    ended: Event = field(default_factory=Event)

    def advance(self, stage: str, done: int, total: int | None) -> None:
        self.progress = (stage, done, total)


class Jobs:
    def __init__(self) -> None:
        self._jobs: dict[str, Job] = {}
        self._lock = Lock()

    def start(self, job: Job, work: Callable[[Job], Any]) -> Job:
        """Waits a moment, so that short work needs no progress page. An id starts only once."""
        with self._lock:
            if job.id in self._jobs:
                return self._jobs[job.id]
            if len(self.running()) >= MOST_RUNNING:
                raise LedgerError("Too much work is running. Try again when some has finished.")
            verified = self.latest("verify")
            for old in list(self._jobs.values())[:-MOST_KEPT]:
                if old.ended.is_set() and old is not verified:
                    del self._jobs[old.id]
            self._jobs[job.id] = job
        # Each batch is a transaction, so stopping the server in mid-run loses nothing.
        Thread(target=_run, args=(job, work), daemon=True).start()
        job.ended.wait(_PATIENCE_SECONDS)
        return job

    def get(self, job_id: str) -> Job:
        if job := self._jobs.get(job_id):
            return job
        raise NotFound("This result is no longer kept. What was recorded is in the audit log.")

    def running(self) -> list[Job]:
        return [job for job in list(self._jobs.values()) if not job.ended.is_set()]

    def latest(self, kind: str) -> Job | None:
        return next((job for job in list(self._jobs.values())[::-1] if job.kind == kind), None)


def _run(job: Job, work: Callable[[Job], Any]) -> None:
    try:
        job.result = work(job)
    except LedgerError as error:
        job.error = error.with_traceback(None)
    except Exception:
        logging.getLogger("gasledger").exception("The %s run failed.", job.kind)
        job.error = LedgerError(FAULT)
    finally:
        job.ended.set()
