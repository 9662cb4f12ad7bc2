"""Verifying, rebuilding, copying and erasing."""

from pathlib import Path

from ledger.application.base import FilePath, OpenLedger
from ledger.audit.backup import backup
from ledger.audit.erasure import forget
from ledger.audit.rebuilding import rebuild
from ledger.audit.transfer import export, restore
from ledger.audit.verification import Verification, verify
from ledger.runs.batches import Runner
from ledger.support.progress import Progress, silent


class Auditing(OpenLedger):
    def verify(
        self,
        *,
        head: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> Verification:
        return verify(Runner(self._store, progress, workers, scheduler), head)

    def rebuild(self, *, progress: Progress = silent) -> int:
        """Returns the number of accounts."""
        with self._store.writer() as writer:
            return rebuild(writer, progress)

    def export(self, file: FilePath, *, progress: Progress = silent) -> int:
        """Returns the number of events, as `restore` and `backup` do."""
        with self._store.view() as view:
            return export(view, Path(file), progress)

    def restore(self, file: FilePath, *, progress: Progress = silent) -> int:
        return restore(self._store, Path(file), progress)

    def backup(self, file: FilePath) -> int:
        return backup(self._store, Path(file))

    def forget(self, account: str, *, reason: str | None = None) -> int:
        """Erases a closed account's personal details, and returns the number of records."""
        return forget(self._store, account, self._origin(reason))
