"""Direct debits: the collectors, a request and its file, and the bank's result."""

from datetime import date
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Response

from domain.errors import LedgerError
from domain.messages import Message, phrase, term
from ledger.application import Ledger
from ledger.application.base import today
from ledger.application.collecting import STATUS_NAMES, DebitResult, DebitRun, reach_of
from ledger.web.context import Context
from ledger.web.forms import Fields, Files, Flag, Text, day, reason_in, uploads_in
from ledger.web.jobs import Job, JobKind
from ledger.web.links import go_to
from ledger.web.rights import needs

router = APIRouter()
REQUEST = JobKind("debit_request", term("job", "Debit request"), "/debits")
FILE = JobKind("debit_file", term("job", "Debit file"), "/debits")
ANSWER = JobKind("debit_answer", term("job", "Debit result"), "/debits")
_REQUESTS_SHOWN, _NAMES_SHOWN = 12, 200
_COLLECTOR_FIELDS = (
    "code",
    "name",
    "bank_code",
    "bank_name",
    "branch_code",
    "branch_name",
    "account_type",
    "account_number",
)


def request_title(request: str) -> Message:
    """A request by its debit date and its number on that day."""
    _, digits, serial = request.split("-")
    return phrase("{day}, no. {serial}", day=date.fromisoformat(digits), serial=serial)


@router.get("/debits")
@needs("bank_details")
def debits(ctx: Context, everything: bool = False) -> Response:
    """The forms for a request and a result, the latest requests, and the collectors."""
    return _overview(ctx, everything)


def _overview(ctx: Context, everything: bool = False, **values: Any) -> Response:
    requests = ctx.ledger.debit_requests(last=None if everything else _REQUESTS_SHOWN)
    shared = {"STATUS_NAMES": STATUS_NAMES, "reach_of": reach_of, "request_title": request_title}
    return ctx.page(
        "debits",
        collectors=ctx.ledger.collectors(),
        requests=requests,
        more=not everything and len(requests) == _REQUESTS_SHOWN,
        **{"on": "", "bank": ""} | shared | values,
    )


@router.get("/debits/collector")
@needs("tariffs")
def collector_form(ctx: Context, bank: str = "", new: bool = False) -> Response:
    """The form for a collector, filled with what is recorded."""
    found = None if new else ctx.ledger.collector(bank or None)
    values = found.model_dump() if found else {"own_customers_only": new}
    return ctx.page("collector", fields=values, checked=None, removable=found, bank=bank)


@router.post("/debits/collector")
@needs("tariffs")
def set_collector(ctx: Context, fields: Fields) -> Response:
    """Shows a collector as the bank's file will have it, and once that is confirmed records it."""
    shown = {"fields": fields, "checked": None, "removable": None}
    if "edit" in fields:
        return ctx.page("collector", **shown)
    given: dict[str, Any] = {name: fields.get(name, "") for name in _COLLECTOR_FIELDS}
    own = bool(fields.get("own_customers_only"))
    try:
        checked = ctx.ledger.set_collector(
            **given, own_customers_only=own, dry_run="confirmed" not in fields
        )
    except LedgerError as error:
        return ctx.page("collector", error=error, **shown)
    if "confirmed" in fields:
        return go_to("/debits")
    replaced = ctx.ledger.collector(checked.bank_code if own else None)
    return ctx.page(
        "collector", **shown | {"checked": checked}, reach=reach_of(checked), replaced=replaced
    )


@router.post("/debits/collector/remove")
@needs("tariffs")
def remove_collector(ctx: Context, bank: Text = "", reason: Text = "") -> Response:
    """Withdraws a collector. It can be recorded again."""
    ctx.ledger.remove_collector(bank or None, reason=reason_in(reason) or "")
    return go_to("/debits")


@router.post("/debits/request")
def preview_request(
    ctx: Context, on: Text = "", bank: Text = "", no_separators: Flag = False
) -> Response:
    """Shows what a request would ask for, and who is left out."""
    ledger = ctx.ledger
    try:
        how = {"on": day("on", on), "bank": bank or None, "separators": not no_separators}
    except LedgerError as error:
        return _overview(ctx, error=error, on=on, bank=bank)
    return ctx.start(REQUEST, lambda job: _request(ledger, job, job), how=how)


@router.post("/debits/request/confirm")
def confirm_request(ctx: Context, preview: Text) -> Response:
    """Records the request of a preview, and writes its file."""
    ledger = ctx.ledger
    return ctx.confirm(REQUEST, preview, lambda job, seen: _request(ledger, job, seen))


def _request(ledger: Ledger, job: Job, preview: Job) -> DebitRun:
    how = job.asked["how"] | {"progress": job.advance}
    if job is preview:
        run = ledger.request_debits(dry_run=True, **how)
    else:
        path = _file_of(job, preview.result.request)
        run = ledger.request_debits(file=path, previewed_at=preview.result.position, **how)
    shown = [each.account for each in run.details[:_NAMES_SHOWN]]
    shown += [each.account for each in run.left_out[:_NAMES_SHOWN]]
    job.asked |= {"names": ledger.account_names(shown), "past": run.debit_on <= today()}
    return run


def _file_of(job: Job, request: str) -> Path:
    job.asked["file"] = f"{request}.txt"
    return job.folder / f"{request}.txt"


@router.get("/debits/requests/{request}")
@needs("bank_details")
def request_page(ctx: Context, request: str) -> Response:
    """One request, with the forms to write its file again and to withdraw it."""
    return _request_page(ctx, request)


def _request_page(ctx: Context, request: str, **values: Any) -> Response:
    found = ctx.ledger.debit_request(request)
    shown = {"found": found, "title": request_title(request), "status": STATUS_NAMES[found.status]}
    return ctx.page("debit_request", **shown | {"fields": {}, "confirming": False} | values)


@router.post("/debits/requests/{request}/file")
def write_file(ctx: Context, request: str, no_separators: Flag = False) -> Response:
    """Writes a request's file again."""
    ledger = ctx.ledger
    name = ledger.debit_request(request).request
    return ctx.start(
        FILE,
        lambda job: ledger.write_debit_file(
            name, _file_of(job, name), separators=not no_separators
        ),
        title=request_title(name),
    )


@router.post("/debits/requests/{request}/withdraw")
def withdraw(ctx: Context, request: str, fields: Fields) -> Response:
    """Asks once more, and then withdraws a request."""
    if "edit" in fields:
        return _request_page(ctx, request, fields=fields)
    try:
        reason = reason_in(fields.get("reason")) or ""
        if "confirmed" not in fields:
            return _request_page(ctx, request, fields=fields, confirming=True)
        ctx.ledger.withdraw_debit_request(request, reason=reason)
    except LedgerError as error:
        return _request_page(ctx, request, fields=fields, error=error)
    return go_to("/debits/requests", request)


@router.post("/debits/result")
def preview_result(ctx: Context, files: Files, request: Text = "") -> Response:
    """Tries the bank's result file, and records nothing."""
    ledger, how = ctx.ledger, {"request": request or None}
    return ctx.start(ANSWER, lambda job: _result(ledger, job, job), uploads=files[:1], how=how)


@router.post("/debits/result/confirm")
def confirm_result(ctx: Context, preview: Text, fields: Fields) -> Response:
    """Records a result, with the meaning that the clerk has given to each unknown code."""
    ledger, seen = ctx.ledger, ctx.previewed(ANSWER, preview)
    unknown = {each.result for each in seen.result.held}
    how = seen.asked["how"] | {
        f"{meaning}_codes": [code for code in unknown if fields.get(f"code_{code}") == meaning]
        for meaning in ("debited", "failed")
    }
    return ctx.confirm(ANSWER, preview, lambda job, seen: _result(ledger, job, seen), how=how)


def _result(ledger: Ledger, job: Job, preview: Job) -> DebitResult:
    [path] = uploads_in(preview.folder)
    done = ledger.import_debit_result(
        path, dry_run=job is preview, progress=job.advance, **job.asked["how"]
    )
    shown = [each.account for each in (*done.failed[:_NAMES_SHOWN], *done.held[:_NAMES_SHOWN])]
    job.asked |= {
        "names": ledger.account_names(shown),
        "requests": list(map(request_title, done.requests)),
    }
    return done
