"""What an account knows of its documents and money beyond its snapshot."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, TypeVar

from domain.account.freed_days import FreedDays, days_only_in, spans_of
from domain.catalog.aggregate import DEFAULT_TERMS
from domain.events.base import Event, Key
from domain.events.documents import BillIssued, ConfirmedBill
from domain.events.envelope import Entry
from domain.events.inputs import AccountInput, PastBillRecorded
from domain.events.settlement_line import SettlementLine, UpliftBasis
from domain.metering.plausibility import monthly
from domain.pricing.price import Price
from domain.tax import ByTaxClass, Taxed, by_tax_class, contained_tax

E = TypeVar("E", bound=Event)


@dataclass(slots=True)
class Tally:
    """What has been charged on one subject so far, and what has been waived.

    `accepted` is what an old system's bill lay below our price, and was left so. The amounts
    `invoiced` and `forgone` keep the tax class in which the customer was told of them.
    """

    charged: int = 0
    tax: int = 0
    waived: int = 0
    waived_tax: int = 0
    accepted: int = 0
    invoiced: ByTaxClass | None = None
    forgone: ByTaxClass = ()


@dataclass(slots=True)
class Billed:
    """A billed period, with its start and price as last settled. No price: the period is gone.

    It is a bill that we `issued`, or a `past` bill that was confirmed at our price `first`.
    `waiver_due` is a waiver that has followed its days here, and is yet to be recorded.
    """

    document: str
    start: date
    end: date
    due_on: date
    estimated: bool
    first: Price
    price: Price | None
    tally: Tally
    issued: BillIssued | None = None
    past: PastBillRecorded | None = None
    confirmed: bool = True
    waiver_due: int = 0

    @property
    def total(self) -> int:
        """What its bill said."""
        return self.past.total if self.past else self.first.total

    @property
    def settled(self) -> int:
        """The sum of its settlements."""
        return self.tally.charged - self.total


class Amendment(NamedTuple):
    """What one settlement line did, in each tax class.

    It changed the invoice from `before` to `after`, and added `waived` to what is forgone.
    `beyond_price` is the part of the difference that no change in our own price accounts for.
    """

    line: SettlementLine
    before: ByTaxClass
    after: ByTaxClass
    waived: ByTaxClass
    beyond_price: ByTaxClass


@dataclass(slots=True)
class History:
    """The events since an account was resumed, sorted by kind. After a full replay, all of them."""

    entries: list[Entry] = field(default_factory=list)
    bills: dict[date, Billed] = field(default_factory=dict)
    uplifts: dict[str, tuple[UpliftBasis, Tally]] = field(default_factory=dict)
    # The inputs that the state does not hold, by their keys.
    inputs: dict[Key, AccountInput] = field(default_factory=dict)
    freed: FreedDays = field(default_factory=FreedDays)

    def events(self, kind: type[E]) -> list[E]:
        """Its events of one type, in order, whether or not they were corrected later."""
        return [entry.data for entry in self.entries if isinstance(entry.data, kind)]

    def standing(self, kind: type[E]) -> list[E]:
        """The inputs of one type that now stand, of the kinds that the state does not hold."""
        return [each for each in self.inputs.values() if isinstance(each, kind)]

    def add_bill(self, bill: BillIssued, format_1: bool) -> None:
        """Notes one of our bills."""
        price, end = bill.price, bill.period_end
        self.bills[end] = billed = Billed(
            document=bill.bill,
            start=bill.period_start,
            end=end,
            due_on=bill.due_on,
            estimated=bill.estimated,
            first=price,
            price=price,
            tally=Tally(price.total, price.tax),
            issued=bill,
        )
        if self.freed.spans:
            follows = self.freed.take((bill.period_start, end), price.total)
            billed.waiver_due = 0 if format_1 else follows
            self._forget_freed_days()

    def confirm(self, document: str, past: PastBillRecorded, ours: ConfirmedBill) -> None:
        """Notes our price for a past bill. What was settled on it before stays."""
        price, earlier = ours.price, self.bills.get(past.period_end)
        tally = earlier.tally if earlier else Tally(past.total)
        their_tax = contained_tax(tally.charged, price.tax_rate)
        # The old system's tax is not known. It is taken to be ours, unless the total is to move.
        same = tally.charged + tally.waived + ours.accepted == price.total
        tally.accepted, tally.tax = (
            ours.accepted,
            price.tax - tally.waived_tax if same else their_tax,
        )
        tally.invoiced = (
            Taxed(price.tax_rate, tally.charged, their_tax if ours.accepted else tally.tax),
        )
        self.bills[past.period_end] = Billed(
            document=document,
            start=ours.period_start,
            end=past.period_end,
            due_on=due_date_of(past),
            estimated=ours.estimated,
            first=earlier.first if earlier else price,
            price=price,
            tally=tally,
            past=past,
        )

    def add_lines(self, lines: Sequence[SettlementLine]) -> list[Amendment]:
        """Notes the lines of a settlement, a waiver or a re-rating."""
        found = []
        for line in lines:
            if line.uplift:
                _, tally = self.uplifts.get(line.subject, (None, Tally(invoiced=())))
                self.uplifts[line.subject] = (line.uplift, tally)
            else:
                billed = self.bills[line.period_end or date.min]
                billed.start, billed.price = line.period_start or billed.start, line.after
                billed.waiver_due, tally = 0, billed.tally
                if tally.invoiced is None:
                    tally.invoiced = billed.first.by_class()
            found.append(_amend(tally, line))
        if moving := [(line, *spans_of(line)) for line in lines if line.moves_days]:
            for line, was, now in moving:
                self.freed.free(days_only_in(was, now), line.amount, line.waived)
            for line, was, now in moving:
                self.freed.take(days_only_in(now, was), line.amount + line.waived)
            self._forget_freed_days()
        return found

    def _forget_freed_days(self) -> None:
        self.freed.forget_those_in((x.start, x.end) for x in self.bills.values() if x.price)

    def paces(self) -> list[int]:
        """The usage of each real period at 30 days, oldest first, past bills included."""
        found, before = {}, date.min
        for past in sorted(self.standing(PastBillRecorded), key=lambda each: each.day):
            if past.usage is not None:
                found[past.day] = pace_of(past, before)
            before = past.day
        for end, billed in self.bills.items():
            if billed.price and not billed.estimated:
                found[end] = monthly(billed.price.usage, billed.start, end)
        return [found[end] for end in sorted(found)]


def pace_of(past: PastBillRecorded, before: date) -> int:
    """A past bill's usage at 30 days. It is taken to follow the one before, if that is near."""
    days = (past.day - before).days
    return int((past.usage or 0) * 30 // (days if days <= 45 else 30))


def due_date_of(past: PastBillRecorded) -> date:
    """A past bill's due date. If the old system gave none, it is that of the default terms."""
    return past.due_on or DEFAULT_TERMS.due_on(past.period_end)


def _amend(tally: Tally, line: SettlementLine) -> Amendment:
    """Moves a tally by a line. Where nothing is charged, the invoice stays at its own tax rate."""
    priced = by_tax_class(
        line.after.by_class() if line.after else (), line.before.by_class() if line.before else ()
    )
    gap, tax_gap = line.amount + line.waived, line.tax + line.waived_tax
    rest = (gap - sum(x.total for x in priced), tax_gap - sum(x.tax for x in priced))
    beyond_price = by_tax_class([Taxed(line.tax_rate, *rest)])
    tally.charged, tally.tax = tally.charged + line.amount, tally.tax + line.tax
    tally.waived, tally.waived_tax = tally.waived + line.waived, tally.waived_tax + line.waived_tax
    if not (line.amount or line.tax) and (line.waived or tally.waived):
        forgone = by_tax_class([*tally.forgone, *priced, *beyond_price])
    else:
        untaxed = [] if line.waived else [x for x in tally.forgone if isinstance(x.tax_class, str)]
        taxed = tally.waived - sum(each.total for each in untaxed)
        forgone = by_tax_class([*untaxed, Taxed(line.tax_rate, taxed, tally.waived_tax)])
    waived, before = by_tax_class(forgone, tally.forgone), tally.invoiced or ()
    tally.forgone, tally.invoiced = forgone, by_tax_class([*before, *priced, *beyond_price], waived)
    return Amendment(line, before, tally.invoiced, waived, beyond_price)
