"""Recording inputs: files with a preview, and single rows in a form."""

import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp
from typing import Annotated, Any
from weakref import finalize

from fastapi import APIRouter, Depends, File, Form, Query, Request, Response, UploadFile

from domain.catalog.index_rules import USUAL_SPANS
from domain.errors import LedgerError, NotFound, Refused
from ledger.application import Ledger
from ledger.files import KINDS, Kind, template
from ledger.files.words import METHODS
from ledger.importing.intake import Imported
from ledger.tariffs import known_tariffs
from ledger.web.downloads import attachment
from ledger.web.jobs import Job
from ledger.web.rendering import field_of
from ledger.web.timeline import FORMS
from ledger.web.visit import LAST_POSITION, Visit, Visiting, go_to
from projections.views.timeline import LoggedEvent

router = APIRouter()
MOST_FILES = 50
Text = Annotated[str, Form()]


@dataclass(eq=False)
class Upload:
    """Files that wait for confirmation. They go with `discard`, or when their job is dropped."""

    folder: Path
    correct: bool
    reason: str | None
    encoding: str | None

    def __post_init__(self) -> None:
        self.paths: list[Path] = []
        self.discard = finalize(self, shutil.rmtree, self.folder, ignore_errors=True)

    def add(self, file: UploadFile) -> None:
        # The name is kept, as each event's source, but never a folder of the sender's choosing.
        name = re.split(r"[/\\]", file.filename or "")[-1]
        name = re.sub(r'[\x00-\x1f\x7f:*?"<>|]', "_", name)[-60:].strip(". ") or "upload"
        path = self.folder / str(len(self.paths)) / name
        try:
            path.parent.mkdir()
            with path.open("wb") as copy:
                shutil.copyfileobj(file.file, copy)
        except OSError as error:
            raise LedgerError(f"The server cannot keep {name}: {error.strerror}.") from None
        self.paths.append(path)

    def take(self, ledger: Ledger, job: Job, dry_run: bool) -> Imported:
        how: dict[str, Any] = {"correct": self.correct, "reason": self.reason, "dry_run": dry_run}
        tariffs = [path for path in self.paths if path.suffix.lower() == ".toml"]
        waits = False
        try:
            if not tariffs:
                done = ledger.import_files(
                    self.paths, encoding=self.encoding, progress=job.advance, **how
                )
            elif tariffs == self.paths:
                done = ledger.publish_tariffs(tariffs, encoding=self.encoding, **how)
            else:
                raise LedgerError("Upload the tariff files first, and then the others.")
            waits = dry_run and bool(done.kinds)
            return done
        finally:
            if not waits:
                self.discard()


@router.get("/import")
def import_page(visit: Visiting) -> Response:
    return visit.page("import", kinds=KINDS)


@router.get("/import/blank/{kind}")
def blank_file(visit: Visiting, kind: str) -> Response:
    text = template(_kind(kind).name, visit.language.japanese).encode("utf-8-sig")
    return Response(text, media_type="text/csv", headers=attachment(f"{kind}.csv"))


@router.post("/import")
def preview_files(
    visit: Visiting,
    files: Annotated[list[UploadFile], File(max_length=MOST_FILES)],
    correct: Annotated[bool, Form()] = False,
    reason: Text = "",
    encoding: Text = "",
) -> Response:
    folder = Path(mkdtemp(dir=visit.site.uploads.name))
    upload, ledger = Upload(folder, correct, reason or None, encoding or None), visit.ledger
    for file in files:
        upload.add(file)
    return visit.start("import", lambda job: upload.take(ledger, job, True), upload=upload)


@router.post("/import/confirm")
def confirm_files(visit: Visiting, preview: Text) -> Response:
    previewed, ledger = visit.site.jobs.get(preview), visit.ledger
    if not (previewed.kind == "import" and previewed.result and previewed.result.dry_run):
        raise LedgerError("There is no preview to confirm. Upload the files again.")
    upload: Upload = previewed.asked["upload"]

    def work(job: Job) -> Imported:
        if not upload.discard.alive:
            raise LedgerError("There is no preview to confirm. Upload the files again.")
        return upload.take(ledger, job, False)

    # The id follows from the preview's, so a second click finds the first one's work.
    job = Job("import", ledger.actor, {"upload": upload}, id=f"{preview}-confirmed")
    return go_to("/jobs", visit.site.jobs.start(job, work).id)


def _kind(name: str) -> Kind:
    if name not in KINDS:
        raise NotFound(f"There is no such kind of input. Use one of: {', '.join(KINDS)}.")
    return KINDS[name]


def _input_at(ledger: Ledger, kind: str, position: int) -> LoggedEvent:
    for event in ledger.events(after=position - 1, limit=1):
        if FORMS.get(event.type) == kind:
            return event
    raise NotFound(f"Position {position} holds no input of this kind. Open it from its account.")


def _suggestions(ledger: Ledger) -> dict[str, Mapping[str, str | None]]:
    """By column: the usual values, each with its Japanese name."""
    published = ledger.tariffs()
    return {
        "tariff": {t.id: t.name for t, status in known_tariffs(published) if status != "example"},
        "discount": {d.id: d.name for t in published for d in t.discounts} | {"none": "割引なし"},
        "fact": {key: fact.name for t in published for key, fact in t.facts.items()},
        "series": dict.fromkeys([*USUAL_SPANS, "subsidy"]),
        "method": {code: name for name, code in reversed(METHODS.items()) if name != code},
    }


def _form(
    visit: Visit, kind: str, values: Mapping[str, Any], position: int, error: Exception | None
) -> Response:
    old = _input_at(visit.ledger, kind, position) if position else None
    return visit.page(
        "record",
        422 if error else 200,
        kinds=KINDS,
        kind=_kind(kind),
        values=old.data if old and not error else values,
        old=old,
        error=error,
        faults={field_of(p): [p] for p in (error.problems if isinstance(error, Refused) else ())},
        suggestions=_suggestions(visit.ledger),
    )


async def _fields(request: Request) -> dict[str, str]:
    return {name: text for name, text in (await request.form()).items() if isinstance(text, str)}


Position = Annotated[int, Query(ge=0, le=LAST_POSITION)]


@router.get("/record/{kind}")
def record_page(visit: Visiting, kind: str, account: str = "", position: Position = 0) -> Response:
    return _form(visit, kind, {"account": account}, position, None)


@router.post("/record/{kind}")
def record(
    visit: Visiting,
    kind: str,
    fields: Annotated[dict[str, str], Depends(_fields)],
    position: Position = 0,
) -> Response:
    """With a position, it corrects or withdraws the input there."""
    row = {column.name: fields.get(column.name, "") for column in _kind(kind).columns}
    row["replaces"], reason = str(position or ""), fields.get("reason") or None
    old = _input_at(visit.ledger, kind, position) if position else None
    try:
        if old and "withdraw" in fields:
            visit.ledger.retract(position, reason=reason or "")
            return visit.page("recorded", run=None, kind=kind, account=old.data.get("account"))
        correct = bool(old) or "correct" in fields
        done = visit.ledger.record(kind, [row], correct=correct, reason=reason, source="console")
    except LedgerError as error:
        return _form(visit, kind, fields, position, error)
    account = KINDS[kind].columns[0].parse(row["account"]) if "account" in row else None
    return visit.page("recorded", run=done, kind=kind, account=account)
