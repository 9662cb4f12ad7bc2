"""How far the office has come with setting up, and with the month's routine."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import exists, func, select

from domain.dates import Month
from domain.events.documents import TakeoverConfirmed
from domain.tariff.fuel import SUBSIDY
from projections.read_models.source import Source
from projections.read_models.tables import (
    bills,
    debit_failures,
    debit_requests,
    past_bills,
    postings,
    reminders,
)

_ACCOUNTS_SAMPLED = 5


@dataclass(frozen=True, slots=True)
class LastDebit:
    """The request with the latest debit date. It is `answered` once its first debit is."""

    debit_on: date
    position: int
    answered: bool


@dataclass(frozen=True, slots=True)
class Routine:
    """What has been set up, and when each step of a month was last done.

    `billed_at` is the position of the last bill of the latest reading month. `takeover_waits` is
    judged by a few accounts, and only until the ledger's first bill.
    """

    has_issuer: bool
    has_tariff: bool
    has_subsidy: bool
    has_collector: bool
    takeover_waits: bool
    billed_at: int | None
    last_debit: LastDebit | None
    reminded_on: date | None
    closed_through: Month | None


def routine(source: Source) -> Routine:
    """The state of the routine at the end of the log."""
    catalog, scalar = source.catalog, source.connection.scalar
    month = select(func.max(bills.c.month)).scalar_subquery()
    billed_at = scalar(select(func.max(bills.c.position)).where(bills.c.month == month))
    reminded_on = scalar(select(func.max(reminders.c.issued_on)))
    return Routine(
        has_issuer=catalog.issuer is not None,
        has_tariff=any(True for _ in catalog.versions()),
        has_subsidy=bool(catalog.indices(SUBSIDY)),
        has_collector=bool(catalog.collectors),
        takeover_waits=billed_at is None and _takeover_waits(source),
        billed_at=billed_at,
        last_debit=_last_debit(source),
        reminded_on=date.fromisoformat(reminded_on) if reminded_on else None,
        closed_through=catalog.closed_through,
    )


def _takeover_waits(source: Source) -> bool:
    some = select(past_bills.c.account).distinct().order_by(past_bills.c.account)
    sample = list(source.connection.scalars(some.limit(_ACCOUNTS_SAMPLED)))
    confirmed = (account.history.events(TakeoverConfirmed) for account in source.replay(sample))
    return bool(sample) and not any(confirmed)


def _last_debit(source: Source) -> LastDebit | None:
    line, failure = debit_requests.c, debit_failures.c
    latest = select(func.max(line.request)).scalar_subquery()
    paid = exists().where(postings.c.account == line.account, postings.c.document == line.request)
    failed = exists().where(failure.request == line.request, failure.account == line.account)
    first = select(line.debit_on, line.position, paid | failed).where(line.request == latest)
    row = source.connection.execute(first.order_by(line.account).limit(1)).first()
    return LastDebit(date.fromisoformat(row[0]), row[1], bool(row[2])) if row else None
