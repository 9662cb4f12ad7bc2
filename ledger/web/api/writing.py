"""The routes that record and issue."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from fastapi import APIRouter, Response
from pydantic import Field

from ledger.application.inputs import KINDS
from ledger.application.results import BillingRun, Imported, SettlementRun
from ledger.web.api.orders import MOST_ROWS, Accounts, Day, Key, Order, Position, once
from ledger.web.context import Context
from ledger.web.forms import reason_in
from ledger.web.timeline import kind_of

router = APIRouter(prefix="/api")

Kind = StrEnum("Kind", list(KINDS))  # type: ignore[misc]
_COLUMNS = "\n".join(
    f"- {kind.name}: " + ", ".join(c.name if c.required else f"[{c.name}]" for c in kind.columns)
    for kind in KINDS.values()
)


class Inputs(Order):
    """Rows of one kind, by their columns' names."""

    rows: list[dict[str, Any]] = Field(min_length=1, max_length=MOST_ROWS)
    correct: bool = False
    reason: str | None = None


class Retraction(Order):
    """The input to withdraw."""

    position: Position
    reason: str


class Billing(Order):
    """A billing run."""

    through: Day
    on: Day | None = None
    accounts: Accounts | None = None
    hold_implausible: bool = False
    check_first_bills: bool = False
    previewed_at: Position | None = None


class Settling(Order):
    """A settlement run."""

    accounts: Accounts | None = None
    all_accounts: bool = False
    on: Day | None = None
    waive_undercharges: bool = False
    reason: str | None = None
    previewed_at: Position | None = None


@dataclass(frozen=True, slots=True)
class Retracted:
    """The input that was withdrawn."""

    position: int
    type: str
    dry_run: bool


@router.post(
    "/inputs/{kind}",
    response_model=Imported,
    description=f"Records all rows or none. A row already recorded is skipped.\n\n{_COLUMNS}",
)
def record_inputs(ctx: Context, kind: Kind, order: Inputs, key: Key = None) -> Response:
    """Records rows of one kind."""
    ctx.require_kinds([kind.value])
    reason_in(order.reason, order.correct or order.reason is not None)
    return once(ctx, key, order, lambda: ctx.ledger.record(kind.value, source="api", **dict(order)))


@router.post("/retractions", response_model=Retracted)
def retract_an_input(ctx: Context, order: Retraction, key: Key = None) -> Response:
    """Withdraws the input at a position, with all its corrections."""
    reason_in(order.reason)
    ctx.require_kinds(map(kind_of, ctx.ledger.events(after=max(order.position - 1, 0), limit=1)))

    def work() -> Retracted:
        # Not the input itself: a remembered answer must hold no personal details.
        gone = ctx.ledger.retract(**dict(order))
        return Retracted(gone.position, gone.type, order.dry_run)

    return once(ctx, key, order, work)


@router.post("/billing-runs", response_model=BillingRun)
def run_billing(ctx: Context, order: Billing, key: Key = None) -> Response:
    """Bills every unbilled period that ends by `through`. Held accounts are listed."""
    return once(ctx, key, order, lambda: ctx.ledger.bill(**dict(order)))


@router.post("/settlement-runs", response_model=SettlementRun)
def run_settlement(ctx: Context, order: Settling, key: Key = None) -> Response:
    """Issues the differences. Give a dry run's `position` as `previewed_at` to approve it."""
    if order.waive_undercharges:
        ctx.require("waive")
    reason_in(order.reason, order.waive_undercharges or order.reason is not None)
    return once(ctx, key, order, lambda: ctx.ledger.settle(**dict(order)))
