"""The saved layouts, and making one by choosing a file's columns."""

from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Form, Response

from domain.errors import LedgerError, Refused
from domain.messages import Message, term
from ledger.application.layouts import (
    LAYOUT_KINDS,
    Choices,
    Draft,
    draft_with_samples,
    kind_title,
    layout_toml,
    target_title,
)
from ledger.web.context import Context, RequestContext
from ledger.web.downloads import download
from ledger.web.forms import Fields, Files, Text, reason_in, refusal, uploads_in
from ledger.web.jobs import Job, JobKind
from ledger.web.links import go_to
from ledger.web.pages.importing import copy_uploads, kept_uploads, preview_again
from ledger.web.rights import needs

router = APIRouter()
LAYOUT = JobKind("layout", term("job", "New layout"), "/layouts")
_PLAIN_IMPORT = {"correct": False, "reason": None, "encoding": None, "partial": False}


@router.get("/layouts")
@needs("record")
def layouts_page(ctx: Context) -> Response:
    """The saved layouts, and the form that starts a new one."""
    return _list(ctx)


@router.get("/layouts/file")
@needs("record")
def layout_file(ctx: Context, name: str) -> Response:
    """A saved layout as TOML."""
    return download("layout.toml", layout_toml(ctx.ledger.layout(name), ctx.language).encode())


@router.post("/layouts/remove")
def remove_layout(ctx: Context, name: Text, reason: Text = "") -> Response:
    """Withdraws a layout."""
    try:
        ctx.ledger.remove_layout(name, reason=reason_in(reason) or "")
    except LedgerError as error:
        return _list(ctx, error)
    return go_to("/layouts")


@router.post("/layouts/draft")
def draft_from_upload(ctx: Context, files: Files) -> Response:
    """Guesses a layout for an uploaded file."""
    return ctx.start(LAYOUT, lambda job: _draft(job, None), uploads=files[:1], how=_PLAIN_IMPORT)


@router.post("/layouts/again")
def draft_again(
    ctx: Context, job: Text, place: Annotated[int, Form(ge=0)] = 0, kind: Text = ""
) -> Response:
    """Guesses a layout for a file of a refused import, or for another kind of row."""
    earlier = ctx.site.jobs.get(job)
    paths = kept_uploads(earlier)
    chosen: list[Path] = paths[place : place + 1] or paths[:1]

    def work(new: Job) -> Choices:
        copy_uploads(chosen, new)
        return _draft(new, kind or None)

    return ctx.start(LAYOUT, work, how=earlier.asked["how"])


@router.post("/layouts")
def try_layout(ctx: Context, fields: Fields) -> Response:
    """Asks what is still open, and then previews the file. Recording its rows saves the layout."""
    job = ctx.previewed(LAYOUT, fields.get("job", ""))
    draft: Draft = job.result.draft
    choices, name = Choices(draft, fields), fields.get("name", "").strip()
    page: dict[str, Any] = job.asked | {"job": job, "run": choices, "name": name}
    if not choices.all_asked:
        return ctx.page("layout_result", asks_more=True, **page)
    try:
        layout = choices.layout(name)
        if not fields.get("replace") and any(x.name == name for x in ctx.ledger.layouts()):
            page["name_is_taken"] = True
            taken = Message(
                "layout_name_taken",
                "A layout has this name already. Give another, or tick the box to replace it.",
            )
            raise refusal("name", taken)
    except Refused as error:
        return ctx.page("layout_result", error=error, **page)
    if layout.is_statement:
        ctx.ledger.save_layout(layout)
        return go_to("/layouts")
    return preview_again(ctx, kept_uploads(job), job.asked["how"] | {"layout": layout})


def _list(ctx: RequestContext, error: LedgerError | None = None) -> Response:
    return ctx.page(
        "layouts",
        layouts=ctx.ledger.layouts(),
        kind_title=kind_title,
        target_title=target_title,
        error=error,
    )


def _draft(job: Job, kind: str | None) -> Choices:
    path = uploads_in(job.folder)[0]
    job.asked |= {"file": path.name, "kinds": {name: kind_title(name) for name in LAYOUT_KINDS}}
    return Choices(draft_with_samples(path, encoding=job.asked["how"]["encoding"], kind=kind), {})
