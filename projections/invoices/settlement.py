"""A settlement as an amendment to each invoice that it corrects.

Each invoice's tax is rounded once. So the tax on a difference is the corrected invoice's tax less
the tax as invoiced, and is never worked out from the difference itself.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.events.documents import SettlementIssued
from domain.events.settlement_line import SettlementLine


class Taxed(NamedTuple):
    """`total` contains `tax`."""

    rate: Decimal
    total: int = 0
    tax: int = 0

    def plus(self, total: int, tax: int) -> "Taxed":
        return Taxed(self.rate, self.total + total, self.tax + tax)


class Amended(NamedTuple):
    before: Taxed
    after: Taxed


@dataclass(frozen=True, slots=True)
class SettlementBody:
    """`catalog` gives the names of tariffs and discounts."""

    settlement: SettlementIssued
    lines: tuple[tuple[SettlementLine, Amended], ...]
    period_ends: list[date]
    catalog: Catalog


def _amended(before: Taxed, line: SettlementLine) -> Amended:
    rate = line.tax_rate if line.after else before.rate
    return Amended(before, before.plus(line.amount, line.tax)._replace(rate=rate))


def settlement_body(
    account: Account, settlement: SettlementIssued, catalog: Catalog
) -> SettlementBody:
    """`account` stands as it did just before. What was waived was never invoiced."""
    bills = [each.issued for each in account.history.bills.values() if each.issued]
    invoiced = {b.bill: Taxed(b.price.tax_rate, b.price.total, b.price.tax) for b in bills}
    lines = []
    for each in [*account.history.events(SettlementIssued), settlement]:
        lines = [
            (line, _amended(invoiced.get(line.subject, Taxed(line.tax_rate)), line))
            for line in each.lines
        ]
        invoiced |= {line.subject: amended.after for line, amended in lines}
    named = {line.bill for line in settlement.lines}
    named.update(bill for line in settlement.lines if line.uplift for bill in line.uplift.bills)
    ends = [each.period_end for each in bills if each.bill in named]
    return SettlementBody(settlement, tuple(lines), ends, catalog)


def by_rate(amendments: Iterable[Amended]) -> list[Amended]:
    """Where the rate itself changed, the old amount leaves one rate and the new joins another."""
    before: dict[Decimal, Taxed] = {}
    after: dict[Decimal, Taxed] = {}
    for amended in amendments:
        for sums, (rate, total, tax) in zip((before, after), amended, strict=True):
            sums[rate] = sums.get(rate, Taxed(rate)).plus(total, tax)
    return [
        Amended(before.get(rate, Taxed(rate)), after.get(rate, Taxed(rate)))
        for rate in sorted(before.keys() | after.keys(), reverse=True)
    ]
