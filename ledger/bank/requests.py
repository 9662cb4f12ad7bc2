"""Looking up the requests that are recorded."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, case, exists, func, select

from domain.account.debits import WITHDRAWN, failure
from domain.errors import NotFound
from domain.events.inputs import CollectorRecorded
from ledger.bank.collector import required
from ledger.store.view import View
from projections.read_models.tables import debit_requests, postings

ACCOUNTS_A_BATCH = 1000
Status = Literal["open", "answered", "withdrawn"]
_LINE = debit_requests.c
_ITS_MONEY = (postings.c.account == _LINE.account, postings.c.document == _LINE.request)
_PAID = exists().where(*_ITS_MONEY, postings.c.kind == "payment")


@dataclass(frozen=True, slots=True)
class DebitRequest:
    """One file for the bank. Its events stand together in the log, from `position` on."""

    request: str
    debit_on: date
    status: Status
    debits: int
    total: int
    paid: int
    paid_total: int
    position: int


class Asked(NamedTuple):
    """`was_paid` stays true of a payment that was returned or retracted; `is_paid` does not."""

    account: str
    amount: int
    was_paid: bool
    is_paid: bool


def request_ids(view: View) -> Iterator[str]:
    """Latest debit date first, with one look into the index for each."""
    earlier: list[ColumnElement[bool]] = []
    while found := view.connection.scalar(select(func.max(_LINE.request)).where(*earlier)):
        yield found
        earlier = [_LINE.request < found]


def ids_on(view: View, day: date) -> list[str]:
    return [each for each in request_ids(view) if each.startswith(_prefix(day))]


def next_id(view: View, day: date) -> str:
    return f"{_prefix(day)}{len(ids_on(view, day)) + 1}"


def _prefix(day: date) -> str:
    return f"debit-{day.isoformat().replace('-', '')}-"


def month_and_day(request: str) -> str:
    return request.split("-")[1][4:]


def find_request(view: View, request: str) -> DebitRequest:
    figures = select(
        func.min(_LINE.debit_on),
        func.count(),
        func.sum(_LINE.amount),
        func.sum(case((_PAID, 1), else_=0)),
        func.sum(case((_PAID, _LINE.amount), else_=0)),
        func.min(_LINE.position),
    ).where(_LINE.request == request)
    day, *numbers = view.connection.execute(figures).one() if request.isprintable() else [None]
    if day is None:
        raise NotFound(f"There is no debit request {request[:40]}. `debit list` names them.")
    status = _status(view, request)
    return DebitRequest(request, date.fromisoformat(day), status, *(int(n or 0) for n in numbers))


def _status(view: View, request: str) -> Status:
    """A result or a withdrawal closes all unpaid debits at once, so any one of them tells."""
    unpaid = select(_LINE.account).where(_LINE.request == request, ~_PAID).limit(1)
    if (number := view.connection.scalar(unpaid)) is None:
        return "answered"
    result = failure(view.account(number), request)
    return "open" if result is None else "withdrawn" if result == WITHDRAWN else "answered"


def asked_in(view: View, request: str) -> dict[str, Asked]:
    """By customer number, in the order of the accounts."""
    money = postings.c.kind.in_(("payment", "return"))
    moved = select(func.sum(postings.c.amount)).where(*_ITS_MONEY, money).scalar_subquery()
    lines = select(_LINE.customer_number, _LINE.account, _LINE.amount, moved)
    lines = lines.where(_LINE.request == request).order_by(_LINE.account)
    return {
        customer: Asked(number, amount, net is not None, bool(net))
        for customer, number, amount, net in view.connection.execute(lines)
    }


def collector_of(view: View, request: DebitRequest) -> CollectorRecorded:
    """As recorded when the request was made."""
    version = sum(entry.position < request.position for entry in view.catalog_entries())
    return required(view.catalog_at(version).collector)
