"""Random years on the bundled tariffs come to what a new ledger makes of the same inputs."""

import sqlite3
from contextlib import closing

import pytest

from domain.dates import add_months
from ledger import Ledger
from ledger.output.plain_data import plain_data
from tests.support.households import FOREVER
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


def simulate(ledger, folder, seed, months):
    retailer, seen = Retailer(ledger, seed), []
    for step in range(months):
        retailer.month = add_months(retailer.month, 1)
        on, chance = retailer.today, retailer.random
        for _ in range(chance.randint(4, 16)):
            retailer.act()
        check_verifies(ledger)
        retailer.read_meters()
        if chance.random() < 0.7:
            check_settles_everyone(ledger, on)
        check_bills_as_without_snapshots(ledger, folder / f"copy{step}.db", on)
        check_settles_everyone(ledger, on)
        check_verifies(ledger)
        check_as_fresh(retailer, folder / f"fresh{step}.db")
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
