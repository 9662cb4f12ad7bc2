"""Past usage under other tariffs. The baseline is a fresh rating, not what was billed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.rating.periods import Rated, rate_periods


class Span(NamedTuple):
    """The periods that end from `first` to `last`."""

    first: date
    last: date

    def of(self, rated: Sequence[Rated]) -> list[Rated]:
        return [each for each in rated if self.first <= each.period.end <= self.last]


@dataclass(frozen=True, slots=True)
class WhatIf:
    """Drafts of the `revised` tariffs apply, and contracts on the `replaced` ones `move_to` one."""

    revised: frozenset[str]
    move_to: str | None = None
    replaced: frozenset[str] = frozenset()

    def concerns(self, catalog: Catalog) -> set[str]:
        """The tariffs whose holders could pay something else."""
        leaning = {each.id for each in catalog.versions() if each.general_id in self.revised}
        return leaning | self.revised | self.replaced


@dataclass(frozen=True, slots=True)
class PeriodChange:
    """`tariff` and `discount` are those that price it afterwards. Amounts contain tax."""

    account: str
    period_end: date
    usage: Decimal
    tariff: str
    discount: str | None
    before: int
    after: int
    change: int
    tax_change: int


class NoPrice(NamedTuple):
    """`in_ledger`: the ledger's own tariffs cannot price the period either."""

    period_end: date
    needs: tuple[str, ...]
    in_ledger: bool


def period_changes(
    account: Account, baseline: Sequence[Rated], drafted: Catalog, what_if: WhatIf, span: Span
) -> Iterator[PeriodChange | NoPrice]:
    """`baseline` is the whole history, since what was lost before the span stays lost in it."""
    agreement = account.state.agreement
    contracts = [
        each.model_copy(update={"tariff": what_if.move_to})
        if each.tariff in what_if.replaced
        else each
        for each in agreement.contracts
    ]
    periods = [each.period for each in baseline]
    rerated = rate_periods(replace(agreement, contracts=contracts), periods, drafted)
    for was, now in zip(span.of(baseline), span.of(rerated), strict=True):
        if was.price and now.price:
            yield PeriodChange(
                account=account.account_id,
                period_end=was.period.end,
                usage=now.price.usage,
                tariff=now.price.tariff,
                discount=now.price.discount,
                before=was.price.total,
                after=now.price.total,
                change=now.price.total - was.price.total,
                tax_change=now.price.tax - was.price.tax,
            )
        else:
            yield NoPrice(was.period.end, was.needs or now.needs, in_ledger=not was.price)


def relatives(catalog: Catalog, tariff_ids: set[str]) -> set[str]:
    """These tariffs, and those of the same retailer or with the same general tariff."""
    known = [each for each in catalog.versions() if each.id in tariff_ids]
    retailers, generals = {each.retailer for each in known}, {each.general_id for each in known}
    return {
        each.id
        for each in catalog.versions()
        if each.retailer in retailers or {each.id, each.general_id} & (generals | tariff_ids)
    }
