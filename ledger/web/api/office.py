"""The routes for the rest of the office's work: money, reminders, the takeover and closing."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Query, Response

from domain.messages import Message
from ledger.application.closing import ClosedMonth
from ledger.application.reminding import ReminderRun
from ledger.application.results import Imported, TakeoverCheck, TakeoverRun
from ledger.application.transfers import Transfer
from ledger.web.api.answers import Listing, answer, onward
from ledger.web.api.orders import AccountId, Accounts, Day, Key, Order, Position, once
from ledger.web.api.reading import Limit
from ledger.web.context import Context
from ledger.web.forms import LAST_POSITION, reason_in
from ledger.web.rights import needs

router = APIRouter(prefix="/api")


class PaymentMove(Order):
    """The payment at a position, and the account that it was meant for."""

    position: Position
    account: AccountId
    reason: str


class TransferAssignment(Order):
    """An unmatched transfer, and whose payment it is."""

    transfer: str
    account: AccountId
    pays: str | None = None
    remember: bool = False


class Reminding(Order):
    """A run of reminders."""

    accounts: Accounts | None = None
    on: Day | None = None
    previewed_at: Position | None = None


class TakeoverConfirmation(Order):
    """The confirmation of past bills."""

    reason: str
    accounts: Accounts | None = None
    settle_differences: bool = False
    previewed_at: Position | None = None


class Closing(Order):
    """The month to close."""

    month: str
    reason: str | None = None


@dataclass(frozen=True, slots=True)
class TransferAssigned:
    """What assigning did. An answer may be remembered, so it holds no payer's name."""

    transfer: str
    status: str
    warnings: list[Message]
    dry_run: bool


@router.post("/payment-moves", response_model=Imported)
def move_a_payment(ctx: Context, order: PaymentMove, key: Key = None) -> Response:
    """Withdraws a payment from one account and records it on another, with its date."""
    reason_in(order.reason)
    return once(ctx, key, order, lambda: ctx.ledger.move_payment(source="api", **dict(order)))


@router.get("/transfers", response_model=Listing[Transfer])
@needs("audit")
def transfers(
    ctx: Context,
    everything: bool = False,
    offset: Annotated[int, Query(ge=0, le=LAST_POSITION)] = 0,
    limit: Limit = 100,
) -> Response:
    """The unmatched transfers with suggestions, oldest first, or `everything`, latest first."""
    found = ctx.ledger.transfers(everything=everything, offset=offset, limit=limit + 1)
    more = onward(ctx.request, offset=offset + limit) if len(found) > limit else None
    return answer(Listing(found[:limit], more))


@router.post("/transfer-assignments", response_model=TransferAssigned)
def assign_a_transfer(ctx: Context, order: TransferAssignment, key: Key = None) -> Response:
    """Makes unmatched money an account's payment. `remember` confirms the payer's name for it."""

    def work() -> TransferAssigned:
        done = ctx.ledger.assign_transfer(
            order.transfer,
            order.account,
            pays=order.pays,
            remember=order.remember,
            dry_run=order.dry_run,
        )
        return TransferAssigned(order.transfer, done.transfer.status, done.warnings, done.dry_run)

    return once(ctx, key, order, work)


@router.post("/reminder-runs", response_model=ReminderRun)
def run_reminders(ctx: Context, order: Reminding, key: Key = None) -> Response:
    """Issues the reminders and notices that are due. Each one's PDF is under /api/invoices."""
    return once(ctx, key, order, lambda: ctx.ledger.remind(**dict(order)))


@router.get("/takeover", response_model=TakeoverCheck)
@needs("audit")
def check_takeover(ctx: Context, account: str | None = None) -> Response:
    """The control totals of what came over, and each past bill that differs from our price."""
    return answer(ctx.ledger.check_takeover(account))


@router.post("/takeover-confirmations", response_model=TakeoverRun)
@needs("tariffs")
def confirm_takeover(ctx: Context, order: TakeoverConfirmation, key: Key = None) -> Response:
    """Records our price for each past bill that has one."""
    reason_in(order.reason)
    return once(ctx, key, order, lambda: ctx.ledger.confirm_takeover(**dict(order)))


@router.post("/closings", response_model=ClosedMonth)
@needs("close")
def close_a_month(ctx: Context, order: Closing, key: Key = None) -> Response:
    """Closes a month that is over, and all before it. It cannot be undone."""
    return once(ctx, key, order, lambda: ctx.ledger.close_month(**dict(order)))


@router.get("/closings/{month}", response_model=ClosedMonth)
@needs("audit")
def closing(ctx: Context, month: str) -> Response:
    """A closed month's totals, with the log's head at its closing."""
    return answer(ctx.ledger.closed_month(month))
