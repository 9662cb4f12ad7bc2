"""Recording inputs."""

from collections.abc import Iterable, Iterator, Mapping

from domain.errors import Refused
from ledger.application.base import FilePath, OpenLedger, paths
from ledger.files import Row, parse_record, read_rows
from ledger.importing.catalog_rows import publish_tariffs
from ledger.importing.importer import import_rows
from ledger.importing.intake import Imported, Intake, checked_reason
from ledger.importing.retraction import retract
from ledger.support.progress import Progress, silent
from projections.views.timeline import LoggedEvent


class Recording(OpenLedger):
    def _intake(self, correct: bool, reason: str | None) -> Intake:
        return Intake(self.actor, checked_reason(reason) if correct or reason else None, correct)

    def import_files(
        self,
        files: FilePath | Iterable[FilePath],
        *,
        correct: bool = False,
        reason: str | None = None,
        encoding: str | None = None,
        dry_run: bool = False,
        progress: Progress = silent,
    ) -> Imported:
        """Records all rows or none. Raises Refused, with every bad row."""
        intake = self._intake(correct, reason)
        rows = (
            row
            for path in paths(files)
            for row in read_rows(path, encoding=encoding, refuse=intake.refuse, warn=intake.warn)
        )
        return import_rows(self._store, rows, intake, dry_run=dry_run, progress=progress)

    def record(
        self,
        kind: str,
        rows: Iterable[Mapping[str, object]],
        *,
        correct: bool = False,
        reason: str | None = None,
        source: str = "python",
        dry_run: bool = False,
    ) -> Imported:
        """As `import_files`, from mappings of column name to value."""
        intake = self._intake(correct, reason)

        def parsed() -> Iterator[Row]:
            for line, fields in enumerate(rows, 1):
                try:
                    yield parse_record(kind, fields, file=source, line=line)
                except Refused as refused:
                    for problem in refused.problems:
                        intake.refuse(problem)

        return import_rows(self._store, parsed(), intake, dry_run=dry_run, progress=silent)

    def publish_tariffs(
        self,
        files: FilePath | Iterable[FilePath],
        *,
        correct: bool = False,
        reason: str | None = None,
        encoding: str | None = None,
        dry_run: bool = False,
    ) -> Imported:
        intake = self._intake(correct, reason)
        return publish_tariffs(self._store, paths(files), encoding, intake, dry_run)

    def retract(self, position: int, *, reason: str, dry_run: bool = False) -> LoggedEvent:
        """Withdraws an input with all its corrections, and returns it."""
        with self._store.writer(keep=not dry_run) as writer:
            return retract(writer, position, self._origin(checked_reason(reason)))
