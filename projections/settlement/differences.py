"""The one settlement mechanism: re-rate the billed periods, and find right − billed so far."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.account.aggregate import Account
from domain.account.freed_days import FreedDays, days_only_in, spans_of
from domain.account.history import Billed, Tally
from domain.account.settling import Differences
from domain.catalog.aggregate import DEFAULT_TERMS, Catalog
from domain.dates import add_years
from domain.errors import NeedsHistory
from domain.events.inputs import PastBillRecorded
from domain.events.settlement_line import SettlementLine
from domain.messages import Message
from domain.metering.plausibility import doubt, rolled_over, rollover_held
from domain.pricing.price import Price
from domain.rating.periods import Rated
from projections.settlement.amounts import Amounts, moves_money, split, with_waiver
from projections.settlement.causes import causes, losses_behind
from projections.settlement.past_periods import past_periods
from projections.settlement.uplift import uplifts

# 消滅時効. The day of the contract decides which Civil Code applies.
NEW_CIVIL_CODE, OLD_YEARS, NEW_YEARS = date(2020, 4, 1), 2, 5


def differences(account: Account, catalog: Catalog, on: date, waive: bool = False) -> Differences:
    """What a settlement on that day would say. It records nothing.

    A resumed account is re-rated from where it was resumed, or raises NeedsHistory.
    """
    if account.state.billed_through == date.min:
        return Differences()
    rated, bills = account.rate_unsettled(catalog), account.since_resumed.bills
    periods = {each.period.end: each for each in rated if each.period.end in bills}
    needs: list[Message] = []
    unconfirmed: list[date] = []
    may_fall = False
    left_out = {end for end, each in periods.items() if each.needs}
    if account.complete and account.state.past_through > date.min:
        past = past_periods(account, rated)
        confirmed = {end for end, each in bills.items() if each.past and each.confirmed}
        unconfirmed = [end for end, each in past.items() if each.price and end not in confirmed]
        may_fall = any(
            each.day in bills or ((ours := past[each.day].price) and ours.total < each.total)
            for each in account.history.standing(PastBillRecorded)
            if each.day in unconfirmed
        )
        needs += map(_period_gone, sorted(confirmed - past.keys()))
        unsure = {end for end, x in bills.items() if x.past and not (x.confirmed and end in past)}
        periods = {end: each for end, each in periods.items() if end not in unsure}
        left_out |= unsure
    needs += (need for each in periods.values() for need in each.needs)
    lines = [
        line
        for end, billed in sorted(bills.items())
        if end not in left_out and (line := _line(account, billed, periods.get(end), on, waive))
    ]
    if any(line.moves_days for line in lines):
        lines = _with_waivers_that_follow(lines, account.history.freed)
    if not needs:
        lines += _uplift_lines(account, periods, on, waive)
    return Differences(
        lines=lines,
        terms=next((each.payment for each in reversed(rated) if each.payment), DEFAULT_TERMS),
        needs=tuple(dict.fromkeys(needs)),
        unconfirmed=unconfirmed,
        rollovers=tuple(_rollovers(account, lines, periods)),
        may_fall=may_fall,
    )


def _period_gone(end: date) -> Message:
    return Message(
        "past_period_gone",
        "The readings no longer give the period of the past bill of {end}. Import its two "
        "readings again, with none between them, or correct that past bill's date.",
        end=end,
    )


def _line(
    account: Account, billed: Billed, now: Rated | None, on: date, waive: bool
) -> SettlementLine | None:
    was, right = billed.price, now.price if now else None
    start = now.period.start if now else billed.start
    amounts = split(billed.tally, *((right.total, right.tax) if right else (0, 0)), waive)
    if right and billed.waiver_due:
        still_charged = max(0, amounts["billed"] + amounts["amount"])
        amounts = with_waiver(amounts, min(billed.waiver_due, still_charged), right.tax_rate)
    if not moves_money(amounts) and start == billed.start and _reported(was) == _reported(right):
        return None
    return SettlementLine(
        kind="difference",
        bill=billed.document,
        period_start=start,
        period_end=billed.end,
        before=was,
        after=right,
        causes=causes(billed, now),
        time_barred=_time_barred(account, billed, on),
        start_before=billed.start if was and start != billed.start else None,
        losses=losses_behind(was, now),
        past_bill=billed.past.number or billed.document if billed.past else None,
        **amounts,
    )


def _reported(price: Price | None) -> tuple[object, ...]:
    """What the reports count of a price, beside its total and its tax."""
    if price is None:
        return ()
    return (
        price.tariff,
        price.tariff_class,
        price.band,
        price.usage,
        price.discount,
        price.discount_given,
        price.subsidy,
        price.tax_rate,
        price.other_charges_by_class(),
        [(each.id, each.amount) for each in price.stacked()],
    )


def _with_waivers_that_follow(
    lines: Sequence[SettlementLine], before: FreedDays
) -> list[SettlementLine]:
    """A period that gains days from another takes over the waiver that covered them."""
    freed, found = FreedDays([*before.spans]), []
    for line in lines:
        if line.moves_days:
            freed.free(days_only_in(*spans_of(line)), line.amount, line.waived)
    for line in lines:
        was, now = spans_of(line)
        follows = freed.take(days_only_in(now, was), line.amount + line.waived)
        if follows and line.amount > 0:
            amounts = Amounts(
                billed=line.billed,
                rerated=line.rerated,
                amount=line.amount,
                tax=line.tax,
                waived=line.waived,
                waived_tax=line.waived_tax,
            )
            moved = with_waiver(amounts, min(follows, line.amount), line.tax_rate)
            all_causes = tuple(dict.fromkeys([*line.causes, "waiver_carried"]))
            line = line.model_copy(update={**moved, "causes": all_causes})
        found.append(line)
    return found


def _uplift_lines(
    account: Account, periods: dict[date, Rated], on: date, waive: bool
) -> Iterator[SettlementLine]:
    right = uplifts(account, periods)
    if right and not account.complete:
        raise NeedsHistory  # an uplift is taken on all its periods together
    history = account.since_resumed
    for subject, (basis, tax) in right.items():
        _, so_far = history.uplifts.get(subject, (basis, Tally()))
        if moves_money(amounts := split(so_far, basis.amount, tax, waive)):
            covered = (each for each in history.bills.values() if each.document in basis.bills)
            yield SettlementLine(
                kind="uplift",
                uplift=basis,
                causes=("uplift",),
                time_barred=any(_time_barred(account, billed, on) for billed in covered),
                **amounts,
            )


def _time_barred(account: Account, billed: Billed, on: date) -> bool:
    agreement = account.state.agreement
    contract = agreement.contract_on(billed.start) or next(iter(agreement.contracts), None)
    old = contract is not None and contract.accepted_on < NEW_CIVIL_CODE
    return on > add_years(billed.due_on, OLD_YEARS if old else NEW_YEARS)


def _rollovers(
    account: Account, lines: Sequence[SettlementLine], periods: dict[date, Rated]
) -> Iterator[Message]:
    for line in lines:
        now = periods.get(line.period_end or date.min)
        if not (now and rolled_over(now.period)) or (
            line.before and line.before.usage >= now.usage
        ):
            continue
        if reason := doubt(now.period, now.usage, account.state.recent_usage):
            yield rollover_held(reason)
