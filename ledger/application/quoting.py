"""Quoting, with or without a ledger."""

import os
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal, localcontext
from typing import TypeVar
from unicodedata import normalize

from domain.amounts import EXACT
from domain.catalog.aggregate import Catalog
from domain.dates import first_day, last_day
from domain.errors import BadValue, NotFound, Problem, Refused, choose_from
from domain.messages import Message, Name, joined, message_of, sentences
from domain.rating.quoting import Enquiry, Quote, quote_period
from domain.tariff.schema import Tariff
from ledger.files import parse_class, parse_decimal, parse_fact_value, parse_month
from ledger.files.numbers import parse_index_value
from ledger.tariffs import BUNDLED, STARTERS, examples, read_tariff, shipped

Number = Decimal | int | str
T = TypeVar("T")


def quote_from(
    catalog: Catalog,
    tariff: str | os.PathLike[str] | Tariff,
    *,
    month: str,
    usage: Number,
    tariff_class: str | None,
    discount: str | Sequence[str] | None,
    facts: Mapping[str, str] | None,
    indices: Mapping[str, Number] | None,
    days: int | None,
) -> Quote:
    """Reads a quote's arguments, and prices it. Raises Refused, NotFound or Held."""
    discounts = [discount] if isinstance(discount, str) else discount or ()
    try:
        if days is not None and not 1 <= days <= 3660:
            raise BadValue("days", Message("bad_days", "Give a number of days from 1 to 3,660."))
        ask = Enquiry(
            month=_parsed("month", parse_month, month),
            usage=_parsed("usage", parse_decimal, usage),
            tariff_class=_parsed("class", parse_class, tariff_class) if tariff_class else None,
            discounts=[_word(each) for each in discounts if each],
            facts={_word(k): _parsed(k, parse_fact_value, v) for k, v in (facts or {}).items()},
            indices={
                _word(k): _parsed(k, parse_index_value, v) for k, v in (indices or {}).items()
            },
            days=days,
        )
        catalog, tariff_id, notes = _with_tariff(catalog, tariff, ask.month)
        with localcontext(EXACT):
            quote = quote_period(catalog, tariff_id, ask)
    except BadValue as bad:
        raise Refused([Problem(bad.message, column=bad.column, field=bad.column)]) from None
    return quote.model_copy(update={"warnings": (*notes, *quote.warnings)})


def _word(text: str) -> str:
    return normalize("NFKC", text).strip().lower()


def _parsed(name: str, parse: Callable[[str], T], given: Number) -> T:
    if isinstance(given, float):
        raise BadValue(
            name,
            Message("float_given", "A float is not exact. Give a Decimal, an int or a string."),
        )
    try:
        return parse(f"{given:f}" if isinstance(given, Decimal) else str(given))
    except ValueError as error:
        raise BadValue(name, joined([repr(str(given)[:40]), message_of(error)], ": ")) from None


def _with_tariff(
    catalog: Catalog, given: str | os.PathLike[str] | Tariff, month: str
) -> tuple[Catalog, str, list[Message]]:
    """A catalog that has the tariff, the tariff's id, and what to warn of."""
    notes: list[Message] = []
    if isinstance(given, Tariff):
        tariff = _as_draft(given, month, notes)
    elif (name := os.fspath(given)) in catalog.tariffs:
        return catalog, name, []
    elif name in shipped(BUNDLED):
        tariff = shipped(BUNDLED)[name]
    elif name in examples():
        tariff = examples()[name]
        notes.append(
            Message(
                "quote_of_example",
                "{tariff} is an example, and no retailer's real tariff.",
                tariff=Name("tariff", name),
            )
        )
    elif name.lower().endswith(".toml") or os.path.isfile(name):  # noqa: PTH113 (no error on a long name)
        tariff = _as_draft(read_tariff(name), month, notes)
    else:
        remedy = choose_from(name, [*catalog.tariffs, *shipped(BUNDLED), *shipped(STARTERS)])
        raise NotFound(
            sentences(Message("tariff_not_listed", "There is no tariff {name}.", name=name), remedy)
        )
    return catalog.with_drafts([tariff], alone=True), tariff.id, notes


def _as_draft(tariff: Tariff, month: str, notes: list[Message]) -> Tariff:
    if tariff.effective_from <= last_day(month):
        return tariff
    notes.append(
        Message(
            "quote_before_version",
            "This version takes effect only on {day}.",
            day=tariff.effective_from,
        )
    )
    return tariff.model_copy(update={"effective_from": first_day(month)})
