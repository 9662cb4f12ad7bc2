"""Past usage under other tariffs. The baseline is a fresh rating, not what was billed."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from domain.account.aggregate import Account
from domain.amounts import ZERO
from domain.catalog.aggregate import Catalog
from domain.messages import Message
from domain.pricing.lines import LINE_KINDS, LineKind
from domain.pricing.price import Price
from domain.rating.agreement import Agreement
from domain.rating.periods import Rated


class Span(NamedTuple):
    """The periods that end from `first` to `last`."""

    first: date
    last: date

    def of(self, rated: Sequence[Rated]) -> list[Rated]:
        """Those of the periods that are in the span."""
        return [each for each in rated if self.first <= each.period.end <= self.last]


@dataclass(frozen=True, slots=True)
class WhatIf:
    """One case: the `revised` tariffs have drafts, and the `replaced` ones `move_to` another."""

    revised: frozenset[str]
    move_to: str | None = None
    replaced: frozenset[str] = frozenset()

    def concerns(self, catalog: Catalog) -> set[str]:
        """The tariffs whose holders could pay something else."""
        leaning = {each.id for each in catalog.versions() if each.general_id in self.revised}
        return leaning | self.revised | self.replaced


@dataclass(frozen=True, slots=True)
class LineChange:
    """The sum of one kind of line, or of one discount or fee, before and after."""

    kind: LineKind
    id: str | None
    name: str
    before: Decimal
    after: Decimal
    change: Decimal

    @property
    def title(self) -> str:
        """What people call the line."""
        return self.name if self.id else LINE_KINDS[self.kind].title


class LineSums:
    """Adds up the lines of many prices. Other charges count as one, whatever their references."""

    def __init__(self) -> None:
        self._sums: dict[tuple[LineKind, str | None], tuple[str, list[Decimal]]] = {}

    def _of(self, kind: LineKind, line_id: str | None, name: str) -> list[Decimal]:
        key = (kind, line_id if LINE_KINDS[kind].gas else None)
        if key not in self._sums:
            self._sums[key] = (name if key[1] else LINE_KINDS[kind].printed, [ZERO, ZERO])
        return self._sums[key][1]

    def add_prices(self, before: Price, after: Price) -> "LineSums":
        """Adds one period's two prices."""
        for side, price in enumerate((before, after)):
            for line in price.lines:
                self._of(line.kind, line.id, line.name)[side] += line.amount
        return self

    def add(self, changes: Iterable[LineChange]) -> "LineSums":
        """Adds sums that were made before."""
        for each in changes:
            sums = self._of(each.kind, each.id, each.name)
            sums[:] = sums[0] + each.before, sums[1] + each.after
        return self

    def changes(self) -> list[LineChange]:
        """The sums, in the order of the invoice."""
        found = [
            LineChange(kind, line_id, name, before, after, after - before)
            for (kind, line_id), (name, (before, after)) in self._sums.items()
        ]
        return sorted(found, key=lambda each: (list(LINE_KINDS).index(each.kind), each.id or ""))


@dataclass(frozen=True, slots=True)
class PeriodChange:
    """One period under both. `tariff` and the discounts price it afterwards. Totals contain tax."""

    account: str
    period_end: date
    usage: Decimal
    tariff: str
    discount: str | None
    before: int
    after: int
    change: int
    tax_change: int
    discounts: list[str]
    lines: list[LineChange]


class NoPrice(NamedTuple):
    """A period that has no price. With `in_ledger`, the ledger's own tariffs give it none."""

    period_end: date
    needs: tuple[Message, ...]
    in_ledger: bool


def rated_under(account: Account, agreement: Agreement, catalog: Catalog) -> list[Rated]:
    """All of an account's periods, had this been agreed."""
    twin = copy(account)
    twin.state = replace(account.state, agreement=agreement)
    return twin.rate_all(catalog)


def period_changes(
    account: Account, baseline: Sequence[Rated], drafted: Catalog, what_if: WhatIf, span: Span
) -> Iterator[PeriodChange | NoPrice]:
    """Each period of the span. `baseline` is the whole history, as earlier losses count."""
    agreement = account.state.agreement
    contracts = [
        each.model_copy(update={"tariff": what_if.move_to})
        if each.tariff in what_if.replaced
        else each
        for each in agreement.contracts
    ]
    rerated = rated_under(account, replace(agreement, contracts=contracts), drafted)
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
                discounts=now.price.discounts(),
                lines=LineSums().add_prices(was.price, now.price).changes(),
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
