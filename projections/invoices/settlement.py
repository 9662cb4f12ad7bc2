"""A settlement as an amendment to each invoice that it corrects.

Each invoice's tax is rounded once. So the tax on a difference is the corrected invoice's tax less
the tax as invoiced, and is never worked out from the difference itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.history import Amendment
from domain.catalog.aggregate import Catalog
from domain.events.documents import SettlementIssued
from domain.tax import Taxed, by_tax_class


class Amended(NamedTuple):
    """An invoiced amount before and after. Its tax class differs if the rate was corrected."""

    before: Taxed
    after: Taxed


@dataclass(frozen=True, slots=True)
class SettlementBody:
    """A settlement, with what each line did. `catalog` gives the names of tariffs and discounts."""

    settlement: SettlementIssued
    amendments: Sequence[Amendment]
    period_ends: list[date]
    catalog: Catalog


def settlement_body(
    account: Account, settlement: SettlementIssued, catalog: Catalog
) -> SettlementBody:
    """The body of the settlement that the account has just applied."""
    named = {line.bill for line in settlement.lines}
    named.update(bill for line in settlement.lines if line.uplift for bill in line.uplift.bills)
    ends = [each.end for each in account.since_resumed.bills.values() if each.document in named]
    return SettlementBody(settlement, account.amendments[account.version], ends, catalog)


def by_class(amendments: Sequence[Amendment]) -> list[Amended]:
    """The sums for each tax class, the highest rate first and the untaxed last.

    Where the rate itself changed, the old amount leaves one rate and the new joins another.
    """
    before = {x.tax_class: x for x in by_tax_class(t for a in amendments for t in a.before)}
    after = {x.tax_class: x for x in by_tax_class(t for a in amendments for t in a.after)}
    classes = sorted(before | after, key=lambda x: (-x, "") if isinstance(x, Decimal) else (0, x))
    return [Amended(before.get(x, Taxed(x)), after.get(x, Taxed(x))) for x in classes]


def parts_of(amendment: Amendment) -> list[Amended]:
    """What one line did in each tax class. An amount that moved to another rate stays one part."""
    parts = by_class([amendment])
    rated = [each for each in parts if isinstance(each.before.tax_class, Decimal)]
    gone = [each.before for each in rated if not each.after.total]
    come = [each.after for each in rated if not each.before.total]
    if len(rated) == 2 and len(gone) == len(come) == 1:
        return [Amended(gone[0], come[0]), *parts[2:]]
    nothing = Taxed(amendment.line.tax_rate)
    return parts or [Amended(nothing, nothing)]
