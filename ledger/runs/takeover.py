"""`takeover check` and `takeover confirm`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from typing import NamedTuple

from sqlalchemy import exists

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.events.documents import TakeoverConfirmed
from domain.events.envelope import Origin
from domain.events.inputs import OpeningBalanceRecorded
from domain.messages import Message, phrase
from ledger.runs.batches import Runner
from ledger.runs.saving import issue
from ledger.store.marks import clear_marks
from ledger.store.view import View
from ledger.store.writer import Writer
from projections.comparison.past_bills import (
    is_confirmed,
    past_bills_of,
    past_differences,
    periods_behind,
    priced_bills,
    to_confirm,
)
from projections.comparison.reconciliation import Difference
from projections.read_models.source import HISTORY, Start
from projections.read_models.tables import accounts, past_bills, postings
from projections.settlement.settle import awaits_settlement

ACCOUNTS_A_BATCH = 250
_HAS_PAST_BILLS = exists().where(past_bills.c.account == accounts.c.account)
_BROUGHT_A_BALANCE = exists().where(
    postings.c.account == accounts.c.account, postings.c.kind == "taken_over"
)


@dataclass(slots=True)
class TakeoverCheck:
    """The control totals of what came over, and the past bills that differ from our price.

    `past_bills` is a count. `billed`, `unpaid` and `opening_balances` are sums, and the last two
    make `taken_over`. `unconfirmed` counts the priced bills that `confirm_takeover` has yet to
    take, and `needs` the bills with readings that wait for each thing. `without_reading` counts
    the accounts in supply that lack a reading to bill on from.
    """

    position: int = 0
    accounts: int = 0
    past_bills: int = 0
    billed: int = 0
    unpaid: int = 0
    opening_balances: int = 0
    taken_over: int = 0
    priced: int = 0
    agreed: int = 0
    unconfirmed: int = 0
    without_reading: int = 0
    needs: Counter[Message] = field(default_factory=Counter)
    differences: list[Difference] = field(default_factory=list)

    def add(self, other: "TakeoverCheck") -> None:
        """Counts in the check of other accounts."""
        for each in fields(self):
            total = getattr(self, each.name)
            total += getattr(other, each.name)
            setattr(self, each.name, total)


def _check_account(account: Account, catalog: Catalog) -> TakeoverCheck:
    past, periods = past_bills_of(account).values(), periods_behind(account, catalog)
    priced = priced_bills(account, periods)
    found = list(past_differences(account, catalog, priced))
    balances = account.history.standing(OpeningBalanceRecorded)
    unpaid, opening = sum(x.unpaid for x in past), sum(x.amount for x in balances)
    read = account.readings_on(account.state.past_through)
    return TakeoverCheck(
        accounts=int(bool(past or balances)),
        past_bills=len(past),
        billed=sum(each.total for each in past),
        unpaid=unpaid,
        opening_balances=opening,
        taken_over=unpaid + opening,
        priced=len(priced),
        agreed=len(priced) - len(found),
        unconfirmed=sum(not is_confirmed(account, each.past.period_end) for each in priced),
        without_reading=bool(past and not read and not account.closed),
        needs=Counter(need for each in periods.values() for need in each.needs),
        differences=found,
    )


def _check_batch(view: View, account_ids: Sequence[str]) -> TakeoverCheck:
    check, catalog = TakeoverCheck(), view.catalog
    for _, each in view.work_on(account_ids, lambda x: _check_account(x, catalog), HISTORY):
        check.add(each)
    return check


def check_takeover(runner: Runner, only: Sequence[str] | None) -> TakeoverCheck:
    """Prices every past bill that can be priced. It writes nothing."""
    with runner.store.view() as view:
        check = TakeoverCheck(position=view.position)
    for _, batch in runner.map(
        phrase("Checking"),
        _check_batch,
        _HAS_PAST_BILLS | _BROUGHT_A_BALANCE,
        only=only,
        size=ACCOUNTS_A_BATCH,
        position=check.position,
    ):
        check.add(batch)
    return check


@dataclass(slots=True)
class TakeoverRun:
    """What confirming did. Of the confirmed `past_bills`, `differences` differ from our price.

    `difference_total` is our prices less theirs, in yen. A dry run's `position` is
    where the log stood at its start.
    """

    dry_run: bool
    settle_differences: bool
    position: int
    accounts: int = 0
    past_bills: int = 0
    differences: int = 0
    difference_total: int = 0
    awaiting_settlement: int = 0


class AccountConfirmed(NamedTuple):
    """What confirming did to one account. `gaps` are our prices less theirs."""

    gaps: list[int]
    unsettled: bool


@dataclass(frozen=True, slots=True)
class Confirm:
    """The command that confirms each account's past bills."""

    origin: Origin
    settle_differences: bool
    named: bool
    start: Start = HISTORY

    def run(self, account: Account, catalog: Catalog) -> AccountConfirmed:
        """Confirms one account's past bills."""
        priced = priced_bills(account, periods_behind(account, catalog))
        reopen = self.settle_differences and self.named
        if bills := tuple(to_confirm(account, priced, not self.settle_differences, reopen)):
            account.record(TakeoverConfirmed(bills=bills), self.origin)
        if bills or account.unsettled_from:
            account.unsettled_from = date.min if awaits_settlement(account, catalog) else None
        tallies = (account.history.bills[each.period_end].tally for each in bills)
        gaps = [x.price.total - t.charged - t.waived for x, t in zip(bills, tallies, strict=True)]
        return AccountConfirmed(gaps, account.unsettled_from is not None)


def _clear_marks(writer: Writer, results: dict[str, AccountConfirmed]) -> None:
    clear_marks(writer.connection, [key for key, each in results.items() if not each.unsettled])


def confirm_takeover(
    runner: Runner,
    command: Confirm,
    only: Sequence[str] | None,
    dry_run: bool,
    previewed_at: int | None,
) -> TakeoverRun:
    """Confirms every past bill that can be priced and is not confirmed yet."""
    with runner.store.view() as view:
        run = TakeoverRun(dry_run, command.settle_differences, view.position)
    for gaps, _ in issue(
        runner,
        phrase("Confirming"),
        command,
        _HAS_PAST_BILLS,
        only=only,
        size=ACCOUNTS_A_BATCH,
        dry_run=dry_run,
        finish=_clear_marks,
        previewed_at=previewed_at,
    ):
        run.accounts += bool(gaps)
        run.past_bills += len(gaps)
        run.differences += sum(map(bool, gaps))
        run.difference_total += sum(gaps)
    with runner.store.view() as view:
        run.awaiting_settlement = view.awaiting()
        run.position = run.position if dry_run else view.position
    return run
