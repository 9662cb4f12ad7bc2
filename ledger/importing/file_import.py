"""Importing files: all their rows, or on request the good ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from domain.errors import Problem, Refused
from domain.events.layouts import FileLayout
from ledger.files import Row, faulty_lines, read_rows, write_rejected
from ledger.files.rejected import check_is_new
from ledger.i18n import ENGLISH, Language
from ledger.importing.importer import ImportOptions, import_rows
from ledger.importing.intake import Imported, Intake, in_file_order
from ledger.store.store import Store


@dataclass(frozen=True, slots=True, kw_only=True)
class Files:
    """The files of an import, how to read them, and where a partial one writes what it rejects."""

    paths: Sequence[Path]
    encoding: str | None = None
    layout: FileLayout | None = None
    saved: Sequence[FileLayout] = ()
    rejected: Path | None = None
    language: Language = ENGLISH


def import_files(store: Store, files: Files, terms: Intake, how: ImportOptions) -> Imported:
    """Runs the import. A partial one is run again without its bad lines, until none is left.

    Leaving a line out can make another bad, as a contract does its account's readings.
    """
    if files.rejected:
        check_is_new(files.rejected)
    problems: list[Problem] = []
    skipped: set[tuple[str, int]] = set()
    layouts: dict[str, None] = {}

    def rows(intake: Intake) -> Iterator[Row]:
        for path in files.paths:
            yield from read_rows(
                path,
                encoding=files.encoding,
                refuse=intake.refuse,
                warn=intake.warn,
                layout=files.layout,
                saved=files.saved,
                skip=skipped,
                read_by=layouts.setdefault,
            )

    def finished(done: Imported) -> Imported:
        return replace(
            done,
            layouts=list(layouts),
            rejected=len(skipped),
            problems=in_file_order(problems),
            rejected_files=_written(files, problems),
        )

    while True:
        intake = terms.anew()
        try:
            return import_rows(store, rows(intake), intake, replace(how, before_commit=finished))
        except Refused as refused:
            problems += refused.problems
            lines = faulty_lines(refused.problems) if terms.partial else None
            if not lines or lines <= skipped:
                raise Refused(in_file_order(problems) if skipped else problems) from None
            skipped |= lines


def _written(files: Files, problems: list[Problem]) -> list[str]:
    if not (problems and files.rejected):
        return []
    written = write_rejected(
        files.paths,
        problems,
        files.rejected,
        files.language,
        encoding=files.encoding,
        layout=files.layout,
        saved=files.saved,
    )
    return list(map(str, written))
