"""Importing files, with a preview."""

import shutil
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Response

from domain.errors import LedgerError, Refused
from domain.messages import Message, term
from ledger.application import Ledger
from ledger.application.inputs import KINDS, UNKNOWN_HEADER_CODES, faulty_lines, template
from ledger.application.results import Imported
from ledger.i18n import Language
from ledger.web.context import Context, RequestContext
from ledger.web.downloads import download
from ledger.web.forms import Files, Flag, Text, uploads_in
from ledger.web.jobs import Job, JobKind
from ledger.web.pages.recording import kind_named
from ledger.web.rights import needs

router = APIRouter()
IMPORT = JobKind("import", term("job", "Import"), "/import")
ROWS_SHOWN = 10
# A workbook of text cells, so that Excel keeps the zeros of an id while a line is mended.
REJECTED = "rejected.xlsx"
_COLUMN_TITLES = {name: {x.name: x.title for x in kind.all_columns} for name, kind in KINDS.items()}


@router.get("/import")
@needs("record")
def import_page(ctx: Context) -> Response:
    """The form for uploading files."""
    layouts = [each.name for each in ctx.ledger.layouts() if not each.is_statement]
    return ctx.page("import", kinds=KINDS, layouts={name: name for name in layouts})


@router.get("/import/blank/{kind}")
def blank_file(ctx: Context, kind: str) -> Response:
    """An empty CSV file of one kind."""
    text = template(kind_named(kind).name, ctx.language.japanese)
    return download(f"{kind}.csv", text.encode("utf-8-sig"))


@router.post("/import")
def preview_files(
    ctx: Context,
    files: Files,
    correct: Flag = False,
    reason: Text = "",
    encoding: Text = "",
    layout: Text = "",
    partial: Flag = False,
) -> Response:
    """Tries the files, and records nothing."""
    ledger, language = ctx.ledger, ctx.language
    how = {"correct": correct, "reason": reason or None, "encoding": encoding or None}
    # Looked up here, so that a form can never name a file of the server's.
    reading = {"layout": ledger.layout(layout) if layout else None, "partial": partial}
    return ctx.start(
        IMPORT, lambda job: _take(ledger, language, job, job), uploads=files, how=how | reading
    )


@router.post("/import/partial")
def preview_good_rows(ctx: Context, refused: Text) -> Response:
    """Tries the files of a refused preview again, leaving out their bad lines."""
    earlier = ctx.site.jobs.get(refused)
    return preview_again(ctx, kept_uploads(earlier), earlier.asked["how"] | {"partial": True})


@router.post("/import/confirm")
def confirm_files(ctx: Context, preview: Text) -> Response:
    """Records the files of a preview."""
    ledger, language = ctx.ledger, ctx.language
    ctx.require_kinds(ctx.previewed(IMPORT, preview).result.kinds)
    return ctx.confirm(IMPORT, preview, lambda job, seen: _take(ledger, language, job, seen))


def kept_uploads(job: Job) -> list[Path]:
    """The files of an earlier import or layout, which a further step reads again."""
    if job.kind.name not in (IMPORT.name, "layout") or not (paths := uploads_in(job.folder)):
        raise LedgerError(
            Message("uploads_gone", "The files are no longer kept. Upload them again.")
        )
    return paths


def copy_uploads(paths: list[Path], job: Job) -> None:
    """Makes another job's files this one's too."""
    for path in paths:
        shutil.copytree(path.parent, job.folder / "uploads" / path.parent.name)


def preview_again(ctx: RequestContext, paths: list[Path], how: dict[str, Any]) -> Response:
    """Starts a preview of files that were uploaded before."""
    ledger, language = ctx.ledger, ctx.language

    def work(job: Job) -> Imported:
        copy_uploads(paths, job)
        return _take(ledger, language, job, job)

    return ctx.start(IMPORT, work, how=how)


def _take(ledger: Ledger, language: Language, job: Job, preview: Job) -> Imported:
    paths = uploads_in(preview.folder)
    job.asked["files"] = [path.name for path in paths]
    how: dict[str, Any] = job.asked["how"] | {"dry_run": job is preview}
    tariffs = [path for path in paths if path.suffix.lower() == ".toml"]
    if not tariffs:
        done = _import(ledger, language, paths, job, how)
    elif tariffs == paths:
        done = ledger.publish_tariffs(
            tariffs, **{name: how[name] for name in ("correct", "reason", "encoding", "dry_run")}
        )
    else:
        raise LedgerError(
            Message("tariffs_first", "Upload the tariff files first, and then the others.")
        )
    if not done.dry_run:
        shutil.rmtree(preview.folder / "uploads", ignore_errors=True)
    return done


def _import(
    ledger: Ledger, language: Language, paths: list[Path], job: Job, how: dict[str, Any]
) -> Imported:
    job.asked["column_titles"] = _COLUMN_TITLES
    (target := job.folder / REJECTED).unlink(missing_ok=True)
    try:
        return ledger.import_files(
            paths,
            rejected=target if how["partial"] else None,
            language=language,
            first_rows=ROWS_SHOWN if how["dry_run"] else 0,
            progress=job.advance,
            **how,
        )
    except Refused as refused:
        if how["dry_run"]:
            job.asked["ways_on"] = _ways_on(refused, paths)
        raise


def _ways_on(refused: Refused, paths: list[Path]) -> dict[str, Any]:
    """What the page of a refusal offers: the files that need a layout, or the good rows."""
    unknown = {each.file or "" for each in refused.problems if each.code in UNKNOWN_HEADER_CODES}
    return {
        "unknown": {
            place: path.name
            for place, path in enumerate(paths)
            if any(name == path.name or name.startswith(f"{path.name}[") for name in unknown)
        },
        "bad_lines": len(faulty_lines(refused.problems) or ()),
    }
