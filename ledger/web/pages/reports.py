"""Reports, with filters and downloads."""

from fastapi import APIRouter, Response

from domain.errors import LedgerError
from ledger.web.downloads import report_file
from ledger.web.selection import Selected
from ledger.web.visit import Visiting
from projections.reports import REPORTS, report_named

router = APIRouter()
ROWS_A_PAGE = 50
# Some reports must look into each account. A page stops after this many, found or not.
ACCOUNTS_SCANNED = 100


@router.get("/reports")
def reports(visit: Visiting) -> Response:
    return visit.page("reports", reports=REPORTS.values())


@router.get("/reports/{name}")
def report(
    visit: Visiting, name: str, selection: Selected, cursor: str = "", format: str = ""
) -> Response:
    ledger, found = visit.ledger, report_named(name)
    if format:
        return report_file(ledger, name, format, visit.language.japanese, selection)
    page = error = None
    try:
        page = ledger.report_page(
            name, cursor=cursor or None, limit=ROWS_A_PAGE, scan_limit=ACCOUNTS_SCANNED, **selection
        )
    except LedgerError as refusal:
        error = refusal
    return visit.page(
        "report",
        422 if error else 200,
        report=found,
        page=page,
        error=error,
        asked=selection,
        tariffs={each.id: each.name for each in ledger.tariffs()},
    )
