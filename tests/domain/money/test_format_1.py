"""Four invented accounts as release 1.0.0 left them. Figures: tests.support.customer."""

from pathlib import Path

import pytest

from ledger import Refused
from tests.support.customer import day

EXPORT = Path(__file__).parents[2] / "data" / "money-in-format-1.jsonl"


@pytest.fixture(autouse=True)
def restored(ledger):
    ledger.restore(EXPORT)
    assert ledger.verify().findings == []
    yield
    assert ledger.verify().findings == []


def late(ledger, account):
    return [each.amount for each in ledger.statement(account).late_charges]


def test_false_late_charges_stand_until_settle_gives_them_back(ledger):
    """Each bill was paid in time, but a forgotten December of 1,000 yen took the money."""
    assert late(ledger, "forgotten") == [30, 330]
    assert ledger.settle(on=day("11-04")).late_charge_total == -360
    assert ledger.statement("forgotten").balance == 1_000 + 11_000


def test_payments_that_were_assessed_are_never_charged_more(ledger):
    """One names March's bill, so by the present rules February's was paid late."""
    ledger.record("readings", [{"account": "spared", "date": day("05-10"), "reading": 400}])
    assert ledger.bill(day("05-10"), on=day("05-10")).bills == 1
    assert late(ledger, "spared") == []


def test_credit_from_a_write_off_stands_until_the_balance_moves_and_is_never_refunded(ledger):
    """A bill of 11,000 yen was written off, and then fell to 7,000."""
    ledger.settle(on=day("11-04"))
    assert ledger.statement("lapsed").balance == -4_000
    money = {"account": "lapsed", "reference": "M", "amount": 1_000}
    with pytest.raises(Refused, match="credit is 0 yen"):
        ledger.record("refunds", [money | {"refunded_on": day("11-05")}])
    ledger.record("payments", [money | {"paid_on": day("11-05")}])
    found = ledger.statement("lapsed")
    assert (found.balance, found.written_off, found.movements[-1].balance) == (0, 6_000, 0)


def test_such_credit_that_was_paid_out_is_not_asked_back_by_the_upgrade(ledger):
    """The same, but the 4,000 yen were refunded, and the customer came back for one more bill."""
    ledger.settle(on=day("12-01"))
    found = ledger.statement("paid-out")
    assert (found.balance, found.written_off, found.movements[-1].balance) == (11_000,) * 3
