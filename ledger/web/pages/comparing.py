"""What past usage would have cost on another tariff, for the book or for one account."""

from fastapi import APIRouter, Response

from domain.dates import first_day, last_day
from domain.errors import LedgerError
from domain.messages import term
from ledger.application.inputs import parse_account, parse_month
from ledger.application.tariff_list import listed_tariffs, versions_of
from ledger.web.context import Context
from ledger.web.forms import Fields, parsed
from ledger.web.jobs import JobKind
from ledger.web.rights import needs

router = APIRouter()
COMPARING = JobKind("compare", term("job", "Comparison"), "/compare", "audit")


@router.get("/compare")
@needs("audit")
def compare_page(ctx: Context) -> Response:
    """The form. A link may fill in the tariff or the account."""
    return _form(ctx, dict(ctx.request.query_params))


@router.post("/compare")
@needs("audit")
def compare(ctx: Context, fields: Fields) -> Response:
    """Starts a comparison, which records nothing."""
    ledger, given = ctx.ledger, {name: text for name, text in fields.items() if text.strip()}
    try:
        # A tariff can also be named by its file, which a request must never reach.
        tariff = versions_of(listed_tariffs(ledger), given.get("tariff", ""))[-1].tariff.id
        account_id, first, last = (
            parsed(name, parse, given[name]) if name in given else None
            for name, parse in (
                ("account", parse_account),
                ("month_from", parse_month),
                ("month_to", parse_month),
            )
        )
    except LedgerError as error:
        return _form(ctx, fields, error)
    return ctx.start(
        COMPARING,
        lambda job: ledger.compare(
            tariff,
            accounts=account_id,
            replaces=given.get("replaces"),
            first=first_day(first) if first else None,
            last=last_day(last) if last else None,
            progress=job.advance,
        ),
    )


def _form(ctx: Context, asked: dict[str, str], error: LedgerError | None = None) -> Response:
    names = {each.id: each.name for each in ctx.ledger.tariffs()}
    return ctx.page("compare", names=names, asked=asked, error=error)
