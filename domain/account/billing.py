"""The command that issues an account's bills."""

from dataclasses import dataclass, field
from datetime import date

from domain.account.aggregate import Account
from domain.account.late_charges import charge_late
from domain.catalog.aggregate import Catalog
from domain.errors import Held
from domain.events.documents import BillIssued, LateChargeIssued, bill_id
from domain.events.envelope import Origin
from domain.metering.periods import periods_of
from domain.metering.plausibility import doubt
from domain.rating.periods import Rated


@dataclass(frozen=True, slots=True)
class Hold:
    """An account that waits, from which period, and what it needs."""

    account: str
    period_end: date | None
    needs: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Doubt:
    account: str
    period_end: date
    reason: str


@dataclass(slots=True)
class Outcome:
    bills: list[BillIssued] = field(default_factory=list)
    late_charges: list[LateChargeIssued] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    hold: Hold | None = None


def bill_for(number: str, rated: Rated, on: date, catalog_version: int) -> BillIssued | None:
    """The bill for a period, unless it is held."""
    if not (rated.price and rated.payment and rated.terms):
        return None
    period = rated.period
    return BillIssued(
        bill=bill_id(number, period.end),
        issued_on=on,
        since=period.since,
        period_start=period.start,
        period_end=period.end,
        estimated=period.estimated,
        runs=period.runs,
        price=rated.price,
        due_on=rated.payment.due_on(period.end),
        early_until=rated.payment.early_until(period.end),
        standing=rated.terms.standing,
        catalog_version=catalog_version,
    )


def issue_bills(
    account: Account,
    catalog: Catalog,
    origin: Origin,
    *,
    through: date,
    on: date,
    hold_implausible: bool = False,
) -> Outcome:
    """Bills the periods that end by `through` in order, and stops at the first that is held."""
    outcome, state = Outcome(), account.state
    unbilled = account.rate_unbilled(catalog)
    due = [rated for rated in unbilled if rated.period.end <= through]
    try:
        for number, rated in enumerate(due):
            end = rated.period.end
            bill = bill_for(account.account_id, rated, on, catalog.version)
            if bill is None:
                needs = dict.fromkeys(need for later in due[number:] for need in later.needs)
                outcome.hold = Hold(account.account_id, end, tuple(needs))
                return outcome
            if reason := doubt(rated.period, rated.usage, state.recent_usage):
                outcome.doubts.append(Doubt(account.account_id, end, reason))
                if hold_implausible:
                    outcome.hold = Hold(account.account_id, end, (f"Implausible usage: {reason}",))
                    return outcome
            account.record(bill, origin)
            outcome.bills.append(bill)
            if end == state.billed_through:
                outcome.late_charges += charge_late(
                    account,
                    catalog,
                    origin,
                    through=date.max if rated.period.closing and account.closed else end,
                    on=on,
                    carrier=bill,
                )
        if len(due) == len(unbilled) and account.closed:
            outcome.late_charges += charge_late(account, catalog, origin, through=date.max, on=on)
    except Held as held:
        outcome.hold = Hold(account.account_id, None, held.needs)
    return outcome


def next_work(account: Account) -> date | None:
    """The earliest `through` at which a billing run has something to look at."""
    state = account.state
    at = None if account.stale else state.checkpoint
    if not (at and state.readings[-1].date == at.day):
        for period in periods_of(account.open_readings()):
            if not account.is_billed(period.end):
                return period.end
    book = state.receivables
    if book.credits and account.closed:
        for charge, parts, _ in book.items():
            late = charge.lateness
            if late and any(
                credit.day > charge.pay_by
                and (account.stale or credit.day > book.assessed)
                and not credit.exempt
                and credit.reference not in late.payments
                for credit, _ in parts
            ):
                return state.billed_through
    return None
