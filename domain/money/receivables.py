"""What is owed and what has been paid. Money goes to the oldest open charge first."""

from bisect import insort
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from msgspec import field
from msgspec.structs import replace

from domain.amounts import Mutable

# With more bills than this wholly unpaid, a snapshot leaves the later ones out.
UNPAID_IN_SNAPSHOT = 2


class Lateness(Mutable):
    """What a bill needs for its late charge, and what has been charged so far."""

    tariff: str
    version: date
    tax_rate: Decimal
    tax: int
    early_until: date | None = None
    charged: int = 0
    charged_tax: int = 0
    payments: tuple[str, ...] = ()


class Charge(Mutable):
    """An amount to pay, less what later documents took back. Only a bill has `lateness`."""

    document: str
    kind: Literal["bill", "settlement", "late_charge", "refund"]
    day: date
    due_on: date
    amount: int
    subject: str | None = None
    lateness: Lateness | None = None
    requested: bool = False

    @property
    def pay_by(self) -> date:
        return (self.lateness and self.lateness.early_until) or self.due_on


class Credit(Mutable):
    """A payment or a write-off. An `exempt` one brings no late charge."""

    day: date
    reference: str
    amount: int
    exempt: bool = False


class Part(NamedTuple):
    credit: Credit
    amount: int


class Item(NamedTuple):
    charge: Charge
    parts: list[Part]
    open: int


def _charge_order(charge: Charge) -> tuple[date, bool]:
    return charge.day, charge.kind != "bill"


class Receivables(Mutable):
    """`assessed` is the day of the latest credit that a bill has looked at for late charges.

    `reached` also counts the credits that bore one at once, after supply had ended.
    """

    charges: list[Charge] = field(default_factory=list)
    credits: list[Credit] = field(default_factory=list)
    balance: int = 0
    assessed: date = date.min
    abridged: bool = False
    charged_until: date | None = None

    @property
    def reached(self) -> date:
        return max(self.assessed, self.charged_until or date.min)

    def charge(self, charge: Charge) -> None:
        insort(self.charges, charge, key=_charge_order)
        self.balance += charge.amount

    def credit(self, credit: Credit) -> None:
        insort(self.credits, credit, key=lambda each: (each.day, each.reference, each.exempt))
        self.balance -= credit.amount

    def strike_charge(self, charge: Charge) -> None:
        self.charges = [each for each in self.charges if each.document != charge.document]
        self.balance -= charge.amount

    def strike_credit(self, credit: Credit) -> None:
        self.credits.remove(credit)
        self.balance += credit.amount

    def take_back(self, subject: str, amount: int) -> None:
        """Lowers the charges on one subject, latest first, as if they had always been lower."""
        self.balance -= amount
        for charge in reversed(self.charges):
            if subject in (charge.subject, charge.document):
                taken = min(amount, charge.amount)
                charge.amount -= taken
                amount -= taken

    def bill(self, bill: str) -> Charge | None:
        return next((each for each in reversed(self.charges) if each.document == bill), None)

    def assess_through(self, day: date) -> None:
        for credit in reversed(self.credits):
            if credit.day <= day:
                self.assessed = max(self.assessed, credit.day)
                return

    def note_charged(self, payments: tuple[str, ...]) -> None:
        for credit in reversed(self.credits):
            if credit.day <= self.reached:
                return
            if credit.reference in payments:
                self.charged_until = credit.day

    def paid_late(self) -> bool:
        return any(
            item.charge.lateness and credit.day > item.charge.pay_by and not credit.exempt
            for item in self.items()
            for credit, _ in item.parts
        )

    def items(self) -> Iterator[Item]:
        """Every charge, oldest first, with the credits that paid it."""
        credits = iter(self.credits)
        credit, left = None, 0
        for charge in self.charges:
            parts, owed = [], charge.amount
            while owed:
                if not left:
                    if (credit := next(credits, None)) is None:
                        break
                    left = credit.amount
                if credit:
                    paid = min(owed, left)
                    parts.append(Part(credit, paid))
                    owed, left = owed - paid, left - paid
            yield Item(charge, parts, owed)

    def open_items(self) -> list[Item]:
        return [item for item in self.items() if item.open]

    def oldest_due(self) -> date | None:
        paid = sum([credit.amount for credit in self.credits])
        for charge in self.charges:
            paid -= charge.amount
            if paid < 0:
                return charge.due_on
        return None

    def trimmed(self, billed_through: date) -> "Receivables":
        """Without the charges that are over and done with, and the money that paid them."""
        charges, credits = self.charges, []
        assessed = sum([each.amount for each in self.credits if each.day <= self.assessed])
        done = spent = 0
        for charge in charges:
            if charge.day > billed_through or spent + charge.amount > assessed:
                break
            done, spent = done + 1, spent + charge.amount
        paid = assessed - spent
        for credit in self.credits:
            if credit.amount > spent:
                credits.append(replace(credit, amount=credit.amount - spent))
            spent = max(0, spent - credit.amount)
        if not credits or credits[-1].day <= self.assessed:
            unpaid = []
            for number in range(done, len(charges)):
                if paid <= 0 < charges[number].amount:
                    unpaid.append(number)
                paid -= charges[number].amount
            if unpaid and (self.abridged or len(unpaid) > UNPAID_IN_SNAPSHOT):
                return replace(
                    self, charges=charges[done : unpaid[0] + 1], credits=credits, abridged=True
                )
        return replace(self, charges=charges[done:], credits=credits)
