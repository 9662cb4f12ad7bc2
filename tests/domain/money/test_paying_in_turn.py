"""The short cuts for a customer who pays each bill in turn give what the long way gives."""

import random
from datetime import date, timedelta

from domain.money import allocation, late_charges, receivables
from domain.money.receivables import Receivables
from domain.money.records import Credit, Debt, Lateness

START = date(2024, 1, 10)


def nearly_in_turn(chance):
    """A few bills and their payments, each with a small chance of being out of the ordinary."""

    def odd(usual, *others):
        return chance.choice(others) if chance.random() < 0.06 else usual

    found, count = Receivables(), chance.randint(1, 5)
    for place in range(count):
        day, name = START + timedelta(30 * place), f"B{place}"
        amount, due_on = odd(chance.choice([1000, 2000]), 0), day + timedelta(odd(30, 5, 80))
        late = Lateness("t", START, amount, 0, day, charged=odd(0, 30))
        extended_to = odd(None, day + timedelta(100))
        found.add_debt(
            Debt(name, "bill", day, due_on, due_on, amount, None, late, extended_to=extended_to)
        )
        if place < count - 1 or chance.random() < 0.5:
            paid_on = day + timedelta(odd(chance.choice([10, 30]), -40, 31, 70))
            names = odd(chance.choice([(), (name,)]), ("B0",), ("B3", name))
            found.add_credit(
                Credit(
                    paid_on, odd(f"P{place}", "B1"), odd(amount, 500) or 1, names, odd(False, True)
                )
            )
    found.late_through = found.checked_before = START + timedelta(30 * chance.randint(0, count))
    return found


def outcome(of):
    allocated = of.allocate()
    items = [(item.open, item.parts) for item in allocated.items]
    return items, allocated.surplus, of.due_dates(), of.carried_forward()


def test_the_short_cuts_change_nothing(monkeypatch):
    cases = [nearly_in_turn(random.Random(seed)) for seed in range(3000)]
    in_turn = [each for each in cases if allocation.pay_in_turn(each.debts, each.credits)]
    assert 1000 < len(in_turn) < 2500
    in_time = list(filter(late_charges._all_in_time, cases))
    assert 1000 < len(in_time) < len(in_turn)
    short = list(map(outcome, cases))
    for module in (allocation, receivables):
        monkeypatch.setattr(module, "pay_in_turn", lambda *_: False)
    assert list(map(outcome, cases)) == short
    for item in (item for each in in_time for item in each.allocate().items):
        assert not (late_charges.late_parts(item) or item.debt.lateness.charged)
