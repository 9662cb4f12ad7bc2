"""The part of an account that only a full replay knows."""

from dataclasses import dataclass, field
from datetime import date

from domain.events.documents import BillIssued, SettlementIssued, UnderchargeWaived, UpliftBasis
from domain.events.envelope import Entry
from domain.events.inputs import MoneyInput
from domain.metering.plausibility import REMEMBERED, monthly
from domain.pricing.price import Price


@dataclass(slots=True)
class Tally:
    """What has been charged on one subject so far, and what has been waived."""

    charged: int = 0
    tax: int = 0
    waived: int = 0
    waived_tax: int = 0


@dataclass(slots=True)
class Billed:
    """A bill, with its period and price as last settled. No price: the period is gone."""

    issued: BillIssued
    start: date
    price: Price | None
    tally: Tally

    @property
    def settled(self) -> int:
        return self.tally.charged - self.issued.price.total


@dataclass(slots=True)
class History:
    entries: list[Entry] = field(default_factory=list)
    bills: dict[date, Billed] = field(default_factory=dict)
    uplifts: dict[str, tuple[UpliftBasis, Tally]] = field(default_factory=dict)
    settlements: list[SettlementIssued] = field(default_factory=list)
    # By kind and reference.
    money: dict[str, dict[str, MoneyInput]] = field(default_factory=dict)

    def add_bill(self, bill: BillIssued) -> None:
        tally = Tally(bill.price.total, bill.price.tax)
        self.bills[bill.period_end] = Billed(bill, bill.period_start, bill.price, tally)

    def add_lines(self, data: SettlementIssued | UnderchargeWaived) -> None:
        if isinstance(data, SettlementIssued):
            self.settlements.append(data)
        for line in data.lines:
            if line.uplift:
                _, tally = self.uplifts.get(line.subject, (None, Tally()))
                self.uplifts[line.subject] = (line.uplift, tally)
            elif line.period_end and line.period_start:
                billed = self.bills[line.period_end]
                billed.start, billed.price, tally = line.period_start, line.after, billed.tally
            else:
                continue
            tally.charged += line.amount
            tally.tax += line.tax
            tally.waived += line.waived
            tally.waived_tax += line.waived_tax

    def recent_usage(self) -> list[int]:
        return [
            monthly(billed.price.usage, billed.start, end)
            for end, billed in sorted(self.bills.items())
            if billed.price and not billed.issued.estimated
        ][-REMEMBERED:]
