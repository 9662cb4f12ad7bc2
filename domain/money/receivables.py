"""An account's debts, credits and write-offs, and the shorter list that a snapshot keeps."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Callable, Iterable
from datetime import date
from itertools import chain
from operator import attrgetter
from typing import Self, TypeVar

from msgspec import field
from msgspec.structs import replace

from domain.amounts import Mutable
from domain.dates import DAY
from domain.errors import NeedsHistory
from domain.money.allocation import Allocation, Item, allocate, pay_in_turn
from domain.money.records import Credit, Debt, Fall, WriteOff
from domain.tax import ByTaxClass

# With more debts than this wholly unpaid, a snapshot keeps only their sum.
UNPAID_IN_SNAPSHOT = 3
_DAY, _DAY_AND_REFERENCE = attrgetter("day"), attrgetter("day", "reference")
R = TypeVar("R", Debt, Credit, WriteOff)


class Unlisted(Mutable):
    """The wholly unpaid debts that a snapshot leaves out: their sum, and the first due date.

    `coming` has the due date and the amount of each that was not yet overdue at the last bill.
    """

    amount: int
    due: date
    coming: tuple[tuple[date, int], ...] = ()


class Receivables(Mutable):
    """The records that allocation works on. Nothing here is an outcome of it.

    `late_through` is the last day whose payments have been looked at for late charges.
    `checked_before` is the first day on which that look may since have become outdated.

    A list that was carried forward lacks what was settled before `listed_from`. It raises
    NeedsHistory at any change that could reach there.
    """

    debts: list[Debt] = field(default_factory=list)
    credits: list[Credit] = field(default_factory=list)
    late_through: date = date.min
    checked_before: date = date.min
    listed_from: date = date.min
    unlisted: Unlisted | None = None
    write_offs: list[WriteOff] = field(default_factory=list)
    # The falls that were settled while it had a write-off.
    falls: list[Fall] = field(default_factory=list)
    # The version and the last day of the payments that the first release had assessed.
    assessed_in_format_1: tuple[int, date] | None = None
    # The first release took a write-off for money. That stands until the balance next moves.
    write_offs_as_money: bool = False

    def allocate(self, through: date = date.max) -> Allocation:
        """Which money paid which of the listed debts."""
        if self.write_offs_as_money:
            given_up = (
                Credit(each.day, each.reference, each.amount, exempt=True, kind="write_off")
                for each in self.write_offs
            )
            return allocate(
                self.debts, sorted([*self.credits, *given_up], key=_DAY), through=through
            )
        return allocate(self.debts, self.credits, self.write_offs, self.falls, through)

    def written_off(self, through: date = date.max) -> dict[str, ByTaxClass]:
        """What stands of each write-off by the present rules, by the tax class of its debts."""
        return allocate(
            self.debts, self.credits, self.write_offs, self.falls, through
        ).written_off()

    def open_items(self) -> list[Item]:
        """Every debt with something left to pay, earliest deadline first."""
        if self.unlisted:
            raise NeedsHistory
        return sorted((x for x in self.allocate().items if x.open), key=lambda x: x.debt.deadline)

    def balance(self) -> int:
        """What the customer owes. A credit is negative."""
        if self.write_offs:
            found = self.allocate()
            return sum(item.open for item in found.items) - found.surplus
        owed = sum([debt.amount for debt in self.debts]) - sum([c.amount for c in self.credits])
        return owed + self.unlisted.amount if self.unlisted else owed

    def open_amounts(self) -> list[tuple[date, int]]:
        """The due date of each listed debt that is open, and how much of it is."""
        if self.write_offs or (self.credits and not pay_in_turn(self.debts, self.credits)):
            return [(item.debt.due, item.open) for item in self.allocate().items if item.open]
        return [(debt.due, debt.amount) for debt in self.debts[len(self.credits) :] if debt.amount]

    def due_dates(self) -> tuple[date | None, list[tuple[date, int]]]:
        """The first due date of anything open, and the sum for each later one still to come."""
        listed = self.open_amounts()
        if not self.unlisted and len(listed) < 2:
            return listed[0][0] if listed else None, []
        oldest = min(
            [self.unlisted.due if self.unlisted else date.max, *(day for day, _ in listed)]
        )
        return oldest, [each for each in self._coming(listed) if each[0] > oldest]

    def _coming(self, listed: Iterable[tuple[date, int]]) -> list[tuple[date, int]]:
        sums: dict[date, int] = {}
        for due, amount in chain(listed, self.unlisted.coming if self.unlisted else ()):
            if due >= self.late_through:
                sums[due] = sums.get(due, 0) + amount
        return sorted(sums.items())

    def copy(self) -> Self:
        """A copy to try changes on."""
        return replace(
            self,
            debts=[*self.debts],
            credits=[*self.credits],
            write_offs=[*self.write_offs],
            falls=[*self.falls],
        )

    def changing(self, day: date) -> None:
        """Notes a change to who paid what from that day on. Call it before making the change."""
        if day < self.listed_from or self.unlisted:
            raise NeedsHistory
        self.checked_before = min(self.checked_before, day)

    def add_debt(self, debt: Debt) -> None:
        """Adds a debt. A bill stands ahead of the other debts of its day."""
        if debt.kind != "bill":
            self.changing(debt.day)
        if self.debts and debt.day <= self.debts[-1].day:
            insort(self.debts, debt, key=lambda each: (each.day, each.kind != "bill"))
        else:
            self.debts.append(debt)

    def add_credit(self, credit: Credit) -> None:
        """Adds a credit. Those of one day stand in the order of their references."""
        self.changing(credit.day)
        insort(self.credits, credit, key=_DAY_AND_REFERENCE)

    def add_write_off(self, write_off: WriteOff) -> None:
        """Adds a write-off."""
        self.changing(write_off.day)
        insort(self.write_offs, write_off, key=_DAY_AND_REFERENCE)

    def add_fall(self, fall: Fall) -> None:
        """Notes a fall, if there is a write-off that it could take back."""
        if self.write_offs:
            insort(self.falls, fall, key=lambda each: (each.day, each.until))

    def bill_again(self, first: date, last: date, day: date) -> None:
        """Notes that a document of that day bills these days, which falls may have freed."""
        for at, fall in enumerate(self.falls):
            if fall.days and fall.days[0] <= last and first <= fall.days[1] and fall.until < day:
                self.changing(fall.day)
                self.falls[at] = replace(fall, until=day)

    def remove(self, records: list[R], unwanted: Callable[[R], bool]) -> None:
        """Takes records out of one of its own lists, which must be whole."""
        for each in list(filter(unwanted, records)):
            self.changing(each.day)
            records.remove(each)

    def find(self, document: str) -> int | None:
        """Where a document's last debt stands in the list."""
        places = reversed(range(len(self.debts)))
        return next((at for at in places if self.debts[at].document == document), None)

    def carried_forward(self) -> Self:
        """The same without the debts that are over and done with, and the money that paid them.

        The rest is allocated exactly as it is in the whole list.
        """
        unpaid = not self.credits or self.credits[0].day >= self.checked_before
        nothing_done = unpaid and all(debt.amount for debt in self.debts)
        if (
            self.falls
            or self.write_offs_as_money
            or nothing_done
            or self.checked_before == date.min
        ):
            return self.copy()
        if not self.write_offs and (paid := self._done_in_turn()):
            last = max(self.debts[paid - 1].day, self.credits[paid - 1].day)
            return replace(
                self,
                debts=self.debts[paid:],
                credits=self.credits[paid:],
                write_offs=[],
                falls=[],
                listed_from=max(self.listed_from, last + DAY),
            )
        debts, spent, listed_from = [], Counter[Credit](), self.listed_from
        for item in self.allocate(self.checked_before - DAY).items:
            last = max(item.debt.day, item.parts[-1].credit.day) if item.parts else item.debt.day
            if item.open or item.written_off or last >= self.checked_before:
                debts.append(item.debt)
                continue
            listed_from = max(listed_from, last + DAY)
            for part in item.parts:
                spent[part.credit] += part.amount
        done = bisect_left(self.credits, self.checked_before, key=_DAY)
        credits = [
            replace(each, amount=each.amount - spent[each]) if each in spent else each
            for each in self.credits[:done]
            if each.amount > spent[each]
        ]
        return replace(
            self,
            debts=debts,
            credits=credits + self.credits[done:],
            write_offs=[*self.write_offs],
            falls=[],
            listed_from=listed_from,
        )

    def _done_in_turn(self) -> int:
        """How many debts were paid in turn before `checked_before`. 0 if it is not that simple."""
        debts, before = self.debts, self.checked_before
        paid = bisect_left(self.credits, before, key=_DAY)
        simple = paid and pay_in_turn(debts, self.credits) and debts[paid - 1].day < before
        return paid if simple and all(each.amount for each in debts) else 0

    def abridged(self) -> Self:
        """The same with many wholly unpaid debts as one sum, if no money awaits them."""
        if len(self.debts) <= UNPAID_IN_SNAPSHOT and not self.unlisted:
            return self
        if self.write_offs or (self.credits and self.credits[-1].day >= self.checked_before):
            return self
        items = self.allocate().items
        unpaid = [item.debt for item in items if item.open and not item.parts]
        if len(unpaid) <= UNPAID_IN_SNAPSHOT and not self.unlisted:
            return self
        before = self.unlisted or Unlisted(0, date.max)
        unlisted = Unlisted(
            before.amount + sum(each.amount for each in unpaid),
            min([before.due, *(each.due for each in unpaid)]),
            tuple(self._coming((each.due, each.amount) for each in unpaid)),
        )
        debts = [item.debt for item in items if item.parts or not item.open]
        return replace(self, debts=debts, unlisted=unlisted)
