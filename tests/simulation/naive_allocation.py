"""Which money pays which debt, one day at a time. It uses nothing of the product."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date


@dataclass(eq=False)
class Debt:
    document: str
    subject: str
    day: date
    deadline: date
    amount: int
    # For an ordinary bill: its event, the price as last settled, and its lowest gas with its tax.
    bill: dict | None = None
    price: dict | None = None
    gas: tuple[int, int] = (0, 0)
    period_end: date = date.max
    extended_to: date = date.min
    paid: list = field(default_factory=list)
    given_up: int = 0
    # Each fall of it with its day of issue, and for a rise the documents that fell beside it.
    fell: list = field(default_factory=list)
    offsets: set = field(default_factory=set)

    @property
    def issued_on(self):
        return date.fromisoformat(self.bill["issued_on"]) if self.bill else self.day

    @property
    def open(self):
        return self.amount - self.given_up - sum(yen for _, yen, _ in self.paid)


@dataclass(eq=False)
class Money:
    day: date
    reference: str
    amount: int
    names: tuple = ()
    exempt: bool = False


@dataclass(eq=False)
class Fall:
    day: date
    amount: int
    told_on: date
    days: tuple | None


def allocate(debts, money, write_offs, falls):
    """Fills in what paid each debt and what was given up of it. Returns the money that is left."""
    days = {each.day for each in [*debts, *money]} | {each.told_on for each in falls}
    drawer = Drawer(debts, sorted(falls, key=lambda each: (each.day, each.told_on)))
    for day in sorted(days | {row["written_off_on"] for row in write_offs}):
        drawer.begin(day)
        for each in money:
            if each.day == day:
                drawer.take(each)
        for row in sorted(write_offs, key=lambda row: row["reference"]):
            if row["written_off_on"] == day:
                drawer.write_off(row["amount"], row["reference"])
    return sum(drawer.left.values())


class Drawer:
    def __init__(self, debts, falls):
        self.debts, self.left, self.given_up, self.lapsed = debts, {}, [], Counter()
        self.falls = {each: each.amount for each in falls}
        for debt in debts:
            debt.paid, debt.given_up = [], 0

    def begin(self, day):
        self.day = day
        self.queue = sorted((x for x in self.debts if x.day <= day), key=lambda x: x.deadline)
        new = [each for each in self.debts if each.day == day]
        for debt in sorted(new, key=lambda each: each.period_end, reverse=True):
            for written_off_on, reference in self.lapsed:
                if debt.period_end <= written_off_on:
                    key = written_off_on, reference
                    self.lapsed[key] = self._give_up(debt, self.lapsed[key])
        for money in self.left:
            self._pay_in_turn(money)
        self._recover()

    def take(self, money):
        self.left[money] = money.amount
        named = [debt for name in money.names for debt in self.debts if debt.document == name]
        named += [each for each in self.queue if each.document == money.reference]
        for debt in named:
            self._pay(money, debt)
        for debt in named:
            self._pay(money, debt, recover=debt.given_up)
        self._pay_in_turn(money)
        self._recover()

    def write_off(self, yen, reference):
        for debt in self.queue:
            yen = self._give_up(debt, yen)
        for fall in self.falls:
            if fall.day <= self.day and (lapsed := min(yen, self.falls[fall])):
                self.falls[fall], yen = self.falls[fall] - lapsed, yen - lapsed
                self.lapsed[self.day, reference] += lapsed

    def _pay_in_turn(self, money):
        for debt in self.queue:
            if debt.open and debt.deadline < money.day <= debt.issued_on:
                for other in self.queue:
                    if other.extended_to > date.min and other.issued_on < money.day:
                        self._pay(money, other)
            self._pay(money, debt)

    def _recover(self):
        untold = sum(yen for x, yen in self.falls.items() if x.day <= self.day < x.told_on)
        for money in self.left:
            for debt in self.given_up:
                self._pay(money, debt, recover=max(0, sum(self.left.values()) - untold))

    def _pay(self, money, debt, recover=None):
        """`recover` is the most that may go to what was given up of the debt."""
        most = debt.open if recover is None else min(recover, debt.given_up)
        if yen := min(self.left[money], most):
            debt.paid.append((money, yen, recover is not None))
            debt.given_up -= 0 if recover is None else yen
            self.left[money] -= yen

    def _give_up(self, debt, most):
        if yen := min(most, debt.open):
            debt.given_up += yen
            self.given_up.append(debt)
        return most - yen
