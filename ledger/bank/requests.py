"""Looking up the debit requests that are recorded."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, func, select

from domain.account.record import STREAM_PREFIX
from domain.errors import NotFound
from domain.events.catalog import CollectorRecorded
from domain.events.debit_results import DEBIT_PREFIX, WITHDRAWN
from domain.events.documents import DebitRequested
from domain.messages import Message, term
from ledger.bank.collector import collector_for
from ledger.store.view import View
from projections.read_models.debit_totals import ITS_POSTINGS, LAST_FAILURE, PAID, UNANSWERED
from projections.read_models.tables import debit_requests, debit_totals, postings

ACCOUNTS_A_BATCH = 1000
Status = Literal["open", "answered", "withdrawn"]
STATUS_NAMES: dict[Status, Message] = {
    "open": term("debit request", "open"),
    "answered": term("debit request", "answered"),
    "withdrawn": term("debit request", "withdrawn"),
}
_LINE = debit_requests.c


@dataclass(frozen=True, slots=True)
class DebitRequest:
    """One file for the bank. Its events stand together in the log, from `position` on.

    It is open while any of its debits is `unanswered`. `bank` is the code of its collector, if
    that takes only its own customers.
    """

    request: str
    debit_on: date
    status: Status
    debits: int
    total: int
    paid: int
    paid_total: int
    position: int
    failed: int
    unanswered: int
    bank: str | None


class Asked(NamedTuple):
    """One debit of a request, and what has become of it. `failure` is its last result code.

    `was_paid` stays true of a payment that was returned or retracted, and `is_paid` does not.
    """

    account: str
    amount: int
    was_paid: bool
    is_paid: bool
    failure: str | None

    @property
    def is_answered(self) -> bool:
        """Is the bank's answer to it recorded? A withdrawal is none."""
        return self.was_paid or self.failure not in (None, WITHDRAWN)


def request_ids(view: View, prefix: str = DEBIT_PREFIX) -> Iterator[str]:
    """The requests' ids, latest debit date first, with one look into the index for each."""
    before: ColumnElement[bool] = _LINE.request < f"{prefix}~"
    latest = select(func.max(_LINE.request)).where(_LINE.request >= prefix)
    while found := view.connection.scalar(latest.where(before)):
        yield found
        before = _LINE.request < found


def prefix_of(day: date) -> str:
    """How the ids of a debit date's requests begin. A serial number follows."""
    return f"{DEBIT_PREFIX}{day.isoformat().replace('-', '')}-"


def month_and_day(request: str) -> str:
    """A request's date as a bank file has it: MMDD."""
    return request.split("-")[1][4:]


def find_request(view: View, request: str) -> DebitRequest:
    """The request with this id. Raises NotFound."""
    sums = debit_totals.c
    figures = select(sums.outcome, sums.debits, sums.amount).where(
        sums.request == request, sums.debits > 0
    )
    rows = view.connection.execute(figures).all() if request.isprintable() else []
    if not rows:
        raise NotFound(
            Message(
                "no_such_request",
                "There is no debit request {request}. `debit list` names them.",
                request=request[:40],
            )
        )
    counts = {each[0]: each[1] for each in rows}
    totals = {each[0]: each[2] for each in rows}
    # Its debits were recorded in the order of their accounts.
    lines = select(_LINE.position).where(_LINE.request == request).order_by(_LINE.account)
    position = view.connection.execute(lines.limit(1)).scalar_one()
    [first] = debits_at(view, position, 1).values()
    return DebitRequest(
        request=request,
        debit_on=first.debit_on,
        status="open"
        if UNANSWERED in counts
        else "withdrawn"
        if WITHDRAWN in counts
        else "answered",
        debits=sum(counts.values()),
        total=sum(totals.values()),
        paid=counts.get(PAID, 0),
        paid_total=totals.get(PAID, 0),
        position=position,
        failed=sum(n for each, n in counts.items() if each not in (PAID, WITHDRAWN, UNANSWERED)),
        unanswered=counts.get(UNANSWERED, 0),
        bank=first.bank,
    )


def debits_at(view: View, position: int, count: int) -> dict[str, DebitRequested]:
    """The debits that stand in the log from that position on, by account."""
    return {
        entry.originator_id.removeprefix(STREAM_PREFIX): entry.data
        for entry in view.entries(position, count)
        if isinstance(entry.data, DebitRequested)
    }


def asked_in(view: View, request: str) -> dict[str, Asked]:
    """A request's debits by customer number, in the order of the accounts."""
    money = postings.c.kind.in_(("payment", "return"))
    moved = select(func.sum(postings.c.amount)).where(*ITS_POSTINGS, money).scalar_subquery()
    lines = select(_LINE.customer_number, _LINE.account, _LINE.amount, moved, LAST_FAILURE)
    lines = lines.where(_LINE.request == request).order_by(_LINE.account)
    return {
        customer: Asked(account_id, amount, net is not None, bool(net), failure)
        for customer, account_id, amount, net, failure in view.connection.execute(lines)
    }


def collector_of(view: View, request: DebitRequest) -> CollectorRecorded:
    """A request's collector, as it was recorded when the request was made."""
    version = sum(entry.position < request.position for entry in view.catalog_entries())
    return collector_for(view.catalog_at(version), request.bank)
