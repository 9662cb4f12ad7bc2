"""Random years of inputs, mistakes and runs. A failure is repeated by its seed."""

import sqlite3
from collections import Counter
from contextlib import closing
from datetime import date
from functools import partial

import pytest

from domain.dates import add_months
from ledger import Ledger
from ledger.output.plain_data import plain_data
from tests.support.households import FOREVER
from tests.support.second_calculator import late_charges
from tests.support.simulation import Retailer, owed


def check_verifies(ledger):
    assert ledger.verify().findings == []


def check_settles_everyone(ledger, on):
    assert ledger.settle(on=on).held == []
    before = ledger.position()
    assert ledger.settle(all_accounts=True, on=on).details == []
    assert ledger.position() == before


def check_bills_as_without_snapshots(ledger, copy, on):
    ledger.backup(copy)
    with closing(sqlite3.connect(copy)) as connection, connection:
        connection.execute("DELETE FROM snapshots")
    start = ledger.position()
    assert ledger.bill(FOREVER, on=on).held == []
    with Ledger(copy) as replayed:
        replayed.bill(FOREVER, on=on)
        mine, theirs = (
            sorted(repr(event.data) for event in each.events(after=start, limit=1000))
            for each in (ledger, replayed)
        )
    assert mine == theirs


def check_balance(retailer, account):
    rows, found = partial(retailer.of, account=account), retailer.ledger.statement(account)
    returned = {row["reference"] for row in rows("returns")}
    assert found.balance == (
        sum(bill.total for bill in found.bills)
        + sum(settlement.total for settlement in found.settlements)
        + sum(late.amount for late in found.late_charges)
        - sum(row["amount"] for row in rows("payments") if row["reference"] not in returned)
        + sum(row["amount"] for row in rows("refunds"))
        - sum(row["amount"] for row in rows("write_offs"))
    )
    assert [each.balance for each in found.movements[-1:]] in ([], [found.balance])
    with retailer.ledger._store.view() as view:
        book = view.account(account).state.receivables
    used = sum(part.amount for item in book.items() for part in item.parts)
    credit = sum(each.amount for each in book.credits) - used
    assert found.balance == sum(item.open for item in book.open_items()) - credit


def check_late_charges(retailer, account, start):
    found, events = retailer.ledger.statement(account), retailer.ledger.history(account)
    last = found.bills[-1] if found.bills else None
    just_billed = last and any(
        event.position > start and event.type == "BillIssued" and event.data["bill"] == last.bill
        for event in events
    )
    # Otherwise a late charge may still be waiting for its bill.
    if just_billed or found.closed:
        charged = Counter()
        for late in found.late_charges:
            charged[late.bill] += late.amount
        through = date.max if found.closed else last.period_end
        assert charged == late_charges(events, partial(retailer.of, account=account), through)


def as_read(ledger, account, position=None):
    found = ledger.statement(account, as_known_at=position)
    explained = [ledger.explain(bill.bill, as_known_at=position) for bill in found.bills[:1]]
    return plain_data([found, explained, ledger.history(account, as_known_at=position)])


def check_as_fresh(retailer, path):
    with Ledger(path, create=True) as fresh:
        retailer.tell(fresh)
        assert fresh.bill(FOREVER).held == []
        for account in retailer.plans:
            assert owed(retailer.ledger, account) == owed(fresh, account), (path.name, account)
            check_balance(retailer, account)


def simulate(ledger, folder, seed, months):
    retailer, seen = Retailer(ledger, seed), []
    for step in range(months):
        retailer.month = add_months(retailer.month, 1)
        on, chance = retailer.today, retailer.random
        for _ in range(chance.randint(4, 16)):
            retailer.act()
        check_verifies(ledger)
        retailer.read_meters()
        if settles_first := chance.random() < 0.7:
            check_settles_everyone(ledger, on)
        start = ledger.position()
        check_bills_as_without_snapshots(ledger, folder / f"copy{step}.db", on)
        check_settles_everyone(ledger, on)
        check_verifies(ledger)
        check_as_fresh(retailer, folder / f"fresh{step}.db")
        for account in retailer.plans if settles_first else ():
            check_late_charges(retailer, account, start)
        account = chance.choice(list(retailer.plans))
        seen.append((account, ledger.position(), as_read(ledger, account)))
        account, position, read = chance.choice(seen)
        assert as_read(ledger, account, position) == read
    ledger.rebuild()
    check_verifies(ledger)
    for account, position, read in seen:
        assert as_read(ledger, account, position) == read


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_any_history_comes_to_what_its_standing_inputs_give(ledger, tmp_path, seed):
    simulate(ledger, tmp_path, seed, months=8)


def test_every_single_step_is_put_right_and_leaves_the_past_alone(ledger, tmp_path):
    retailer, seen = Retailer(ledger, seed=4), []
    for step in range(36):
        if step % 6:
            retailer.act()
        else:
            retailer.month = add_months(retailer.month, 1)
            retailer.read_meters()
        assert ledger.bill(FOREVER, on=retailer.today).held == []
        check_settles_everyone(ledger, retailer.today)
        check_as_fresh(retailer, tmp_path / f"fresh{step}.db")
        account = retailer.random.choice(list(retailer.plans))
        seen.append((account, ledger.position(), as_read(ledger, account)))
        account, position, read = retailer.random.choice(seen)
        assert as_read(ledger, account, position) == read
    check_verifies(ledger)
