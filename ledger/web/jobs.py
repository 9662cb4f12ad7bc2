"""Long work runs in a thread of its own, and a page shows how far it is.

Each job has a folder, with its record and any files. It is not in the database, because an import
holds SQLite's one write lock for minutes. So a job outlasts the server, and one that was running
when the server stopped says that it was cut short.
"""

import pickle
import secrets
import shutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from pathlib import Path
from threading import Event, Lock, Thread
from typing import Any

from domain.dates import JAPAN
from domain.errors import LedgerError, NotFound
from domain.messages import Message, term
from ledger.application import Ledger
from ledger.application.access import Right
from ledger.web.log import log, log_fault

MOST_RUNNING, MOST_KEPT, KEPT_FOR = 4, 30, timedelta(days=7)
FAULT = Message(
    "server_fault", "gasledger met a fault of its own. The server's log has the details."
)
CUT_SHORT = Message(
    "job_cut_short",
    "The server stopped before this was finished. What it had finished is kept. Run it again for "
    "the rest.",
)
_PATIENCE_SECONDS = 1
_RECORD, _CONFIRMED = "record", "-confirmed"


@dataclass(frozen=True, slots=True)
class JobKind:
    """One kind of long work. Its result is shown by the template NAME_result.html.

    `page` is where it is started, and `right` is what it takes to see its result. The latest job of
    a `lasting` kind is kept however old it gets.
    """

    name: str
    title: Message
    page: str
    right: Right = "record"
    lasting: bool = False


@dataclass(eq=False)
class Job:
    """One run of long work. `asked` is what its result's page needs beside the result."""

    kind: JobKind
    actor: str
    asked: dict[str, Any]
    id: str
    folder: Path
    """For the job's uploads and the files that it writes. They go when the job does."""
    started_at: datetime = field(default_factory=lambda: datetime.now(JAPAN))
    progress: tuple[str, int, int | None] = (term("stage", "Starting"), 0, None)
    result: Any = None
    error: LedgerError | None = None
    ended: bool = False
    last_event: tuple[int, datetime] | None = None
    """Tells this ledger from another that was later put in its place."""

    def advance(self, stage: str, done: int, total: int | None) -> None:
        """Takes the progress that the application reports."""
        self.progress = (stage, done, total)

    @property
    def succeeded(self) -> bool:
        """Whether the job has ended with a result."""
        return self.ended and self.error is None

    @property
    def confirms(self) -> bool:
        """Whether the job carries out a preview."""
        return self.id.endswith(_CONFIRMED)

    @property
    def cut_short(self) -> bool:
        """Whether the server stopped under it."""
        return self.error is not None and self.error.code == CUT_SHORT.code


Work = Callable[[Job], Any]


class Jobs:
    """The running and recent jobs of one server. Only its user may be able to write to `folder`."""

    def __init__(self, ledger: Ledger, folder: Path) -> None:
        self._ledger, self._folder, self._lock = ledger, folder, Lock()
        found = filter(None, map(self._load, folder.glob("*")))
        self._jobs = {job.id: job for job in sorted(found, key=lambda job: job.started_at)}
        self._drop_old()

    def new(self, kind: JobKind, actor: str, asked: Mapping[str, Any], confirms: str = "") -> Job:
        """A job that has not started. The id of one that confirms a preview follows from that's."""
        job_id = confirms + _CONFIRMED if confirms else secrets.token_hex(8)
        job = Job(kind, actor, dict(asked), job_id, self._folder / job_id / "files")
        job.folder.mkdir(parents=True, exist_ok=True)
        return job

    def start(self, job: Job, work: Work) -> Job:
        """Starts a job, and waits a moment so that short work needs no progress page.

        An id starts only once unless it failed, so a second click finds the first one's work.
        """
        job.last_event = self._event_at(self._ledger.position())
        with self._lock:
            if (known := self._jobs.get(job.id)) and not known.error:
                return known
            if len(self.running()) >= MOST_RUNNING:
                self.drop(job)
                raise LedgerError(
                    Message(
                        "too_many_jobs",
                        "Too much work is running. Try again when some has finished.",
                    )
                )
            self._drop_old()
            self._jobs.pop(job.id, None)
            self._jobs[job.id] = job
        _save(job)
        # Each batch is a transaction, so stopping the server in mid-run loses nothing.
        done = Event()
        Thread(target=_run, args=(job, work, done), daemon=True).start()
        done.wait(_PATIENCE_SECONDS)
        return job

    def get(self, job_id: str) -> Job:
        """The job with this id. Raises NotFound."""
        if (job := self._jobs.get(job_id)) and _is_kept(job):
            return job
        raise NotFound(
            Message(
                "job_not_kept",
                "This result is no longer kept. What was recorded is in the audit log.",
            )
        )

    def all(self) -> list[Job]:
        """The running and the kept jobs, the latest first."""
        return [job for job in list(self._jobs.values())[::-1] if _is_kept(job)]

    def running(self) -> list[Job]:
        """The jobs that have not ended."""
        return [job for job in list(self._jobs.values()) if not job.ended]

    def latest(self, name: str) -> Job | None:
        """The last job of the kind with this name."""
        return next((job for job in self.all() if job.kind.name == name), None)

    def confirmation_of(self, preview: Job) -> Job | None:
        """The job that carried out a preview, unless it failed."""
        job = self._jobs.get(preview.id + _CONFIRMED)
        return job if job and not job.error else None

    def drop(self, job: Job) -> None:
        """Deletes a job with its files."""
        self._jobs.pop(job.id, None)
        shutil.rmtree(job.folder.parent, ignore_errors=True)

    def _drop_old(self) -> None:
        jobs, oldest = list(self._jobs.values()), datetime.now(JAPAN) - KEPT_FOR
        lasting = {job.kind.name: job for job in jobs if job.kind.lasting and job.succeeded}
        for later, job in enumerate(reversed(jobs)):
            old = later >= MOST_KEPT or job.started_at < oldest
            if old and job.ended and job not in lasting.values():
                self.drop(job)

    def _load(self, folder: Path) -> Job | None:
        try:
            job: Job = pickle.loads((folder / _RECORD).read_bytes())
            ours = job.last_event is None or job.last_event == self._event_at(job.last_event[0])
        except Exception:  # half written, or by another release
            ours = False
        if not ours:
            shutil.rmtree(folder, ignore_errors=True)
            return None
        job.folder = folder / "files"
        if not job.ended:
            job.error, job.ended = LedgerError(CUT_SHORT), True
        return job

    def _event_at(self, position: int) -> tuple[int, datetime] | None:
        try:
            found = self._ledger.events(after=position - 1, limit=1) if position else []
        except Exception:  # a damaged ledger must still be verified
            return None
        return next(((each.position, each.recorded_at) for each in found), None)


def _is_kept(job: Job) -> bool:
    """Erasing a customer's details empties the console's folder, even from another process."""
    return not job.ended or job.folder.parent.exists()


def _save(job: Job) -> None:
    draft = job.folder.with_name(f"{_RECORD}.part")
    try:
        draft.parent.mkdir(exist_ok=True)
        draft.write_bytes(pickle.dumps(job))
        draft.replace(job.folder.with_name(_RECORD))
    except (OSError, pickle.PicklingError, TypeError, AttributeError) as error:
        log.error("job not saved: kind=%s cause=%s", job.kind.name, type(error).__name__)


def _run(job: Job, work: Work, done: Event) -> None:
    try:
        job.result = work(job)
    except LedgerError as error:
        log.info("job refused: kind=%s codes=%s", job.kind.name, error.code)
        job.error = error.with_traceback(None)
    except Exception as error:
        log_fault(f"job failed: kind={job.kind.name}", error)
        job.error = LedgerError(FAULT)
    # The record is written first, so that whoever sees the end can count on it after a restart.
    _save(replace(job, ended=True))
    job.ended = True
    done.set()
