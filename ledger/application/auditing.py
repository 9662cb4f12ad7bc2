"""Verifying, rebuilding, copying and erasing."""

from pathlib import Path

from ledger.application.base import FilePath, OpenLedger
from ledger.application.serving import clear_console_folder
from ledger.audit.backup import backup
from ledger.audit.erasure import Erased, clear_old_pages, erase_details
from ledger.audit.rebuilding import rebuild
from ledger.audit.transfer import export, restore
from ledger.audit.verification import Verification, parse_head, verify
from ledger.runs.batches import Runner
from ledger.support.log import logged
from ledger.support.progress import Progress, silent

__all__ = ["Auditing", "Erased", "Verification", "parse_head"]


class Auditing(OpenLedger):
    """The part of a ledger that checks, copies and erases."""

    def verify(
        self,
        *,
        head: str | None = None,
        since: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = silent,
    ) -> Verification:
        """Checks the hash chain, derives every document again, and compares the read models.

        `head` is an earlier head that must still be in the chain. So is `since`, and then only
        what was recorded after it is checked.
        """
        with logged("verify") as counts:
            found = verify(Runner(self._store, progress, workers, scheduler), head, since)
            counts.update(events=found.position - (found.since or 0), findings=len(found.findings))
        return found

    def rebuild(self, *, progress: Progress = silent) -> int:
        """Makes the read models, snapshots and triggers anew. Returns the number of accounts."""
        with logged("rebuild") as counts, self._store.writer() as writer:
            counts["accounts"] = rebuild(writer, self._origin(), progress)
        return counts["accounts"]

    def export(self, file: FilePath, *, progress: Progress = silent) -> int:
        """Writes the whole log as JSON Lines. Returns the number of events."""
        with logged("export") as counts, self._store.view() as view:
            counts["events"] = export(view, Path(file), progress)
        return counts["events"]

    def restore(self, file: FilePath, *, progress: Progress = silent) -> int:
        """Reads an export into a ledger that is empty, but for its users. Returns its events."""
        with logged("restore") as counts:
            counts["events"] = restore(self._store, Path(file), progress)
        return counts["events"]

    def backup(self, file: FilePath) -> int:
        """Copies a SQLite ledger to a new file. Returns the number of events."""
        with logged("backup") as counts:
            counts["events"] = backup(self._store, Path(file))
        return counts["events"]

    def can_back_up(self) -> bool:
        """Is it a SQLite file? A ledger on PostgreSQL is copied by `export` or pg_dump."""
        return self._store.database.path is not None

    def forget(self, account: str, *, reason: str | None = None, dry_run: bool = False) -> Erased:
        """Erases a closed account's personal details, and returns the number of records.

        That number also has `warnings`, such as of a debt. It refuses while a debit is open.
        """
        with logged("forget") as counts:
            erased = erase_details(self._store, account, self._origin(reason), dry_run=dry_run)
            # Also when nothing was left to erase: an earlier attempt may have stopped before this.
            if not dry_run:
                clear_console_folder(self)
                clear_old_pages(self._store)
            counts["records"] = int(erased)
        return erased
