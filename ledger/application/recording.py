"""Recording inputs."""

from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path

from domain.errors import Refused
from domain.tariff.schema import Tariff
from ledger.application.base import FilePath, paths, today
from ledger.application.layouts import GivenLayout, Layouts
from ledger.files import Row, parse_record
from ledger.i18n import ENGLISH, Language
from ledger.importing.catalog_rows import publish_tariffs
from ledger.importing.file_import import Files, import_files
from ledger.importing.importer import ImportOptions, import_rows
from ledger.importing.intake import Imported, Intake, checked_reason
from ledger.importing.moves import row_that_moves
from ledger.importing.retraction import retract
from ledger.support.log import logged
from ledger.support.progress import Progress, silent
from projections.views.timeline import LoggedEvent


class Recording(Layouts):
    """Recording inputs, correcting them and withdrawing them."""

    def _intake(self, correct: bool, reason: str | None, partial: bool = False) -> Intake:
        reason = checked_reason(reason) if correct or reason else None
        return Intake(self.actor, reason, correct, partial)

    def import_files(
        self,
        files: FilePath | Iterable[FilePath],
        *,
        correct: bool = False,
        reason: str | None = None,
        encoding: str | None = None,
        layout: GivenLayout | None = None,
        partial: bool = False,
        rejected: FilePath | None = None,
        language: Language = ENGLISH,
        first_rows: int = 0,
        dry_run: bool = False,
        progress: Progress = silent,
    ) -> Imported:
        """Records all the rows of these files, or none. Raises Refused, with every bad row.

        A `layout` that is not yet saved is saved with the rows.

        With `partial`, it records the good rows and returns the problems of the rest. `rejected`
        does so too, and is a new file for the bad lines, with their reasons in `language`; a dry
        run also writes it. The result shows the `first_rows` as they were read.
        """
        intake = self._intake(correct, reason, partial or rejected is not None)
        given = Files(
            paths=paths(files),
            encoding=encoding,
            layout=None if layout is None else self._layout_given(layout),
            saved=self.layouts(),
            rejected=None if rejected is None else Path(rejected),
            language=language,
        )
        how = ImportOptions(
            today=today(),
            dry_run=dry_run,
            first_rows=first_rows,
            progress=progress,
            layout_to_keep=given.layout,
        )
        with logged("import") as counts:
            return _counted(import_files(self._store, given, intake, how), counts)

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
        pairs = ((kind, fields) for fields in rows)
        return self.record_together(
            pairs, correct=correct, reason=reason, source=source, dry_run=dry_run
        )

    def record_together(
        self,
        rows: Iterable[tuple[str, Mapping[str, object]]],
        *,
        correct: bool = False,
        reason: str | None = None,
        source: str = "python",
        dry_run: bool = False,
    ) -> Imported:
        """As `record`, for rows of several kinds: each is a kind and its values."""
        intake = self._intake(correct, reason)

        def parsed() -> Iterator[Row]:
            for line, (kind, fields) in enumerate(rows, 1):
                try:
                    yield parse_record(kind, fields, file=source, line=line, warn=intake.warn)
                except Refused as refused:
                    for problem in refused.problems:
                        intake.refuse(problem)

        how = ImportOptions(today=today(), dry_run=dry_run)
        with logged("record") as counts:
            return _counted(import_rows(self._store, parsed(), intake, how), counts)

    def move_payment(
        self,
        position: int,
        account: str,
        *,
        reason: str,
        source: str = "move",
        dry_run: bool = False,
    ) -> Imported:
        """Moves the payment at a position to another account, where it counts from its own day."""
        intake = self._intake(True, reason)
        with logged("move payment") as counts:
            with self._store.view() as view:
                row = row_that_moves(view, position, account, source)
            how = ImportOptions(today=today(), dry_run=dry_run, first_rows=1)
            return _counted(import_rows(self._store, [row], intake, how), counts)

    def publish_tariffs(
        self,
        files: FilePath | Iterable[FilePath | Tariff],
        *,
        correct: bool = False,
        reason: str | None = None,
        encoding: str | None = None,
        dry_run: bool = False,
    ) -> Imported:
        """Records these tariffs, or those in these files, all or none. Raises Refused."""
        intake = self._intake(correct, reason)
        with logged("publish") as counts:
            each = [files] if isinstance(files, str | PathLike) else files
            given = [x if isinstance(x, Tariff) else Path(x) for x in each]
            done = publish_tariffs(self._store, given, encoding, intake, dry_run)
            return _counted(done, counts)

    def retract(self, position: int, *, reason: str, dry_run: bool = False) -> LoggedEvent:
        """Withdraws an input with all its corrections, and returns it."""
        with logged("retract"), self._store.writer(keep=not dry_run) as writer:
            return retract(writer, position, self._origin(checked_reason(reason)))


def _counted(done: Imported, counts: dict[str, int]) -> Imported:
    counts.update(
        recorded=done.recorded,
        corrected=done.corrected,
        skipped=done.skipped,
        rejected=done.rejected,
        dry_run=int(done.dry_run),
    )
    return done
