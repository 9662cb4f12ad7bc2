"""Importing files, with a preview."""

import shutil
from typing import Any

from fastapi import APIRouter, Response

from domain.errors import LedgerError
from domain.messages import Message, term
from ledger.application import Ledger
from ledger.application.inputs import KINDS, template
from ledger.application.results import Imported
from ledger.web.context import Context
from ledger.web.downloads import download
from ledger.web.forms import Files, Flag, Text, uploads_in
from ledger.web.jobs import Job, JobKind
from ledger.web.pages.recording import kind_named
from ledger.web.rights import needs

router = APIRouter()
IMPORT = JobKind("import", term("job", "Import"), "/import")


@router.get("/import")
@needs("record")
def import_page(ctx: Context) -> Response:
    """The form for uploading files."""
    return ctx.page("import", kinds=KINDS)


@router.get("/import/blank/{kind}")
def blank_file(ctx: Context, kind: str) -> Response:
    """An empty CSV file of one kind."""
    text = template(kind_named(kind).name, ctx.language.japanese)
    return download(f"{kind}.csv", text.encode("utf-8-sig"))


@router.post("/import")
def preview_files(
    ctx: Context, files: Files, correct: Flag = False, reason: Text = "", encoding: Text = ""
) -> Response:
    """Tries the files, and records nothing."""
    ledger = ctx.ledger
    how = {"correct": correct, "reason": reason or None, "encoding": encoding or None}
    return ctx.start(IMPORT, lambda job: _take(ledger, job, job), uploads=files, how=how)


@router.post("/import/confirm")
def confirm_files(ctx: Context, preview: Text) -> Response:
    """Records the files of a preview."""
    ledger = ctx.ledger
    ctx.require_kinds(ctx.previewed(IMPORT, preview).result.kinds)
    return ctx.confirm(IMPORT, preview, lambda job, seen: _take(ledger, job, seen))


def _take(ledger: Ledger, job: Job, preview: Job) -> Imported:
    paths = uploads_in(preview.folder)
    job.asked["files"] = [path.name for path in paths]
    how: dict[str, Any] = job.asked["how"] | {"dry_run": job is preview}
    tariffs = [path for path in paths if path.suffix.lower() == ".toml"]
    if not tariffs:
        done = ledger.import_files(paths, progress=job.advance, **how)
    elif tariffs == paths:
        done = ledger.publish_tariffs(tariffs, **how)
    else:
        raise LedgerError(
            Message("tariffs_first", "Upload the tariff files first, and then the others.")
        )
    if not done.dry_run:
        shutil.rmtree(preview.folder, ignore_errors=True)
    return done
