"""Import prices and the subsidy."""

import csv

from fastapi import APIRouter, Response

from domain.tariff.fuel import SUBSIDY
from ledger.application.inputs import SUBSIDY_FILE
from ledger.web.context import Context
from ledger.web.links import go_to
from ledger.web.rights import needs
from ledger.web.timeline import timeline

router = APIRouter()
PRICES_SHOWN = 24


@router.get("/prices")
def prices(ctx: Context, everything: bool = False) -> Response:
    """What the month lacks, and the recorded values, the latest first."""
    entries = timeline(ctx.ledger.history(None))
    standing = [each.event for each in entries if each.form == "indices" and not each.fate]
    standing.sort(key=lambda each: (each.data["to"], each.data["series"]), reverse=True)
    found = [each for each in standing if each.data["series"] != SUBSIDY]
    return ctx.page(
        "prices",
        missing=ctx.ledger.overview().missing_indices,
        prices=found if everything else found[:PRICES_SHOWN],
        count=len(found),
        subsidies=[each for each in standing if each.data["series"] == SUBSIDY],
    )


@router.get("/prices/subsidy")
@needs("record")
def bundled_subsidy(ctx: Context) -> Response:
    """The subsidy's table that comes with the program, before it is recorded."""
    with SUBSIDY_FILE.open(encoding="utf-8", newline="") as file:
        return ctx.page("subsidy", rows=list(csv.DictReader(file)))


@router.post("/prices/subsidy")
def record_subsidy(ctx: Context) -> Response:
    """Records that table."""
    ctx.ledger.import_files(SUBSIDY_FILE)
    return go_to("/prices")
