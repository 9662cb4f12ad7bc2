"""Quoting, with or without a ledger."""

import os
from collections.abc import Callable, Mapping
from decimal import Decimal, localcontext
from typing import TypeVar
from unicodedata import normalize

from domain.amounts import EXACT
from domain.catalog.aggregate import Catalog
from domain.dates import first_day, last_day
from domain.errors import BadValue, NotFound, Problem, Refused, choose_from
from domain.rating.quoting import Enquiry, Quote, quote_period
from domain.tariff.schema import Tariff
from ledger.files import parse_class, parse_decimal, parse_fact_value, parse_month
from ledger.files.numbers import parse_index_value
from ledger.tariffs import BUNDLED, EXAMPLES, read_tariff, shipped

Number = Decimal | int | str
T = TypeVar("T")


def quote_from(
    catalog: Catalog,
    tariff: str | os.PathLike[str],
    month: str,
    usage: Number,
    tariff_class: str | None,
    discount: str | None,
    facts: Mapping[str, str] | None,
    indices: Mapping[str, Number] | None,
    days: int | None,
) -> Quote:
    try:
        if days is not None and not 1 <= days <= 3660:
            raise BadValue("days", "Give a number of days from 1 to 3,660.")
        ask = Enquiry(
            _parsed("month", parse_month, month),
            _parsed("usage", parse_decimal, usage),
            _parsed("class", parse_class, tariff_class) if tariff_class else None,
            _word(discount) if discount else None,
            {_word(k): _parsed(k, parse_fact_value, v) for k, v in (facts or {}).items()},
            {_word(k): _parsed(k, parse_index_value, v) for k, v in (indices or {}).items()},
            days,
        )
        catalog, tariff_id, notes = _with_tariff(catalog, os.fspath(tariff), ask.month)
        with localcontext(EXACT):
            quote = quote_period(catalog, tariff_id, ask)
    except BadValue as bad:
        raise Refused([Problem(str(bad), column=bad.column)]) from None
    return quote.model_copy(update={"warnings": (*notes, *quote.warnings)})


def _word(text: str) -> str:
    return normalize("NFKC", text).strip().lower()


def _parsed(name: str, parse: Callable[[str], T], given: Number) -> T:
    if isinstance(given, float):
        raise BadValue(name, "A float is not exact. Give a Decimal, an int or a string.")
    try:
        return parse(f"{given:f}" if isinstance(given, Decimal) else str(given))
    except ValueError as error:
        raise BadValue(name, f"{str(given)[:40]!r}: {error}") from None


def _with_tariff(catalog: Catalog, name: str, month: str) -> tuple[Catalog, str, list[str]]:
    notes = []
    if name in catalog.tariffs:
        return catalog, name, []
    if name in shipped(BUNDLED):
        tariff = shipped(BUNDLED)[name]
    elif name in shipped(EXAMPLES):
        tariff = shipped(EXAMPLES)[name]
        notes.append(f"{name} is an example, and no retailer's real tariff.")
    elif name.lower().endswith(".toml") or os.path.isfile(name):  # noqa: PTH113 (no error on a long name)
        tariff = _as_draft(read_tariff(name), month, notes)
    else:
        known = [*catalog.tariffs, *shipped(BUNDLED)]
        raise NotFound(f"There is no tariff {name}. {choose_from(name, known)}")
    return catalog.with_drafts([tariff], alone=True), tariff.id, notes


def _as_draft(tariff: Tariff, month: str, notes: list[str]) -> Tariff:
    if tariff.effective_from <= last_day(month):
        return tariff
    notes.append(f"This version takes effect only on {tariff.effective_from}.")
    return tariff.model_copy(update={"effective_from": first_day(month)})
