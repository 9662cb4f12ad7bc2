"""Recording, correcting and withdrawing one input in a form."""

from collections.abc import Mapping
from typing import Any

from fastapi import APIRouter, Response

from domain.catalog.index_rules import USUAL_SPANS
from domain.errors import LedgerError, NotFound
from domain.messages import Message
from ledger.application import Ledger
from ledger.application.inputs import KINDS, METHODS, Kind
from ledger.application.tariff_list import listed_tariffs
from ledger.web.context import Context, RequestContext
from ledger.web.forms import Fields, Position
from ledger.web.timeline import FORMS
from projections.views.timeline import LoggedEvent

router = APIRouter()


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise NotFound(Message("no_such_form", "There is no such kind of input."))
    return KINDS[name]


def _input_at(ledger: Ledger, kind: str, position: int) -> LoggedEvent:
    for event in ledger.events(after=position - 1, limit=1):
        if FORMS.get(event.type) == kind:
            return event
    raise NotFound(
        Message(
            "no_input_there",
            "Position {position} holds no input of this kind. Open it from its account.",
            position=position,
        )
    )


def _suggestions(ledger: Ledger) -> dict[str, Mapping[str, str | None]]:
    """By column: the usual values, each with its Japanese name."""
    published = ledger.tariffs()
    return {
        "tariff": {t.id: t.name for t, status in listed_tariffs(ledger) if status != "example"},
        "discount": {d.id: d.name for t in published for d in t.discounts} | {"none": "割引なし"},
        "fact": {key: fact.name for t in published for key, fact in t.facts.items()},
        "series": dict.fromkeys([*USUAL_SPANS, "subsidy"]),
        "method": {code: name for name, code in reversed(METHODS.items()) if name != code},
    }


def _form(
    ctx: RequestContext,
    kind: str,
    values: Mapping[str, Any],
    position: int,
    error: Exception | None,
) -> Response:
    old = _input_at(ctx.ledger, kind, position) if position else None
    return ctx.page(
        "record",
        kinds=KINDS,
        kind=kind_named(kind),
        values=old.data if old and not error else values,
        old=old,
        error=error,
        suggestions=_suggestions(ctx.ledger),
    )


@router.get("/record/{kind}")
def record_page(ctx: Context, kind: str, account: str = "", position: Position = 0) -> Response:
    return _form(ctx, kind, {"account": account}, position, None)


@router.post("/record/{kind}")
def record(
    ctx: Context,
    kind: str,
    fields: Fields,
    position: Position = 0,
) -> Response:
    """With a position, it corrects or withdraws the input there."""
    ctx.require_kinds([kind])
    row = {column.name: fields.get(column.name, "") for column in kind_named(kind).columns}
    row["replaces"], reason = str(position or ""), fields.get("reason") or None
    old = _input_at(ctx.ledger, kind, position) if position else None
    try:
        if old and "withdraw" in fields:
            ctx.ledger.retract(position, reason=reason or "")
            return ctx.page("recorded", run=None, kind=kind, account=old.data.get("account"))
        correct = bool(old) or "correct" in fields
        done = ctx.ledger.record(kind, [row], correct=correct, reason=reason, source="console")
    except LedgerError as error:
        return _form(ctx, kind, fields, position, error)
    account = KINDS[kind].columns[0].parse(row["account"]) if "account" in row else None
    return ctx.page("recorded", run=done, kind=kind, account=account)
