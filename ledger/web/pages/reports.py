"""Reports, with filters and downloads."""

from fastapi import APIRouter, Response

from domain.errors import LedgerError
from domain.messages import Name
from ledger.application.report_list import REPORTS, report_named
from ledger.output.wording import in_words
from ledger.web.context import Context
from ledger.web.downloads import written_download
from ledger.web.rights import needs
from ledger.web.selection import Selected

router = APIRouter()
ROWS_A_PAGE = 50
# Some reports must look into each account. A page stops after this many, found or not.
ACCOUNTS_SCANNED = 100


@router.get("/reports")
@needs("audit")
def reports(ctx: Context) -> Response:
    return ctx.page("reports", reports=REPORTS.values())


@router.get("/reports/{name}")
@needs("audit")
def report(
    ctx: Context, name: str, selection: Selected, cursor: str = "", format: str = ""
) -> Response:
    ledger, found = ctx.ledger, report_named(name)
    if format:
        japanese = ctx.language.japanese
        return written_download(
            f"{name}.{format}",
            lambda file: ledger.write_report(
                name, file, format=format, japanese=japanese, **selection
            ),
        )
    page = error = None
    try:
        page = ledger.report_page(
            name, cursor=cursor or None, limit=ROWS_A_PAGE, scan_limit=ACCOUNTS_SCANNED, **selection
        )
    except LedgerError as refusal:
        error = refusal
    return ctx.page(
        "report",
        report=found,
        page=page,
        error=error,
        asked=selection,
        tariffs={each.id: Name("tariff", each.id) for each in ledger.tariffs()},
        in_words=lambda column, value: in_words(column, value, ctx.language),
    )
