"""Import prices and the subsidy."""

from fastapi import APIRouter, Response

from ledger.web.context import Context
from ledger.web.timeline import timeline

router = APIRouter()


@router.get("/prices")
def prices(ctx: Context) -> Response:
    """The recorded indices, the latest first."""
    entries = timeline(ctx.ledger.history(None))
    return ctx.page(
        "prices", indices=[e.event for e in entries if e.form == "indices" and not e.fate]
    )
