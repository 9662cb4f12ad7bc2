"""The one settlement mechanism: re-rate every billed period, and issue right − billed so far."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import TypedDict

from domain.account.aggregate import Account
from domain.account.history import Billed, Tally
from domain.account.late_charges import charge_late
from domain.catalog.aggregate import DEFAULT_TERMS, Catalog
from domain.dates import add_years
from domain.errors import Held
from domain.events.documents import (
    LateChargeIssued,
    SettlementIssued,
    SettlementLine,
    UnderchargeWaived,
)
from domain.events.envelope import Origin
from domain.rating.periods import Rated
from projections.settlement.causes import causes
from projections.settlement.uplift import uplifts

# 消滅時効. The day of the contract decides which Civil Code applies.
NEW_CIVIL_CODE, OLD_YEARS, NEW_YEARS = date(2020, 4, 1), 2, 5


class Amounts(TypedDict):
    billed: int
    rerated: int
    amount: int
    tax: int
    waived: int
    waived_tax: int


@dataclass(slots=True)
class Settled:
    settlement: SettlementIssued | None = None
    lines: list[SettlementLine] = field(default_factory=list)
    late_charges: list[LateChargeIssued] = field(default_factory=list)


def _difference(so_far: Tally, total: int, tax: int, waive: bool) -> Amounts | None:
    gap = total - so_far.charged - so_far.waived
    tax_gap = tax - so_far.tax - so_far.waived_tax
    if not gap and not tax_gap:
        return None
    # What was waived was never charged, so a fall lapses the waiver before it refunds anything.
    waived = (gap if waive else 0) if gap > 0 else -min(so_far.waived, -gap)
    waived_tax = 0 if not waived else tax_gap if waived == gap else -so_far.waived_tax
    return Amounts(
        billed=so_far.charged,
        rerated=total,
        amount=gap - waived,
        tax=tax_gap - waived_tax,
        waived=waived,
        waived_tax=waived_tax,
    )


def _time_barred(account: Account, billed: Billed, on: date) -> bool:
    agreement = account.state.agreement
    contract = agreement.contract_on(billed.start) or next(iter(agreement.contracts), None)
    old = contract is not None and contract.accepted_on < NEW_CIVIL_CODE
    return on > add_years(billed.issued.due_on, OLD_YEARS if old else NEW_YEARS)


def differences(
    account: Account, rated: list[Rated], on: date, waive: bool = False
) -> list[SettlementLine]:
    """Raises Held if a billed period cannot be priced: half a settlement would mislead."""
    bills = account.history.bills
    periods = {each.period.end: each for each in rated if each.period.end in bills}
    if needs := [need for each in periods.values() for need in each.needs]:
        raise Held(*dict.fromkeys(needs))
    return [
        *_period_lines(account, periods, on, waive),
        *_uplift_lines(account, periods, on, waive),
    ]


def _period_lines(
    account: Account, periods: dict[date, Rated], on: date, waive: bool
) -> Iterator[SettlementLine]:
    for end, billed in sorted(account.history.bills.items()):
        now = periods.get(end)
        right = now.price if now else None
        amounts = _difference(billed.tally, *((right.total, right.tax) if right else (0, 0)), waive)
        if amounts:
            why = causes(billed, now)
            yield SettlementLine(
                kind="difference",
                bill=billed.issued.bill,
                period_start=now.period.start if now else billed.start,
                period_end=end,
                before=billed.price,
                after=right,
                causes=tuple(why),
                cause="; ".join(why.values()),
                time_barred=_time_barred(account, billed, on),
                **amounts,
            )


def _uplift_lines(
    account: Account, periods: dict[date, Rated], on: date, waive: bool
) -> Iterator[SettlementLine]:
    history = account.history
    for subject, (basis, tax, working) in uplifts(account, periods).items():
        _, so_far = history.uplifts.get(subject, (basis, Tally()))
        if amounts := _difference(so_far, basis.amount, tax, waive):
            covered = (b for b in history.bills.values() if b.issued.bill in basis.bills)
            yield SettlementLine(
                kind="uplift",
                uplift=basis,
                causes=("uplift",),
                cause=working,
                time_barred=any(_time_barred(account, billed, on) for billed in covered),
                **amounts,
            )


def awaits_settlement(account: Account, catalog: Catalog) -> bool:
    """Would settling change anything, or be held? The account is spent by the question."""
    before = account.version
    try:
        settle(account, catalog, Origin("nobody"), on=account.state.billed_through)
    except Held:
        return True
    return account.version != before


def settle(
    account: Account, catalog: Catalog, origin: Origin, *, on: date, waive: bool = False
) -> Settled:
    """Running it again issues nothing. After Held, the account must not be saved."""
    if not account.history.bills:
        return Settled()
    rated = account.rate_all(catalog)
    done = Settled(lines=differences(account, rated, on, waive))
    waived = tuple(line for line in done.lines if line.waived and not line.amount)
    if charged := tuple(line for line in done.lines if line.amount or not line.waived):
        terms = next((each.payment for each in reversed(rated) if each.payment), DEFAULT_TERMS)
        done.settlement = SettlementIssued(
            settlement=f"{account.account_id}-S{len(account.history.settlements) + 1}",
            issued_on=on,
            due_on=terms.due_on(on),
            lines=charged,
        )
        account.record(done.settlement, origin)
    if waived:
        account.record(UnderchargeWaived(issued_on=on, lines=waived), origin)
    if account.state.late_charges:
        through = account.state.receivables.assessed
        done.late_charges = charge_late(
            account, catalog, origin, through=through, on=on, only_issued=True
        )
    return done
