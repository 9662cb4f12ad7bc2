"""The log, verifying and rebuilding, backups, and erasing a former customer's details."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from domain.errors import LedgerError
from domain.messages import term
from ledger.application.auditing import parse_head
from ledger.application.inputs import parse_account
from ledger.web.context import Context, RequestContext
from ledger.web.forms import LAST_POSITION, Fields, Flag, Text, parsed, reason_in
from ledger.web.jobs import Job, JobKind
from ledger.web.links import go_to
from ledger.web.rights import needs

router = APIRouter()
EVENTS_A_PAGE = 50
VERIFY = JobKind("verify", term("job", "Verification"), "/audit", "audit", lasting=True)
REBUILD = JobKind("rebuild", term("job", "Rebuilding"), "/audit", "people")
BACKUP = JobKind("backup", term("job", "Backup"), "/audit", "copy", lasting=True)
FORGET = JobKind("forget", term("job", "Erasing personal details"), "/audit/forget", "people")


@router.get("/audit")
@needs("audit")
def audit(
    ctx: Context, until: Annotated[int, Query(ge=1, le=LAST_POSITION)] = LAST_POSITION
) -> Response:
    """The last verification, the last backup, and a page of the log."""
    return _audit_page(ctx, until)


def _audit_page(ctx: RequestContext, until: int = LAST_POSITION, **values: object) -> Response:
    ledger, jobs = ctx.ledger, ctx.site.jobs
    position = ledger.position()
    last = min(until, position)
    after = max(0, last - EVENTS_A_PAGE)
    try:
        events, unreadable = ledger.events(after=after, limit=last - after)[::-1], None
    except LedgerError as error:  # a damaged ledger must still be shown, to be verified
        events, unreadable = [], error
    return ctx.page(
        "audit",
        events=events,
        unreadable=unreadable,
        position=position,
        older=after,
        newer=last + EVENTS_A_PAGE if last < position else None,
        job=jobs.latest(VERIFY.name),
        backup=jobs.latest(BACKUP.name),
        can_back_up=ledger.can_back_up(),
        **{"head": "", "since": False} | values,
    )


@router.post("/audit/verify")
@needs("audit")
def verify(ctx: Context, head: Text = "", since: Flag = False) -> Response:
    """Starts a verification, unless one is running. With `since`, it starts from the head."""
    ledger = ctx.ledger
    try:
        kept = parsed("head", parse_head, head) if head.strip() or since else None
    except LedgerError as error:
        return _audit_page(ctx, error=error, head=head, since=since)
    if not any(job.kind.name == VERIFY.name for job in ctx.site.jobs.running()):
        ctx.start(
            VERIFY,
            lambda job: ledger.verify(
                head=None if since else kept, since=kept if since else None, progress=job.advance
            ),
        )
    return go_to("/audit")


@router.post("/audit/rebuild")
@needs("people")
def rebuild(ctx: Context) -> Response:
    """Makes the read models anew. No event changes."""
    ledger = ctx.ledger
    return ctx.start(REBUILD, lambda job: ledger.rebuild(progress=job.advance))


@router.post("/audit/backup")
@needs("copy")
def back_up(ctx: Context, export: Flag = False) -> Response:
    """Writes a backup or an export to download. The server keeps only the latest."""
    ledger, jobs = ctx.ledger, ctx.site.jobs
    export = export or not ledger.can_back_up()

    def copy(job: Job) -> tuple[str, int]:
        path = job.folder / f"ledger-{job.started_at:%Y%m%d-%H%M}.{'jsonl' if export else 'db'}"
        events = ledger.export(path, progress=job.advance) if export else ledger.backup(path)
        for older in jobs.all():
            if older.kind.name == BACKUP.name and older.ended:
                jobs.drop(older)
        return path.name, events

    return ctx.start(BACKUP, copy, export=export)


@router.get("/audit/forget")
@needs("people")
def forget_form(ctx: Context, account: str = "") -> Response:
    """Asks whose details to erase."""
    return ctx.page("forget", fields={"account": account}, preview=None)


@router.post("/audit/forget")
@needs("people")
def forget(ctx: Context, fields: Fields) -> Response:
    """Shows whose details would go, and erases them once that is confirmed."""
    ledger = ctx.ledger
    if "edit" in fields:
        return ctx.page("forget", fields=fields, preview=None)
    try:
        account_id = parsed("account", parse_account, fields.get("account", ""))
        reason = reason_in(fields.get("reason"))
        preview = ledger.forget(account_id, reason=reason, dry_run=True)
    except LedgerError as error:
        return ctx.page("forget", fields=fields, preview=None, error=error)
    if "confirmed" not in fields:
        return ctx.page("forget", fields=fields, preview=preview, who=ledger.statement(account_id))
    return ctx.start(FORGET, lambda _: ledger.forget(account_id, reason=reason), account=account_id)
