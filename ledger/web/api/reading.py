"""The routes that read."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from ledger.application.front_desk import Profile
from ledger.application.report_list import REPORTS
from ledger.web.api.answers import Listing, answer, onward
from ledger.web.context import Context
from ledger.web.downloads import download
from ledger.web.forms import LAST_POSITION
from ledger.web.rights import needs
from ledger.web.selection import Selected
from projections.browsing.account_search import Found, Only
from projections.views.explanation import Explanation, SettlementExplanation
from projections.views.statement import Statement
from projections.views.timeline import LoggedEvent

router = APIRouter(prefix="/api")
Limit = Annotated[int, Query(ge=1, le=10_000)]
_PDF: dict[int | str, dict[str, Any]] = {200: {"content": {"application/pdf": {}}}}
When = Annotated[str | None, Query(description="A position, or an ISO time.")]


@router.get("/accounts", response_model=Listing[Found])
def find_accounts(
    ctx: Context,
    q: Annotated[str, Query(max_length=200)] = "",
    only: Only | None = None,
    after: str = "",
    limit: Limit = 100,
) -> Response:
    """By the start of an id, or any part of a name, kana, address, phone, meter or supply point."""
    found = ctx.ledger.find_accounts(q, only=only, after=after, limit=limit + 1)
    more = onward(ctx.request, after=found[limit - 1].account) if len(found) > limit else None
    return answer(Listing(found[:limit], more))


@router.get("/statements/{account:path}", response_model=Statement)
def statement(ctx: Context, account: str, as_known_at: When = None) -> Response:
    """An account's contracts, bills, settlements and balance."""
    return answer(ctx.ledger.statement(account, as_known_at=as_known_at))


@router.get("/profiles/{account:path}", response_model=Profile)
def profile(ctx: Context, account: str, as_known_at: When = None) -> Response:
    """An account's contact, meter, tariff, discounts and way of paying, as they stand."""
    return answer(ctx.profile_of(account, as_known_at))


@router.get("/histories/{account:path}", response_model=Listing[LoggedEvent])
def history(ctx: Context, account: str, as_known_at: When = None) -> Response:
    """All of an account's events, on one page."""
    found = ctx.ledger.history(account, as_known_at=as_known_at)
    return answer(Listing([ctx.visible(each) for each in found], None))


@router.get("/explanations/{document:path}", response_model=Explanation | SettlementExplanation)
def explanation(ctx: Context, document: str, as_known_at: When = None) -> Response:
    """A bill step by step, as issued and as it stands now; or a settlement's lines."""
    return answer(ctx.ledger.explain(document, as_known_at=as_known_at))


@router.get("/invoices/{document:path}", response_class=Response, responses=_PDF)
def invoice(ctx: Context, document: str, corrected: bool = False) -> Response:
    """The customer's PDF for a bill, a settlement or a reminder."""
    return download(f"{document}.pdf", ctx.ledger.invoice(document, corrected=corrected))


@router.get("/receipts/{account:path}", response_class=Response, responses=_PDF)
@needs("record")
def receipt(ctx: Context, account: str, reference: str | None = None) -> Response:
    """The PDF of the receipt for a payment, or with no reference for the latest one."""
    return download(f"receipt-{account}.pdf", ctx.ledger.receipt(account, reference))


@router.get("/events", response_model=Listing[LoggedEvent])
@needs("audit")
def events(
    ctx: Context, after: Annotated[int, Query(ge=0, le=LAST_POSITION)] = 0, limit: Limit = 100
) -> Response:
    """The whole log in order, after a position."""
    found = ctx.ledger.events(after=after, limit=limit + 1)
    more = onward(ctx.request, after=found[limit - 1].position) if len(found) > limit else None
    return answer(Listing(found[:limit], more))


@router.get("/reports", response_model=Listing[dict[str, Any]])
def list_reports() -> Response:
    """Each report's name, columns and filters."""
    found = [
        {
            "name": report.name,
            "description": report.description,
            "columns": {column.name: column.type for column in report.columns},
            "filters": report.filters,
        }
        for report in REPORTS.values()
    ]
    return answer(Listing(found, None))


@router.get("/reports/{name}", response_model=Listing[dict[str, Any]])
@needs("audit")
def report(
    ctx: Context, name: str, selection: Selected, cursor: str | None = None, limit: Limit = 1000
) -> Response:
    """A report's rows. Every later page shows the ledger as the first one did."""
    page = ctx.ledger.report_page(name, cursor=cursor, limit=limit, **selection)
    more = onward(ctx.request, cursor=page.next_cursor) if page.next_cursor else None
    return answer(Listing(page.items, more))
