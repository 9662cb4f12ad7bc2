"""The routes that record and issue."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Annotated, Any

from fastapi import APIRouter, Header, Response
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from domain.errors import LedgerError, Problem, Refused
from ledger.files import KINDS, parse_account, parse_date
from ledger.importing.intake import Imported, checked_reason
from ledger.runs.billing import BillingRun
from ledger.runs.settling import SettlementRun
from ledger.web.api.answers import answer, as_json
from ledger.web.api.retries import HEADER
from ledger.web.visit import LAST_POSITION, Visit, Visiting

router = APIRouter(prefix="/api")
MOST_ROWS = 10_000

Kind = StrEnum("Kind", list(KINDS))  # type: ignore[misc]
Day = Annotated[date, BeforeValidator(lambda given: parse_date(str(given)))]
Position = Annotated[int, Field(ge=0, le=LAST_POSITION, strict=True)]
Accounts = Annotated[
    list[Annotated[str, AfterValidator(parse_account)]], Field(min_length=1, max_length=MOST_ROWS)
]
Key = Annotated[str | None, Header(alias=HEADER, min_length=1, max_length=200)]
_COLUMNS = "\n".join(
    f"- {kind.name}: " + ", ".join(c.name if c.required else f"[{c.name}]" for c in kind.columns)
    for kind in KINDS.values()
)


class Order(BaseModel):
    model_config = ConfigDict(extra="forbid")
    dry_run: bool = False


class Inputs(Order):
    rows: list[dict[str, Any]] = Field(min_length=1, max_length=MOST_ROWS)
    correct: bool = False
    reason: str | None = None


class Retraction(Order):
    position: Position
    reason: str


class Billing(Order):
    through: Day
    on: Day | None = None
    accounts: Accounts | None = None
    hold_implausible: bool = False


class Settling(Order):
    accounts: Accounts | None = None
    all_accounts: bool = False
    on: Day | None = None
    waive_undercharges: bool = False
    reason: str | None = None
    previewed_at: Position | None = None


@dataclass(frozen=True, slots=True)
class Retracted:
    position: int
    type: str
    dry_run: bool


def _once(visit: Visit, key: str | None, order: Order, work: Callable[[], object]) -> Response:
    if key is None or order.dry_run:
        return answer(work())
    request = visit.request.scope["path"] + as_json(dict(order))
    return visit.site.retries.once(visit.ledger.actor, key, request, work)


def _check_reason(reason: str | None, needed: bool) -> None:
    try:
        if needed or reason is not None:
            checked_reason(reason)
    except LedgerError as error:
        raise Refused([Problem(str(error), column="reason")]) from None


@router.post(
    "/inputs/{kind}",
    response_model=Imported,
    description=f"Records all rows or none. A row already recorded is skipped.\n\n{_COLUMNS}",
)
def record_inputs(visit: Visiting, kind: Kind, order: Inputs, key: Key = None) -> Response:
    _check_reason(order.reason, order.correct)
    return _once(
        visit, key, order, lambda: visit.ledger.record(kind.value, source="api", **dict(order))
    )


@router.post("/retractions", response_model=Retracted)
def retract_an_input(visit: Visiting, order: Retraction, key: Key = None) -> Response:
    """Withdraws the input at a position, with all its corrections."""
    _check_reason(order.reason, True)

    def work() -> Retracted:
        # Not the input itself: a remembered answer must hold no personal details.
        gone = visit.ledger.retract(**dict(order))
        return Retracted(gone.position, gone.type, order.dry_run)

    return _once(visit, key, order, work)


@router.post("/billing-runs", response_model=BillingRun)
def run_billing(visit: Visiting, order: Billing, key: Key = None) -> Response:
    """Bills every unbilled period that ends by `through`. Held accounts are listed."""
    return _once(visit, key, order, lambda: visit.ledger.bill(**dict(order)))


@router.post("/settlement-runs", response_model=SettlementRun)
def run_settlement(visit: Visiting, order: Settling, key: Key = None) -> Response:
    """Issues the differences. Give a dry run's `position` as `previewed_at` to approve it."""
    _check_reason(order.reason, order.waive_undercharges)
    return _once(visit, key, order, lambda: visit.ledger.settle(**dict(order)))
