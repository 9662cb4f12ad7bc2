"""The command that issues an account's bills."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from domain.account.aggregate import Account
from domain.account.late_charging import charge_late, late_charges_due, terms_may_have_changed
from domain.account.settling import (
    Differences,
    Rerate,
    documents_for,
    issued_too_early,
    replaced_lines,
)
from domain.catalog.aggregate import Catalog
from domain.dates import DAY
from domain.errors import NeedsHistory
from domain.events.documents import BillIssued, LateChargeIssued, SettlementIssued, bill_id
from domain.events.envelope import Origin
from domain.events.settlement_line import SettlementLine
from domain.messages import Message
from domain.metering.periods import periods_of
from domain.metering.plausibility import doubt, rolled_over, rollover_held
from domain.money.late_charges import late_parts
from domain.rating.periods import Rated
from domain.tariff.payment import PaymentTerms


@dataclass(frozen=True, slots=True)
class Hold:
    """An account that waits, from which period, and what it needs."""

    account: str
    period_end: date | None
    needs: tuple[Message, ...]


@dataclass(frozen=True, slots=True)
class Doubt:
    """A period whose usage is hard to believe."""

    account: str
    period_end: date
    reason: Message


@dataclass(frozen=True, slots=True)
class BillingOrder:
    """What a billing run was asked for. Accounts that were `named` may have any rollover."""

    origin: Origin
    through: date
    on: date
    hold_implausible: bool = False
    check_first_bills: bool = False
    named: bool = False


@dataclass(slots=True)
class Outcome:
    """What billing one account did. `settlements` withdraw the bills that new ones replace."""

    bills: list[BillIssued] = field(default_factory=list)
    late_charges: list[LateChargeIssued] = field(default_factory=list)
    settlements: list[SettlementIssued] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    hold: Hold | None = None


def bill_for(
    account_id: str,
    rated: Rated,
    on: date,
    catalog_version: int,
    *,
    as_rise: PaymentTerms | None = None,
    pending: Sequence[SettlementLine] = (),
) -> BillIssued | None:
    """The bill for a period, unless it is held.

    One that a correction creates falls due `as_rise`: on those terms, from its day of issue.
    """
    if not (rated.price and rated.payment and rated.plan):
        return None
    period, terms = rated.period, rated.payment
    return BillIssued(
        bill=bill_id(account_id, period.end),
        issued_on=on,
        since=period.since,
        period_start=period.start,
        period_end=period.end,
        estimated=period.estimated,
        runs=period.runs,
        price=rated.price,
        due_on=as_rise.due_on(on, on) if as_rise else terms.due_on(period.end, on),
        early_until=None if as_rise else terms.early_until(period.end, on),
        standing=rated.plan.standing,
        catalog_version=catalog_version,
        unsettled_from=min((x.period_end or date.min for x in pending), default=None)
        if pending
        else None,
    )


def issue_bills(account: Account, catalog: Catalog, order: BillingOrder, rerate: Rerate) -> Outcome:
    """Bills the periods that end by `through` in order, and stops at the first that is held."""
    return _Billing(account, catalog, order, rerate).run()


class _Billing:
    def __init__(
        self, account: Account, catalog: Catalog, order: BillingOrder, rerate: Rerate
    ) -> None:
        self.account, self.catalog, self.order, self.rerate = account, catalog, order, rerate
        self.outcome = Outcome()
        self.pending: Sequence[SettlementLine] = ()

    def run(self) -> Outcome:
        account, order = self.account, self.order
        unbilled = account.rate_unbilled(self.catalog)
        due = [rated for rated in unbilled if rated.period.end <= order.through]
        ended = len(due) == len(unbilled) and account.closed
        if account.unsettled_from and (due or ended):
            self.pending = self.rerate(account, self.catalog, order.on).lines
        replaced = False
        for place, rated in enumerate(due):
            replaces = rated.period.since < account.state.billed_through
            needs = self._needs(rated, due[place:]) or self._issue(rated, replaces)
            if needs:
                self.outcome.hold = Hold(account.account_id, rated.period.end, needs)
                break
            replaced |= replaces
        if ended and not self.outcome.hold:
            self._charge_late(whole=replaced or terms_may_have_changed(account, self.catalog))
        elif replaced:
            self._charge_late(whole=True, only_charged=True)
        return self.outcome

    def _needs(self, rated: Rated, rest: Sequence[Rated]) -> tuple[Message, ...]:
        period, state, order = rated.period, self.account.state, self.order
        if period.since < state.past_through:
            return (
                Message(
                    "period_spans_past_bill",
                    "The period from {start} takes in days that the old system billed through "
                    "{past}. Import the reading of {past}, or correct that past bill's date.",
                    start=period.start,
                    past=state.past_through,
                ),
            )
        if rated.needs:
            return tuple(dict.fromkeys(need for later in rest for need in later.needs))
        if period.end > order.on:
            return (issued_too_early(period.end, order.on),)
        if reason := doubt(period, rated.usage, state.recent_usage, order.check_first_bills):
            self.outcome.doubts.append(Doubt(self.account.account_id, period.end, reason))
            if order.hold_implausible:
                return (Message("implausible_usage", "Implausible usage: {reason}", reason=reason),)
            if rolled_over(period) and not order.named:
                return (rollover_held(reason),)
        return ()

    def _issue(self, rated: Rated, replaces: bool) -> tuple[Message, ...]:
        """Issues one bill with its late charges, or returns what it waits for."""
        account, catalog, on = self.account, self.catalog, self.order.on
        terms = None
        if replaces:
            if not account.complete:
                raise NeedsHistory
            found = self.rerate(account, catalog, on)
            if found.needs:  # the bill that it replaces may be among those that cannot be priced
                return tuple(found.needs)
            terms = found.terms
            self._settle(replaced_lines(found.lines), found)
        whole = terms_may_have_changed(account, catalog)
        bill = bill_for(
            account.account_id, rated, on, catalog.version, as_rise=terms, pending=self.pending
        )
        if bill is None:
            raise RuntimeError("A period that needs nothing has a price.")
        account.carry_forward()
        account.record(bill, self.order.origin)
        self.outcome.bills.append(bill)
        if replaces and account.history.bills[bill.period_end].waiver_due:
            found = self.rerate(account, catalog, on)
            self._settle([x for x in found.lines if x.bill == bill.bill], found, bill.bill)
        if bill.period_end == account.state.billed_through:
            self._charge_late(carrier=bill, whole=whole)
        return ()

    def _settle(
        self, lines: list[SettlementLine], found: Differences, bill: str | None = None
    ) -> None:
        for document in documents_for(self.account, lines, found.terms, self.order.on, bill):
            self.account.record(document, self.order.origin)
            if isinstance(document, SettlementIssued):
                self.outcome.settlements.append(document)
        done = {each.subject for each in lines}
        self.pending = [each for each in found.lines if each.subject not in done]

    def _charge_late(
        self, *, whole: bool, carrier: BillIssued | None = None, only_charged: bool = False
    ) -> None:
        account = self.account
        if account.state.receivables.credits or account.state.late_charges:
            due = partial(
                late_charges_due,
                account,
                self.catalog,
                self.order.on,
                carrier=carrier,
                pending=self.pending,
                whole=whole,
                only_charged=only_charged,
            )
            self.outcome.late_charges += charge_late(account, self.order.origin, due)


def next_work(account: Account) -> date | None:
    """The earliest `through` at which a billing run has something to look at."""
    state, readings = account.state, account.open_readings()
    if len(readings) > 1:
        for period in periods_of(readings):
            if not account.is_billed(period.end):
                return period.end
    receivables = state.receivables
    if receivables.credits and account.closed:
        for item in receivables.allocate().items:
            charged = item.debt.lateness and item.debt.lateness.charged
            since = receivables.late_through + DAY if charged else receivables.checked_before
            if any(part.credit.day >= since for part in late_parts(item)):
                return state.billed_through
    return None
