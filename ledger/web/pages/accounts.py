"""Accounts and their documents, now or as they were known at any moment."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from domain.dates import month_of
from domain.events.receipts import TRANSFER_PREFIX
from ledger.application.inputs import iso_moment
from ledger.web.context import Context, RequestContext
from ledger.web.downloads import download
from ledger.web.links import go_to
from ledger.web.tasks import TASKS
from ledger.web.timeline import GROUPS, timeline
from projections.browsing.account_search import Only
from projections.views.explanation import Explanation
from projections.views.timeline import LoggedEvent

router = APIRouter()
ACCOUNTS_A_PAGE, MONTHS_CHARTED = 50, 24


def _pinned(ctx: RequestContext, as_known_at: str) -> tuple[int, LoggedEvent | None]:
    """One position for the whole page, and its event if the page looks back."""
    position = ctx.ledger.position(iso_moment(as_known_at) or None)
    last = ctx.ledger.events(after=position - 1, limit=1) if as_known_at and position else []
    return position, last[0] if last else None


@router.get("/accounts")
def search(
    ctx: Context,
    q: Annotated[str, Query(max_length=200)] = "",
    only: Only | None = None,
    after: str = "",
) -> Response:
    """The accounts that match. A search with one match opens it."""
    found = ctx.ledger.find_accounts(q, only=only, after=after, limit=ACCOUNTS_A_PAGE + 1)
    if q and len(found) == 1 and not (after or only):
        return go_to("/accounts", found[0].account)
    more = len(found) > ACCOUNTS_A_PAGE
    return ctx.page("accounts", found=found[:ACCOUNTS_A_PAGE], more=more, q=q, only=only)


@router.get("/accounts/{account_id:path}")
def account(
    ctx: Context,
    account_id: str,
    as_known_at: str = "",
    show: str = "",
    start: Annotated[int, Query(ge=0)] = 0,
    all_bills: bool = False,
) -> Response:
    """One account: how it stands, its documents and its timeline."""
    ledger, (position, past) = ctx.ledger, _pinned(ctx, as_known_at)
    statement = ledger.statement(account_id, as_known_at=position)
    moments = timeline(ledger.history(account_id, as_known_at=position))
    now = ctx.profile_of(account_id, position if past else None)
    usage = [(x.period_end, x.usage) for x in statement.past_bills if x.usage is not None]
    usage += [(x.period_end, x.usage) for x in statement.bills]
    return ctx.page(
        "account",
        s=statement,
        past=past,
        now=now,
        tasks=[task for task in TASKS.values() if task.suits(now)],
        usage=[(month_of(end), used) for end, used in usage[-MONTHS_CHARTED:]],
        moments=[each for each in moments if show in ("", each.group)],
        groups=GROUPS,
        TRANSFER_PREFIX=TRANSFER_PREFIX,
        show=show,
        start=start,
        all_bills=all_bills,
    )


@router.get("/documents/{document:path}")
def explanation(ctx: Context, document: str, as_known_at: str = "") -> Response:
    """A bill or a settlement, with its working."""
    position, past = _pinned(ctx, as_known_at)
    found = ctx.ledger.explain(document, as_known_at=position)
    name = ctx.ledger.account_names([found.account]).get(found.account)
    template = "bill" if isinstance(found, Explanation) else "settlement"
    return ctx.page(template, e=found, past=past, name=name)


@router.get("/invoices/{document:path}")
def invoice(ctx: Context, document: str, corrected: bool = False) -> Response:
    """The customer's PDF as it was issued, or with the names and addresses `corrected` since."""
    return download(f"{document}.pdf", ctx.ledger.invoice(document, corrected=corrected))
