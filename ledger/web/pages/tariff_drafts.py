"""Making or revising a tariff: the form or a file, then the preview, then publishing."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from pathlib import Path

from fastapi import APIRouter, Response

from domain.dates import add_months, first_day, month_of
from domain.errors import LedgerError, Refused
from domain.messages import Message, term
from domain.tariff.doubts import version_before
from domain.tariff.schema import Tariff
from ledger.application import Ledger
from ledger.application.base import today
from ledger.application.results import Imported
from ledger.application.tariff_list import (
    Comparison,
    ListedTariff,
    ModelBills,
    listed_tariffs,
    read_tariff,
    version_of,
)
from ledger.i18n import Language, names_in
from ledger.output.tariff_terms import ROUNDING_WAYS, all_terms
from ledger.web.context import Context
from ledger.web.forms import Fields, Files, Flag, Text, reason_in, uploads_in
from ledger.web.jobs import Job, JobKind
from ledger.web.rights import needs
from ledger.web.tariff_form import fields as form
from ledger.web.tariff_form.entries import Entries
from ledger.web.tariff_form.labels import label
from ledger.web.tariff_form.reading import tariff_from

router = APIRouter()
PUBLISHING = JobKind("tariff", term("job", "Tariff"), "/tariffs", "tariffs")
MONTHS_COMPARED = 12


@dataclass(frozen=True, slots=True)
class Preview:
    """A draft beside the version `before` it. Only a revision has a `comparison` over the book."""

    draft: Tariff
    before: Tariff | None
    outcome: Imported
    model_bills: list[ModelBills]
    comparison: Comparison | None

    def terms(self, language: Language) -> list[list[str]]:
        """The old terms and the new in words, with the names that only the draft has yet."""
        knowing = language.with_names({**language.names, **names_in([self.draft])})
        return [[*map(knowing, all_terms(x))] if x else [] for x in (self.before, self.draft)]


@router.get("/tariffs/new")
@needs("tariffs")
def new_tariff(ctx: Context, base: str = "", version: str = "", copy: bool = False) -> Response:
    """The form, filled in from a version. Without one, the choice of where to start."""
    listed = listed_tariffs(ctx.ledger)
    if not base:
        return ctx.page("tariff_start", known=listed)
    start = version_of(listed, base, version)
    fields = form.fields_of(start.tariff) | {
        "base": base,
        "version": str(start.tariff.effective_from),
    }
    if start.status != "example" and not copy:
        latest = max(month_of(today()), month_of(start.tariff.effective_from))
        fields |= {"revision": "on", "effective_from": str(first_day(add_months(latest, 1)))}
    else:
        issuer, taken = ctx.ledger.issuer(), {each.tariff.id for each in listed}
        fields |= {
            "name": "",
            "effective_from": "",
            "split_by_days": "",
            "retailer": issuer.name if issuer else "",
        }
        # The stand-in for a general tariff keeps its id, which a bundled tariff names.
        if copy or start.is_starter:
            fields["id"] = next(x for n in count(1) if (x := f"plan-{n}") not in taken)
    return _form(ctx, listed, start.tariff, fields)


@router.post("/tariffs/new")
@needs("tariffs")
def preview_form(ctx: Context, fields: Fields) -> Response:
    """Shows the form again with more room or with its faults, or starts the preview."""
    ledger, asked = ctx.ledger, fields.pop("do", "")
    listed = listed_tariffs(ledger)
    base = version_of(listed, fields.get("base", ""), fields.get("version", "")).tariff
    if asked:
        return _form(
            ctx, listed, base, form.with_another_table(fields) if asked == "table" else fields
        )
    published = ledger.tariffs()
    try:
        draft = tariff_from(fields, base, published)
        _check_place(draft, published, fields)
        reason = reason_in(fields.get("reason"), needed="correct" in fields)
    except Refused as refused:
        return _form(ctx, listed, base, fields, refused)
    how = {"correct": "correct" in fields, "reason": reason}
    return ctx.start(PUBLISHING, lambda job: _preview(ledger, job, draft), how=how, fields=fields)


@router.post("/tariffs/upload")
@needs("tariffs")
def preview_file(ctx: Context, files: Files, correct: Flag = False, reason: Text = "") -> Response:
    """The same preview for a tariff file."""
    ledger, how = ctx.ledger, {"correct": correct, "reason": reason_in(reason, needed=correct)}

    def work(job: Job) -> Preview:
        return _preview(ledger, job, read_tariff(uploads_in(job.folder)[0]))

    return ctx.start(PUBLISHING, work, uploads=files[:1], how=how, fields=None)


@router.post("/tariffs/publish")
@needs("tariffs")
def publish(ctx: Context, preview: Text) -> Response:
    """Publishes the draft of a preview."""
    ledger = ctx.ledger

    def work(job: Job, seen: Job) -> Preview:
        previewed: Preview = seen.result
        return replace(previewed, outcome=_publish(ledger, seen, previewed.draft, dry_run=False))

    return ctx.confirm(PUBLISHING, preview, work)


def _form(
    ctx: Context,
    listed: list[ListedTariff],
    base: Tariff,
    fields: Mapping[str, str],
    error: LedgerError | None = None,
) -> Response:
    generals = [
        each.id
        for each, status in listed
        if status == "published" and not each.general and each.id != fields.get("id")
    ]
    return ctx.page(
        "tariff_form",
        base=base,
        fields=fields,
        generals=list(dict.fromkeys(filter(None, [base.general, *generals]))),
        form=form,
        label=label,
        ways=ROUNDING_WAYS,
        error=error,
    )


def _check_place(draft: Tariff, published: list[Tariff], fields: Mapping[str, str]) -> None:
    """Refuses a draft that would take the place of a published one unawares."""
    entries = Entries(fields)
    days = [each.effective_from for each in published if each.id == draft.id]
    if days and not entries.ticked("revision"):
        entries.refuse(
            "id", Message("tariff_id_taken", "Another tariff has this id. Choose a new one.")
        )
    elif draft.effective_from in days and not entries.ticked("correct"):
        entries.refuse(
            "effective_from",
            Message(
                "tariff_day_taken",
                "A version of this day is published. Give a revision its own day, or tick the "
                "box below to put a misprint right.",
            ),
        )
    elif entries.ticked("correct") and draft.effective_from not in days:
        entries.refuse(
            "effective_from",
            Message(
                "no_version_to_correct",
                "No version of this day is published. Give the day of the one to correct.",
            ),
        )
    if entries.problems:
        raise Refused(entries.problems)


def _publish(ledger: Ledger, preview: Job, draft: Tariff, dry_run: bool) -> Imported:
    source: list[Path | Tariff] = [*uploads_in(preview.folder)] or [draft]
    return ledger.publish_tariffs(source, dry_run=dry_run, **preview.asked["how"])


def _preview(ledger: Ledger, job: Job, draft: Tariff) -> Preview:
    outcome, published = _publish(ledger, job, draft, dry_run=True), ledger.tariffs()
    replaced = (
        x for x in published if (x.id, x.effective_from) == (draft.id, draft.effective_from)
    )
    before = next(replaced, None) or version_before(draft, published)
    comparison = None
    if any(draft.id in (each.id, each.general) for each in published):
        comparison = ledger.compare(
            draft, first=_first_compared(ledger, draft), progress=job.advance
        )
    return Preview(draft, before, outcome, ledger.model_bills(draft, before), comparison)


def _first_compared(ledger: Ledger, draft: Tariff) -> date:
    """A draft for the future is tried on the last year, and any other on all that it reaches."""
    last = ledger.overview().month
    if month_of(draft.effective_from) <= last:
        return draft.effective_from
    return first_day(add_months(last, 1 - MONTHS_COMPARED))
