"""Bank transfers: reading a statement, and the money that waits for a clerk."""

from collections.abc import Callable, Iterable
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from domain.errors import LedgerError
from domain.messages import term
from ledger.application import Ledger
from ledger.application.inputs import parse_account
from ledger.application.transfers import (
    GROUND_NAMES,
    TRANSFER_STATUS_NAMES,
    Transfer,
    TransferChange,
    TransferImport,
    parse_shares,
)
from ledger.web.context import Context
from ledger.web.forms import Fields, Files, Text, day, parsed, reason_in, uploads_in
from ledger.web.jobs import Job, JobKind
from ledger.web.links import go_to
from ledger.web.rights import needs

router = APIRouter()
STATEMENT = JobKind("bank_statement", term("job", "Bank statement"), "/transfers")
_PAGE, _DETAILS_SHOWN, _SHARES = 50, 200, 3
_WORDS = {"statuses": TRANSFER_STATUS_NAMES, "grounds": GROUND_NAMES}


@router.get("/transfers")
def transfers(
    ctx: Context, everything: bool = False, start: Annotated[int, Query(ge=0, le=10**9)] = 0
) -> Response:
    """The form for a statement, and the unmatched money or every transfer."""
    ledger = ctx.ledger
    found = ledger.transfers(everything=everything, limit=_PAGE + 1, offset=start)
    return ctx.page(
        "transfers",
        found=found[:_PAGE],
        names=_names(ledger, found),
        words=_WORDS,
        waiting=ledger.unmatched_money(),
        layouts={each.name: each.name for each in ledger.layouts() if each.is_statement},
        everything=everything,
        earlier=max(start - _PAGE, 0) if start else None,
        later=start + _PAGE if len(found) > _PAGE else None,
    )


def _names(ledger: Ledger, found: Iterable[Transfer]) -> dict[str, str]:
    return ledger.account_names([each.account for transfer in found for each in transfer.assigned])


@router.post("/transfers/import")
def preview_statement(
    ctx: Context, files: Files, layout: Text = "", encoding: Text = ""
) -> Response:
    """Tries a statement, and records nothing."""
    ledger = ctx.ledger
    # A layout is looked up here, so that a form can never name a file on the server.
    how = {"layout": ledger.layout(layout) if layout else None, "encoding": encoding or None}
    return ctx.start(
        STATEMENT, lambda job: _read(ledger, job, job), uploads=files[:1], how=how, words=_WORDS
    )


@router.post("/transfers/import/confirm")
def confirm_statement(ctx: Context, preview: Text) -> Response:
    """Records the statement of a preview."""
    ledger = ctx.ledger
    return ctx.confirm(STATEMENT, preview, lambda job, seen: _read(ledger, job, seen))


def _read(ledger: Ledger, job: Job, preview: Job) -> TransferImport:
    [path] = uploads_in(preview.folder)
    done = ledger.import_transfers(
        path, dry_run=job is preview, progress=job.advance, **job.asked["how"]
    )
    del done.details[_DETAILS_SHOWN:]
    job.asked |= {"file": path.name, "names": _names(ledger, done.details)}
    return done


@router.get("/transfers/{transfer}")
def transfer_page(ctx: Context, transfer: str, account: str = "") -> Response:
    """One transfer, with the forms for what can be done with it."""
    return _page(ctx, transfer, fields={"account_1": account})


def _page(
    ctx: Context, transfer: str, change: TransferChange | None = None, **values: Any
) -> Response:
    found = ctx.ledger.transfer(transfer)
    names = _names(ctx.ledger, [found, change.transfer] if change else [found])
    return ctx.page(
        "transfer", t=found, change=change, names=names, words=_WORDS, shares=_SHARES, **values
    )


def _step(
    ctx: Context,
    transfer: str,
    step: str,
    fields: dict[str, str],
    work: Callable[[bool], TransferChange],
) -> Response:
    """Shows what `work` would do, and does it once that is confirmed."""
    if "edit" in fields:
        return _page(ctx, transfer, fields=fields)
    try:
        change = work("confirmed" not in fields)
    except LedgerError as error:
        return _page(ctx, transfer, fields=fields, error=error)
    if change.dry_run:
        return _page(ctx, transfer, change, fields=fields, step=step)
    is_done = step in ("assign", "set-aside") and not change.transfer.waiting
    return go_to("/transfers") if is_done else go_to("/transfers", transfer)


@router.post("/transfers/{transfer}/assign")
def assign(ctx: Context, transfer: str, fields: Fields) -> Response:
    """Makes the money the payment of one account or several."""

    def work(dry_run: bool) -> TransferChange:
        rows = [
            (fields.get(f"account_{n}", ""), fields.get(f"amount_{n}", ""))
            for n in range(1, _SHARES + 1)
        ]
        shares = parsed(
            "account", lambda _: parse_shares(x for x in rows if any(map(str.strip, x))), ""
        )
        pays = parsed("pays", parse_account, fields["pays"]) if fields.get("pays") else None
        return ctx.ledger.assign_transfer(
            transfer, shares, pays=pays, remember="remember" in fields, dry_run=dry_run
        )

    return _step(ctx, transfer, "assign", fields, work)


@router.post("/transfers/{transfer}/set-aside")
def set_aside(ctx: Context, transfer: str, fields: Fields) -> Response:
    """Records that the money pays for no gas."""

    def work(dry_run: bool) -> TransferChange:
        return ctx.ledger.set_transfer_aside(
            transfer,
            reason=reason_in(fields.get("reason")) or "",
            void=bool(fields.get("void")),
            on=day("on", fields["on"]) if fields.get("on") else None,
            dry_run=dry_run,
        )

    return _step(ctx, transfer, "set-aside", fields, work)


@router.post("/transfers/{transfer}/unassign")
def unassign(ctx: Context, transfer: str, fields: Fields) -> Response:
    """Lets the money wait again."""

    def work(dry_run: bool) -> TransferChange:
        reason = reason_in(fields.get("reason")) or ""
        return ctx.ledger.unassign_transfer(transfer, reason=reason, dry_run=dry_run)

    return _step(ctx, transfer, "unassign", fields, work)


@router.post("/transfers/{transfer}/forget")
@needs("people")
def forget(ctx: Context, transfer: str, fields: Fields) -> Response:
    """Erases the payer's details."""
    return _step(
        ctx,
        transfer,
        "forget",
        fields,
        lambda dry: ctx.ledger.forget_transfer(transfer, dry_run=dry),
    )
