"""Tariffs, indices and the quote form."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from domain.dates import month_of
from domain.errors import LedgerError, Problem, Refused
from domain.rating.quoting import Quote
from ledger.application import Ledger
from ledger.application.base import today
from ledger.tariffs import as_toml, known_tariffs
from ledger.web.downloads import attachment
from ledger.web.quoting import versions_of
from ledger.web.timeline import timeline
from ledger.web.visit import Visiting

router = APIRouter()
INDICES_SHOWN = 24


@router.get("/tariffs")
def tariffs(visit: Visiting, all_indices: bool = False) -> Response:
    moments = timeline(visit.ledger.history(None))
    indices = [each.event for each in moments if each.form == "indices" and not each.fate]
    return visit.page(
        "tariffs",
        known=known_tariffs(visit.ledger.tariffs()),
        indices=indices if all_indices else indices[:INDICES_SHOWN],
        more=not all_indices and len(indices) > INDICES_SHOWN,
    )


@router.get("/tariffs/{tariff_id}")
def tariff(
    visit: Visiting,
    tariff_id: str,
    version: str = "",
    download: bool = False,
    usage: Annotated[str | None, Query(max_length=40)] = None,
) -> Response:
    versions = versions_of(visit.ledger, tariff_id)
    shown, status = next((v for v in versions if str(v[0].effective_from) == version), versions[-1])
    if download:
        name = attachment(f"{shown.id}-{shown.effective_from}.toml")
        return Response(as_toml(shown), media_type="application/toml", headers=name)
    asked = {"month": month_of(today()), **visit.request.query_params}
    quote = error = None
    try:
        if usage is not None:
            quote = _quote(visit.ledger, tariff_id, asked)
    except LedgerError as refusal:
        error = refusal
    every = [each for each, _ in versions]
    lender = shown.general_id if "fuel" in shown.from_general else shown.id
    fuels = [t.fuel for t, _ in known_tariffs(visit.ledger.tariffs()) if t.id == lender and t.fuel]
    return visit.page(
        "tariff",
        tariff=shown,
        standing=status,
        versions=every,
        series=[*(fuels[-1].names() if fuels else ()), "subsidy"],
        asked=asked,
        quote=quote,
        error=error,
    )


def _quote(ledger: Ledger, tariff_id: str, asked: dict[str, str]) -> Quote:
    def named(prefix: str) -> dict[str, str]:
        return {k.removeprefix(prefix): v for k, v in asked.items() if v and k.startswith(prefix)}

    days = asked.get("days", "").strip()
    if days and not (days.isdecimal() and len(days) < 10):
        raise Refused([Problem("Give a number of days from 1 to 3,660.", column="days")])
    return ledger.quote(
        tariff_id,
        month=asked["month"],
        usage=asked["usage"],
        tariff_class=asked.get("class"),
        discount=asked.get("discount"),
        facts=named("fact."),
        indices=named("index."),
        days=int(days) if days else None,
    )
