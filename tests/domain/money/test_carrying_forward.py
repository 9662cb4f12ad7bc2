"""A snapshot's shorter list of receivables is only a cache of the pure functions."""

import random
from collections import Counter
from datetime import date, timedelta

import pytest

from domain.errors import NeedsHistory
from domain.money.posting import lower_late_charges, post_extension
from domain.money.receivables import Receivables
from domain.money.records import Credit, Debt, WriteOff


def bill(receivables, name, day, amount, days):
    due_on = day + timedelta(days)
    receivables.add_debt(Debt(name, "bill", day, due_on, due_on, amount))
    receivables.late_through = receivables.checked_before = day


def changes(chance):
    """Random months of bills and money, some of it backdated."""
    today, names = date(2024, 1, 1), []
    for serial in range(60):
        today += timedelta(chance.randint(1, 15))
        name, amount = f"D{serial}", chance.choice([0, 1_000, 3_000, 3_000, 7_000])
        day = today - timedelta(chance.choice([0, 0, 0, 0, 5, 70]))
        named, due_on = chance.choice(names or [""]), day + timedelta(chance.choice([0, 50]))
        (kind,) = chance.choices(range(6), [10, chance.choice([1, 18]), 2, 1, 1, 1])
        names += [name] * (kind in (0, 2))
        payment = Credit(day, name, amount + 1_000, (named,) * (chance.random() < 0.4))
        late = Debt(name, "late_charge", day, due_on, due_on, 90, subject=f"late {named}")
        yield [
            (bill, name, today, amount, chance.choice([20, 30, 65])),
            (Receivables.add_credit, payment),
            (Receivables.add_debt, late),
            (Receivables.add_write_off, WriteOff(day, name, amount)),
            (lower_late_charges, {named: 50}),
            (extend, named, today + timedelta(40)),
        ][kind]


def extend(receivables, document, day):
    if receivables.listed_from > date.min or receivables.unlisted:
        raise NeedsHistory  # as an account does
    post_extension(receivables, document, day)


def sums(receivables):
    return receivables.balance(), receivables.due_dates()


def in_view(receivables):
    """What is open or written off, and each part that a look for late charges has yet to see."""
    allocation = receivables.allocate()
    return (
        [(item.debt, item.open) for item in receivables.open_items()],
        {reference: each for reference, each in allocation.written_off().items() if each},
        [
            (item.debt.document, part.credit.reference, part.amount)
            for item in allocation.items
            for part in item.parts
            if part.credit.day >= receivables.checked_before
        ],
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_shorter_list_answers_as_the_whole_one_or_not_at_all(seed):
    chance, seen = random.Random(seed), Counter()
    for _ in range(20):
        whole, short = Receivables(), Receivables()
        for change, *arguments in changes(chance):
            change(whole, *arguments)
            try:
                change(short, *arguments)
            except NeedsHistory:
                short = whole.copy()
            short = short.carried_forward().abridged()
            assert sums(short) == sums(whole)
            if not short.unlisted:
                assert in_view(short) == in_view(whole)
            seen.update(shorter=short.listed_from > date.min, abridged=bool(short.unlisted))
    assert min(seen["shorter"], seen["abridged"]) > 5
