"""The order in which inputs arrive, and the runs between them, do not change what is owed."""

import random

import pytest

from domain.dates import add_months
from ledger import Ledger, Refused
from tests.support.households import FOREVER
from tests.support.simulation import Retailer, owed, publish_all


def deliveries(retailer):
    """Single rows, except that a day's readings and all but the regular ones come together."""
    for kind in ("discounts", "facts", "cancellations", "payments"):
        yield from ((kind, [row]) for row in retailer.rows[kind].values())
    for account in retailer.plans:
        rows = retailer.of("readings", account)
        loose = [row for row in rows[1:] if row["kind"] in ("regular", "estimated")]
        yield "readings", [row for row in rows if row not in loose]
        yield from (("readings", [row]) for row in loose)
    for series in dict.fromkeys(row["series"] for row in retailer.rows["indices"].values()):
        yield "indices", [r for r in retailer.rows["indices"].values() if r["series"] == series]


@pytest.mark.parametrize("seed", [1, 2])
def test_shuffled_inputs_come_to_the_same(ledger, tmp_path, seed):
    retailer, chance = Retailer(ledger, seed), random.Random(seed)
    for _ in range(6):
        retailer.month = add_months(retailer.month, 1)
        retailer.read_meters()
        for account in chance.sample(list(retailer.plans), 3):
            retailer.change_terms(account)
            retailer.pay(account)
    assert ledger.bill(FOREVER).held == []
    waiting = list(deliveries(retailer))
    chance.shuffle(waiting)
    with Ledger(tmp_path / "shuffled.db", create=True) as other:
        publish_all(other, retailer.tariffs.values())
        other.record("contracts", retailer.rows["contracts"].values())
        for _ in range(3):  # a reading may be refused until its meter's exchange is known
            refused = []
            for kind, rows in waiting:
                try:
                    other.record(kind, rows)
                except Refused:
                    refused.append((kind, rows))
                if chance.random() < 0.3:
                    chance.choice([other.settle, lambda: other.bill(FOREVER)])()
            waiting = refused
        assert waiting == []
        assert other.bill(FOREVER).held == other.settle().held == []
        assert other.verify().findings == []
        for account in retailer.plans:
            assert owed(other, account) == owed(ledger, account)
