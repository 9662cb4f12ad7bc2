"""Which money paid which debt: a pure function of an account's debts, credits and write-offs.

It goes day by day. A day's debts come first, then its payments, then its write-offs.
"""

from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from heapq import heappop, heappush
from itertools import product
from operator import attrgetter
from typing import NamedTuple

from domain.money.records import Credit, Debt, Fall, WriteOff
from domain.tax import ByTaxClass, Taxed, by_tax_class, contained_tax


class Part(NamedTuple):
    """What one credit paid of one debt. A `recovery` paid what had been written off."""

    credit: Credit
    amount: int
    recovery: bool = False


@dataclass(slots=True, eq=False)
class Item:
    """A debt, with what paid it and what is still `open`."""

    debt: Debt
    open: int
    parts: list[Part]
    # What stands written off of it, by the write-off's reference. None if none ever was.
    written_off: dict[str, int] | None = None


class Allocation(NamedTuple):
    """Every debt in the order of its day, and the credit that found no debt."""

    items: list[Item]
    surplus: int

    def written_off(self) -> dict[str, ByTaxClass]:
        """What stands of each write-off, by the tax class of the debts that it covers."""
        found: dict[str, list[Taxed]] = {}
        for item in self.items:
            for reference, amount in (item.written_off or {}).items():
                found.setdefault(reference, []).extend(_by_class(item.debt, amount))
        return {reference: by_tax_class(parts) for reference, parts in found.items()}


def _by_class(debt: Debt, amount: int) -> list[Taxed]:
    if debt.tax_rate is None:
        return [Taxed("outside", amount)]
    untaxed = min(amount, amount * debt.untaxed // debt.amount)
    taxed = amount - untaxed
    return [
        Taxed(debt.tax_rate, taxed, contained_tax(taxed, debt.tax_rate)),
        Taxed("outside", untaxed),
    ]


def allocate(
    debts: Sequence[Debt],
    credits: Sequence[Credit],
    write_offs: Sequence[WriteOff] = (),
    falls: Sequence[Fall] = (),
    through: date = date.max,
) -> Allocation:
    """Allocates the money of the days up to `through`. Each list is in the order of its days."""
    items = [Item(debt, debt.amount, []) for debt in debts]
    if through < date.max:
        credits = credits[: bisect_right(credits, through, key=_DAY)]
        write_offs = write_offs[: bisect_right(write_offs, through, key=_DAY)]
    if not (credits or write_offs):
        return Allocation(items, 0)
    if not write_offs and pay_in_turn(debts, credits):
        for item, credit in zip(items, credits, strict=False):
            item.open, item.parts = 0, [Part(credit, credit.amount)]
        return Allocation(items, 0)
    return _day_by_day(items, credits, write_offs, falls)


def pay_in_turn(debts: Sequence[Debt], credits: Sequence[Credit]) -> bool:
    """Does each credit pay exactly the debt in the same place, as most customers' payments do?

    Going day by day would then find just that, at several times the cost.
    """
    if len(credits) > len(debts):
        return False
    documents, deadline = set(), date.min
    for debt in debts:
        if debt.extended_to or debt.pay_by < deadline:
            return False
        deadline = debt.pay_by
        documents.add(debt.document)
    for debt, credit in zip(debts, credits, strict=False):
        if credit.amount != debt.amount or not debt.amount or credit.reference in documents:
            return False
        if credit.names and credit.names != (debt.document,):
            return False
    return True


def _day_by_day(
    items: list[Item],
    credits: Sequence[Credit],
    write_offs: Sequence[WriteOff],
    falls: Sequence[Fall],
) -> Allocation:
    till = _Till(items, falls)
    steps: list[Credit | WriteOff | _Notice] = [*credits]
    if write_offs:
        steps = [*(_Notice(each.until) for each in falls), *credits, *write_offs]
        steps.sort(key=_DAY)
    for each in steps:
        till.open_debts_through(each.day)
        if isinstance(each, Credit):
            till.pay(each)
        elif isinstance(each, WriteOff):
            till.write_off(each)
        else:
            till.recover_from_surplus(each.day)
    till.open_debts_through(date.max)
    return Allocation(items, sum(left for _, left in till.surplus))


class _Notice(NamedTuple):
    """A day from which the money that a fall freed may take a write-off back."""

    day: date


_DAY = attrgetter("day")


class _Till:
    """The state between one day and the next."""

    def __init__(self, items: list[Item], falls: Sequence[Fall]) -> None:
        self._items, self._opened = items, 0
        self._by_deadline: list[tuple[date, int, Item]] = []
        self._by_document: dict[str, list[Item]] = {}
        for item in items:
            self._by_document.setdefault(item.debt.document, []).append(item)
        self._extended = sorted(
            (each for each in items if each.debt.extended_to), key=lambda each: each.debt.deadline
        )
        self._written_off: deque[Item] = deque()
        # What is left of each fall once write-offs have lapsed by it, and what so lapsed of each.
        self._falls = [(each, each.amount) for each in falls]
        self._freed: dict[WriteOff, int] = {}
        self.surplus: deque[tuple[Credit, int]] = deque()

    def open_debts_through(self, day: date) -> None:
        """Lets in the debts up to that day, and gives them what credit is waiting."""
        items = self._items
        while self._opened < len(items) and items[self._opened].debt.day <= day:
            first = self._opened
            while (
                self._opened < len(items) and items[self._opened].debt.day == items[first].debt.day
            ):
                item = items[self._opened]
                heappush(self._by_deadline, (item.debt.deadline, self._opened, item))
                self._opened += 1
            if self._freed:
                self._cover_rises(items[first : self._opened])
            while self.surplus:
                credit, amount = self.surplus.popleft()
                if left := self._pay_earliest(credit, amount):
                    self.surplus.appendleft((credit, left))
                    break
            self.recover_from_surplus(items[first].debt.day)

    def _cover_rises(self, items: list[Item]) -> None:
        """A write-off is for the periods up to its day, however they are cut or re-rated later."""
        latest_first = sorted(items, key=lambda each: each.debt.arose_on, reverse=True)
        for item, write_off in product(latest_first, self._freed):
            if item.debt.period_end and item.debt.period_end <= write_off.day:
                self._freed[write_off] -= self._cover(item, write_off, self._freed[write_off])

    def pay(self, credit: Credit) -> None:
        """Pays the documents that it names, then the earliest deadlines, then any write-off."""
        left = credit.amount
        named = [item for name in credit.names for item in self._by_document.get(name, ())]
        by_reference = self._by_document.get(credit.reference, ())
        named += (each for each in by_reference if each.debt.day <= credit.day)
        # A debit asks only for what is open, so all of that comes before what was written off.
        for item in named:
            left = self._pay(item, credit, left)
        for item in named:
            left = self._recover(item, credit, left)
        if left := self._pay_earliest(credit, left):
            self.surplus.append((credit, left))
            self.recover_from_surplus(credit.day)

    def recover_from_surplus(self, day: date) -> None:
        """Takes write-offs back, but not with what was freed by falls that are yet to be issued."""
        if not (self._written_off and self.surplus):
            return
        spare = sum(left for _, left in self.surplus)
        spare -= sum(left for fall, left in self._falls if fall.day <= day < fall.until)
        while spare > 0 and self._written_off:
            credit, left = self.surplus.popleft()
            offered = min(left, spare)
            if unused := self._recover(self._written_off[0], credit, offered):
                self._written_off.popleft()
            spare, left = spare - offered + unused, left - offered + unused
            if left:
                self.surplus.appendleft((credit, left))

    def _pay_earliest(self, credit: Credit, left: int) -> int:
        queue = self._by_deadline
        while left and queue:
            item = queue[0][2]
            if (
                self._extended
                and item.open
                and item.debt.deadline < credit.day <= item.debt.issued_on
            ):
                left = self._pay_extended(credit, left)
            left = self._pay(item, credit, left)
            if not item.open:
                heappop(queue)
        return left

    def _pay_extended(self, credit: Credit, left: int) -> int:
        """An extended document does not give way to an overdue bill that nobody has seen yet."""
        for item in self._extended:
            if item.debt.issued_on < credit.day:
                left = self._pay(item, credit, left)
        return left

    def _pay(self, item: Item, credit: Credit, left: int) -> int:
        if paid := min(item.open, left):
            item.open -= paid
            item.parts.append(Part(credit, paid))
        return left - paid

    def _recover(self, item: Item, credit: Credit, left: int) -> int:
        for reference, amount in (item.written_off or {}).items():
            if item.written_off and (paid := min(amount, left)):
                item.written_off[reference] -= paid
                item.parts.append(Part(credit, paid, recovery=True))
                left -= paid
        return left

    def write_off(self, write_off: WriteOff) -> None:
        """Covers what is open on its day, and no more. The rest of it does not stand."""
        left, queue = write_off.amount, self._by_deadline
        while left and queue:
            item = queue[0][2]
            left -= self._cover(item, write_off, left)
            if not item.open:
                heappop(queue)
        for at, (fall, amount) in enumerate(self._falls):
            if fall.day <= write_off.day and (lapsed := min(left, amount)):
                self._falls[at], left = (fall, amount - lapsed), left - lapsed
                self._freed[write_off] = self._freed.get(write_off, 0) + lapsed

    def _cover(self, item: Item, write_off: WriteOff, most: int) -> int:
        if covered := min(item.open, most):
            item.open -= covered
            item.written_off = item.written_off or {}
            item.written_off[write_off.reference] = (
                item.written_off.get(write_off.reference, 0) + covered
            )
            self._written_off.append(item)
        return covered
