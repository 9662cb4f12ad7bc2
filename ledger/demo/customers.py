"""The invented customers: who they are, what they burn and how they pay."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from math import cos, pi
from random import Random
from typing import Literal, NamedTuple

from domain.dates import Month, add_months, first_day, month_of
from ledger.demo.bank import BANK_CODE, BRANCH_CODE

MONTHS_BILLED, MONTHS_DEBITED = 24, 6
Habit = Literal["debit", "prompt", "late"]
Row = dict[str, object]


class Group(NamedTuple):
    """The customers of one tariff. Their m³ a month peak in January, or by `swing` in July."""

    tariff: str
    size: int
    usage: int
    swing: float
    reading_days: range
    classes: tuple[str, ...] = ("",)
    discounts: tuple[str, ...] = ("",)
    step: Decimal = Decimal(1)


HEATING = Group("home-heating", 100, 62, 0.65, range(2, 17), discounts=("set", "", "bath", "eco"))
ECOHOT = Group("takikawa-ecohot24", 40, 34, 0.7, range(8, 17), step=Decimal("0.1"))
COGENERATION = Group("ota-cogeneration", 40, 55, 0.45, range(2, 17))
SEASONAL = Group("suwa-seasonal", 10, 1100, 0.3, range(1, 2), classes=("2", "3", "3", "1"))
AIRCON = Group("toyooka-summer-aircon", 10, 700, -0.6, range(1, 2), ("3", "2"), ("hpe", "", ""))
GROUPS = (HEATING, ECOHOT, COGENERATION, SEASONAL, AIRCON)


@dataclass(slots=True)
class Customer:
    """An invented customer, first read on `starts`. One who `moves_in` has an opening reading."""

    number: int
    group: Group
    tariff_class: str
    discount: str
    reading_day: int
    scale: float
    habit: Habit
    dial: Decimal
    starts: date
    moves_in: bool = False
    moves_out: date | None = None
    debited_from: Month | None = None
    stops_paying: Month | None = None
    not_read: set[Month] = field(default_factory=set)

    @property
    def account(self) -> str:
        """The account's id."""
        return f"{self.number:06}"

    def day_in(self, month: Month) -> date:
        """The reading day in a month."""
        return first_day(month).replace(day=self.reading_day)

    def application(self) -> Iterator[tuple[str, Row]]:
        """The rows that open the account, each with its kind of file."""
        signed: Row = {"account": self.account, "accepted_on": self.starts}
        terms = {"tariff": self.group.tariff, "class": self.tariff_class}
        who = {"name": f"見本 {self.number:03}", "address": f"架空県見本市例町{self.number}番地"}
        yield "contracts", signed | terms | who
        reached = {"kana": f"ミホン {self.number:03}", "phone": f"000-000-{self.number:04}"}
        yield "contacts", {"account": self.account, "since": self.starts, **reached}
        if self.discount:
            yield "discounts", signed | {"discount": self.discount}
        for name, value in self._equipment().items():
            yield "facts", self.fact(name, value, self.starts, self.starts)

    def is_debited(self, month: Month) -> bool:
        """Does the customer pay by direct debit by then?"""
        return self.debited_from is not None and self.debited_from <= month

    def mandate(self, month: Month) -> Row:
        """The row of a mandate that is given in a month."""
        return {
            "account": self.account,
            "accepted_on": self.day_in(month),
            "bank_code": BANK_CODE,
            "branch_code": BRANCH_CODE,
            "account_type": "ordinary",
            "account_number": self.number,
            "holder": f"ミホン {self.number:03}",
        }

    def _equipment(self) -> dict[str, str]:
        if self.group is AIRCON:
            return {"aircon_kw": "56+71"} | ({"hpe_kw": "71"} if self.discount else {})
        if self.group is COGENERATION:
            return {"cogeneration_kw": "0.7", "dwelling": "dedicated"}
        if self.discount == "set":
            return {"bath_dryer": "yes", "efficient_heater": "yes"}
        return {}

    def fact(self, name: str, value: str, since: date, learned_on: date) -> Row:
        """The row of one fact."""
        told = {"fact": name, "since": since, "value": value, "learned_on": learned_on}
        return {"account": self.account, **told}

    def readings(self, month: Month, chance: Random) -> Iterator[Row]:
        """A month's visits to the meter, which moves on whether or not it is read."""
        day = self.day_in(month)
        if month_of(self.starts) == month:
            yield self._read(self.starts, "opening" if self.moves_in else "regular")
        elif self.starts < day and (self.moves_out is None or day < self.moves_out):
            self._burn(day, min(30, (day - self.starts).days), chance)
            yield self._read(day, "estimated" if month in self.not_read else "regular")
            if self.moves_out and month_of(self.moves_out) == month:
                self._burn(day, (self.moves_out - day).days, chance)
                yield self._read(self.moves_out, "closing")

    def _burn(self, day: date, days: int, chance: Random) -> None:
        season = 1 + self.group.swing * cos((day.month - 1) * pi / 6)
        usage = self.group.usage * self.scale * season * chance.uniform(0.9, 1.1) * days / 30
        self.dial += round(usage / float(self.group.step)) * self.group.step

    def _read(self, day: date, kind: str) -> Row:
        reading = "" if kind == "estimated" else self.dial
        row: Row = {"account": self.account, "date": day, "kind": kind, "reading": reading}
        return row | {"meter": f"7{self.number:06}"}


def invent_customers(this_month: Month, chance: Random) -> list[Customer]:
    """The first few of each group stay put, so that the plot can rely on them."""
    first = add_months(this_month, -MONTHS_BILLED - 1)
    customers: list[Customer] = []
    for group in GROUPS:
        for n in range(group.size):
            reading_day = chance.choice(group.reading_days)
            habits: list[Habit] = ["debit", "prompt", "late"]
            customer = Customer(
                number=len(customers) + 1,
                group=group,
                tariff_class=group.classes[n % len(group.classes)],
                discount=group.discounts[n % len(group.discounts)],
                reading_day=reading_day,
                scale=chance.uniform(0.7, 1.4),
                habit=chance.choices(habits, [50, 43, 7])[0] if n else "prompt",
                dial=Decimal(chance.randrange(100, 4000)),
                starts=first_day(first).replace(day=reading_day),
            )
            month = add_months(first, chance.randrange(2, MONTHS_BILLED + 1))
            if n % 10 in (5, 8, 9):
                customer.starts = first_day(month) + timedelta(chance.randrange(16))
                customer.moves_in = True
            elif n % 25 == 17:
                customer.reading_day = group.reading_days[0]
                customer.starts = customer.day_in(first)
                customer.moves_out = first_day(month).replace(day=17)
            elif n % 25 == 12:
                customer.not_read.add(month)
            elif n % 40 == 23:
                customer.habit = "late"
                customer.stops_paying = add_months(this_month, -2 - customer.number % 4)
            if customer.habit == "debit" and not customer.moves_out:
                offered = add_months(this_month, -MONTHS_DEBITED)
                customer.debited_from = max(offered, add_months(month_of(customer.starts), 1))
            customers.append(customer)
    return customers
