"""The list of tariffs, and one tariff with its prices and a quote."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated
from unicodedata import normalize

from fastapi import APIRouter, Query, Response

from domain.dates import month_of
from domain.errors import LedgerError, Problem, Refused
from domain.messages import Name, joined
from domain.rating.quoting import Quote
from domain.tariff.fuel import SUBSIDY
from domain.tariff.schema import Tariff
from ledger.application import Ledger
from ledger.application.base import today
from ledger.application.tariff_list import (
    ListedTariff,
    as_toml,
    listed_tariffs,
    version_of,
    versions_of,
)
from ledger.output.tariff_terms import all_terms
from ledger.web import downloads
from ledger.web.context import Context
from ledger.web.forms import field_of

router = APIRouter()


@router.get("/tariffs")
def tariffs(ctx: Context) -> Response:
    """The ledger's own tariffs, and below them those that come with the product."""
    return ctx.page("tariffs", known=listed_tariffs(ctx.ledger))


@router.get("/tariffs/{tariff_id}")
def tariff(
    ctx: Context,
    tariff_id: str,
    version: str = "",
    download: bool = False,
    usage: Annotated[str | None, Query(max_length=40)] = None,
) -> Response:
    """One version, or its file. With a usage, a quote too."""
    listed = listed_tariffs(ctx.ledger)
    shown, status = version_of(listed, tariff_id, version)
    if download:
        name = f"{shown.id}-{shown.effective_from}.toml"
        return downloads.download(name, as_toml(shown).encode())
    month = max(month_of(today()), month_of(shown.effective_from))
    asked = {"month": month, **ctx.request.query_params}
    facts, series = _facts_asked(shown), _series_asked(shown, listed)
    quote: Quote | None = None
    error: LedgerError | None = None
    try:
        if usage is not None:
            quote = _quote(ctx.ledger, tariff_id, asked)
    except Refused as refused:
        error = Refused(_at_its_field(each, facts, series) for each in refused.problems)
    except LedgerError as held:
        error = held
    return ctx.page(
        "tariff",
        200,
        tariff=shown,
        standing=status,
        versions=[each.tariff for each in versions_of(listed, tariff_id)],
        terms=all_terms(shown),
        facts=facts,
        series=series,
        asked=asked,
        quote=quote,
        error=error,
    )


def _facts_asked(tariff: Tariff) -> list[str]:
    capacities = [tariff.capacity_fact, *(each.capacity_fact for each in tariff.discounts)]
    return list(dict.fromkeys(filter(None, [*capacities, *tariff.priced_facts])))


def _series_asked(tariff: Tariff, listed: list[ListedTariff]) -> list[str]:
    fuels = [tariff.fuel]
    if "fuel" in tariff.from_general:
        fuels += [each.fuel for each, _ in listed if each.id == tariff.general_id]
    return [*(fuels[-1].names() if fuels[-1] else ()), *[SUBSIDY] * tariff.subsidy]


def _quote(ledger: Ledger, tariff_id: str, asked: Mapping[str, str]) -> Quote:
    def named(prefix: str) -> dict[str, str]:
        return {k.removeprefix(prefix): v for k, v in asked.items() if v and k.startswith(prefix)}

    days = normalize("NFKC", asked.get("days", "")).strip()
    return ledger.quote(
        tariff_id,
        month=asked["month"],
        usage=asked["usage"],
        tariff_class=asked.get("class"),
        discount=[asked.get("discount", ""), *named("discount.").values()],
        facts=named("fact."),
        indices=named("index."),
        # The quote refuses 0 with the range that it takes.
        days=(int(days) if days.isdecimal() and len(days) < 10 else 0) if days else None,
    )


def _at_its_field(problem: Problem, facts: list[str], series: list[str]) -> Problem:
    """A quote names a fact or a series by its id. The form has a field and a title for each."""
    name = field_of(problem) or ""
    if name in facts:
        return replace(problem, column=joined([Name("fact", name)]), field=f"fact.{name}")
    if name in series:
        return replace(problem, column=joined([Name("series", name)]), field=f"index.{name}")
    return problem
