"""Tariffs, indices and the quote form."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from domain.dates import month_of
from domain.errors import LedgerError
from domain.messages import Message
from domain.rating.quoting import Quote
from ledger.application import Ledger
from ledger.application.base import today
from ledger.application.tariff_list import as_toml, listed_tariffs, versions_of
from ledger.web import downloads
from ledger.web.context import Context
from ledger.web.forms import refusal

router = APIRouter()


@router.get("/tariffs")
def tariffs(ctx: Context) -> Response:
    return ctx.page("tariffs", known=listed_tariffs(ctx.ledger))


@router.get("/tariffs/{tariff_id}")
def tariff(
    ctx: Context,
    tariff_id: str,
    version: str = "",
    download: bool = False,
    usage: Annotated[str | None, Query(max_length=40)] = None,
) -> Response:
    versions = versions_of(listed_tariffs(ctx.ledger), tariff_id)
    shown, status = next((v for v in versions if str(v[0].effective_from) == version), versions[-1])
    if download:
        return downloads.download(
            f"{shown.id}-{shown.effective_from}.toml", as_toml(shown).encode()
        )
    asked = {"month": month_of(today()), **ctx.request.query_params}
    quote = error = None
    try:
        if usage is not None:
            quote = _quote(ctx.ledger, tariff_id, asked)
    except LedgerError as refused:
        error = refused
    every = [each for each, _ in versions]
    lender = shown.general_id if "fuel" in shown.from_general else shown.id
    fuels = [t.fuel for t, _ in listed_tariffs(ctx.ledger) if t.id == lender and t.fuel]
    return ctx.page(
        "tariff",
        200,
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
        raise refusal(
            "days", Message("days_out_of_range", "Give a number of days from 1 to 3,660.")
        )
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
