"""`compare`: every account that the drafts concern, re-rated at one position."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from domain.messages import Message, phrase
from ledger.comparing.drafts import Drafts, Reading, Request, holders, read_drafts
from ledger.runs.batches import Runner
from ledger.store.view import View
from projections.comparison.changes import (
    LineChange,
    LineSums,
    NoPrice,
    PeriodChange,
    Span,
    WhatIf,
    period_changes,
)
from projections.comparison.plans import Choice, choice_for

_BATCH = 200


@dataclass(frozen=True, slots=True)
class AccountChange:
    """What one account pays over its compared periods, before and after."""

    account: str
    periods: int
    before: int
    after: int
    change: int


@dataclass(slots=True)
class Unpriced:
    """The periods that lack one thing, with the first of them."""

    need: Message
    in_ledger: bool
    account: str
    period_end: date
    periods: int = 0


@dataclass(slots=True)
class Case:
    """The effect of one set of tariffs on the book. Totals contain tax.

    `gainers` pay less and `losers` more, the largest change first. A period without a price on
    either side is left out of both. `by_period` is filled only for accounts that were named.
    """

    readings: list[Reading]
    accounts: int = 0
    periods: int = 0
    first_period_end: date | None = None
    last_period_end: date | None = None
    before: int = 0
    after: int = 0
    change: int = 0
    change_without_tax: int = 0
    gainers: list[AccountChange] = field(default_factory=list)
    losers: list[AccountChange] = field(default_factory=list)
    unpriced_periods: int = 0
    unpriced: list[Unpriced] = field(default_factory=list)
    by_period: list[PeriodChange] = field(default_factory=list)
    by_line: list[LineChange] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class Comparison:
    """Every case, and the choice of plans of each account that was named."""

    position: int
    cases: list[Case]
    choices: list[Choice]


@dataclass(frozen=True, slots=True)
class _Outcome:
    """One account in one case."""

    total: AccountChange
    tax_change: int
    ends: list[date]
    unpriced: list[NoPrice]
    by_period: list[PeriodChange]
    by_line: list[LineChange]


@dataclass(frozen=True, slots=True)
class _Compare:
    drafts: Drafts
    what_ifs: list[WhatIf]
    span: Span
    named: bool

    def __call__(
        self, view: View, account_ids: Sequence[str]
    ) -> tuple[list[tuple[int, _Outcome]], list[Choice]]:
        drafted, outcomes, choices = self.drafts.over(view.catalog), [], []
        concerned = [each.concerns(drafted) for each in self.what_ifs]
        offered = {each.move_to for each in self.what_ifs if each.move_to}
        for account in view.replay_each(account_ids):
            baseline = account.rate_all(view.catalog)
            held = {each.tariff for each in account.state.agreement.contracts}
            for case, what_if in enumerate(self.what_ifs):
                if self.named or held & concerned[case]:
                    found = list(period_changes(account, baseline, drafted, what_if, self.span))
                    outcomes.append((case, self._outcome(account.account_id, found)))
            if self.named and (
                choice := choice_for(account, baseline, drafted, offered, self.span)
            ):
                choices.append(choice)
        return outcomes, choices

    def _outcome(self, account_id: str, found: list[PeriodChange | NoPrice]) -> _Outcome:
        priced = [each for each in found if isinstance(each, PeriodChange)]
        before, after = sum(each.before for each in priced), sum(each.after for each in priced)
        return _Outcome(
            total=AccountChange(account_id, len(priced), before, after, after - before),
            tax_change=sum(each.tax_change for each in priced),
            ends=[each.period_end for each in priced[:1] + priced[-1:]],
            unpriced=[each for each in found if isinstance(each, NoPrice)],
            by_period=priced if self.named else [],
            by_line=LineSums().add(line for each in priced for line in each.lines).changes(),
        )


def run_comparison(runner: Runner, ask: Request) -> Comparison:
    """Compares the drafts over every account that they concern."""
    with runner.store.view() as view:
        for account_id in ask.accounts or ():
            view.account(account_id)  # an unknown account is the first thing to say
        drafts, found = read_drafts(view, ask)
        position, drafted = view.position, drafts.over(view.catalog)
    job = _Compare(drafts, [what_if for what_if, _ in found], ask.span, bool(ask.accounts))
    concerned = holders(set().union(*(each.concerns(drafted) for each in job.what_ifs)))
    result = Comparison(position, [Case(readings) for _, readings in found], [])
    lacks: list[dict[tuple[str, bool], Unpriced]] = [{} for _ in found]
    for _, (outcomes, choices) in runner.map(
        phrase("Comparing"),
        job,
        concerned,
        only=ask.accounts or None,
        size=_BATCH,
        position=position,
    ):
        result.choices.extend(choices)
        for case, outcome in outcomes:
            _add(result.cases[case], lacks[case], outcome)
    for each, lacking in zip(result.cases, lacks, strict=True):
        each.unpriced = sorted(lacking.values(), key=lambda lack: -lack.periods)
        for changes in (each.gainers, each.losers):
            changes.sort(key=lambda change: -abs(change.change))
    return result


def _add(case: Case, lacking: dict[tuple[str, bool], Unpriced], outcome: _Outcome) -> None:
    total = outcome.total
    case.unpriced_periods += len(outcome.unpriced)
    for end, needs, in_ledger in outcome.unpriced:
        for need in needs:
            first = Unpriced(need, in_ledger, total.account, end)
            lacking.setdefault((need, in_ledger), first).periods += 1
    if not total.periods:
        return
    case.accounts += 1
    case.periods += total.periods
    case.first_period_end = min(outcome.ends[0], case.first_period_end or date.max)
    case.last_period_end = max(outcome.ends[-1], case.last_period_end or date.min)
    case.before += total.before
    case.after += total.after
    case.change += total.change
    case.change_without_tax += total.change - outcome.tax_change
    case.by_period += outcome.by_period
    case.by_line = LineSums().add([*case.by_line, *outcome.by_line]).changes()
    if total.change:
        (case.losers if total.change > 0 else case.gainers).append(total)
