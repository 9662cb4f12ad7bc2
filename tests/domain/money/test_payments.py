"""Payments and late charges. 100 m³ cost 11,000 yen: 10,000 without tax, or 2.74 yen a day."""

import pytest

from ledger import Refused
from tests.support.households import FLAT, FOREVER, publish
from tests.support.ledgers import CORRECT, billed, pay, position_of, read, settled

# February's bill is due on 18 March, March's on 15 April, and April's on 15 May.
INTEREST = FLAT + "\n[payment]\ndue_days = 30\ndaily_interest = 0.000274"
# February's early price ends on 6 March.
LATE_PRICE = FLAT + "\n[payment]\nearly_days = 20\nlate_percent = 3"


def late(ledger):
    assert ledger.verify().findings == []
    return [(each.bill[-4:], each.amount) for each in ledger.statement("001").late_charges]


def next_bill(ledger, day, reading, **more):
    read(ledger, day, reading, **more)
    assert ledger.bill(FOREVER).held == []


def money(ledger, kind, column, day, **more):
    row = {"account": "001", "reference": "P", column: day, **more}
    ledger.record(kind, [row], **CORRECT)


@pytest.fixture
def charged(ledger):
    """February's bill was paid 20 days late: 54.8 yen."""
    billed(ledger, [100, 100], INTEREST)
    pay(ledger, "P", "2024-04-07", 11000)
    next_bill(ledger, "2024-04-15", 1300)
    assert late(ledger) == [("0215", 54)]
    return ledger


def test_money_goes_to_the_earliest_deadline_and_the_rest_is_credit(ledger):
    billed(ledger, [30, 20])
    pay(ledger, "P1", "2024-03-16", 4500)
    assert [bill.open for bill in ledger.statement("001").bills] == [0, 2500]
    pay(ledger, "P2", "2024-03-17", 3000)
    assert ledger.statement("001").credit == 500


def test_each_late_part_bears_interest_for_its_own_days(ledger):
    billed(ledger, [100], INTEREST)
    pay(ledger, "P1", "2024-03-18", 2200)
    pay(ledger, "P2", "2024-03-28", 3300)  # 3,000 × 10 × 0.0274% = 8.22
    pay(ledger, "P3", "2024-04-07", 5500)  # 5,000 × 20 × 0.0274% = 27.4
    next_bill(ledger, "2024-04-07", 1100)
    assert late(ledger) == [("0215", 8 + 27)]


def test_the_late_price_is_charged_once_however_many_parts_are_late(ledger):
    billed(ledger, [100], LATE_PRICE)
    pay(ledger, "P1", "2024-03-07", 5000)
    next_bill(ledger, "2024-03-15", 1200)
    pay(ledger, "P2", "2024-03-20", 6000)
    next_bill(ledger, "2024-04-15", 1300)
    assert late(ledger) == [("0215", 330)]


@pytest.mark.parametrize("terms", [INTEREST, LATE_PRICE])
def test_the_retailers_own_delay_and_a_write_off_bear_nothing(ledger, terms):
    billed(ledger, [100], terms)
    pay(ledger, "D", "2024-04-07", 6000, method="debit_delayed")
    money(ledger, "write_offs", "written_off_on", "2024-04-08", amount=5000)
    next_bill(ledger, "2024-04-15", 1200)
    assert late(ledger) == []


def test_a_payment_recorded_after_its_bill_went_out_goes_with_the_next(ledger):
    billed(ledger, [100, 100, 100], INTEREST)
    pay(ledger, "P", "2024-04-07", 11000)
    assert ledger.bill(FOREVER).late_charges == 0
    next_bill(ledger, "2024-05-15", 1400)
    assert late(ledger) == [("0215", 54)]
    assert ledger.statement("001").late_charges[0].issued_with == "001-20240515"


def test_after_supply_has_ended_it_is_issued_at_once(ledger):
    billed(ledger, [], INTEREST)
    next_bill(ledger, "2024-02-15", 1100, kind="closing")
    pay(ledger, "P", "2024-04-07", 11000)
    assert [ledger.bill(FOREVER).late_charge_total for _ in range(2)] == [54, 0]
    read(ledger, "2024-06-01", 1100, kind="opening")
    pay(ledger, "earlier", "2024-03-01", 11000)
    settled(ledger)
    assert late(ledger) == [("0215", 54), ("0215", -54)]


def test_it_follows_a_corrected_payment(charged):
    for day, change in (("2024-03-28", 27 - 54), ("2024-04-12", 68 - 27), ("2024-03-18", -68)):
        pay(charged, "P", day, 11000)
        settled(charged)
        assert late(charged)[-1] == ("0215", change)


def test_it_follows_a_lowered_bill(charged):
    read(charged, "2024-01-15", 1055)  # 5,500 yen: 5,000 × 20 × 0.0274% = 27.4
    assert settled(charged) == [-5500]
    assert late(charged) == [("0215", 54), ("0215", -27)]


def test_a_raised_bill_is_not_late_for_what_was_never_asked(charged):
    read(charged, "2024-01-15", 900)
    assert settled(charged) == [10000]
    assert late(charged) == [("0215", 54)]


def test_it_follows_a_corrected_rate(charged):
    publish(charged, INTEREST.replace("0.000274", "0.0001"), **CORRECT)
    settled(charged)
    assert late(charged) == [("0215", 54), ("0215", 20 - 54)]


def test_it_goes_with_a_returned_payment_and_comes_back_with_it(charged):
    money(charged, "returns", "returned_on", "2024-04-20")
    settled(charged)
    assert charged.statement("001").balance == 33000
    charged.retract(position_of(charged, returned_on="2024-04-20"), reason="the bank's mistake")
    next_bill(charged, "2024-05-15", 1400)
    assert late(charged) == [("0215", 54), ("0215", -54), ("0215", 54)]


def test_money_that_a_settlement_frees_is_assessed_on_the_next_bill_it_pays(ledger):
    billed(ledger, [100, 100, 100], INTEREST)
    pay(ledger, "P", "2024-04-25", 11000)
    next_bill(ledger, "2024-05-15", 1400)
    subsidy = {"series": "subsidy", "from": "2024-02", "to": "2024-02", "value": 55}
    ledger.record("indices", [subsidy])
    assert settled(ledger) == [-5500]
    next_bill(ledger, "2024-06-15", 1500)
    # 38 days on 10,000, then on 5,000. The other 5,000 pay March's bill 10 days late.
    assert late(ledger) == [("0215", 104), ("0215", 52 - 104), ("0315", 13)]


def test_a_bill_put_in_between_moves_no_late_charge(ledger):
    billed(ledger, [], INTEREST)
    next_bill(ledger, "2024-03-15", 1200)
    pay(ledger, "P", "2024-04-25", 11000)
    next_bill(ledger, "2024-05-15", 1400)
    read(ledger, "2024-02-15", 1100)
    settled(ledger)
    ledger.bill(FOREVER)
    settled(ledger)
    assert late(ledger) == [("0315", 27)]  # the new bill is due later, and takes none of the money


def test_a_refund_is_judged_by_the_credit_on_its_day(ledger):
    billed(ledger, [30, 20])
    pay(ledger, "paid", "2024-02-20", 4500)
    with pytest.raises(Refused, match="credit is 500 yen"):
        money(ledger, "refunds", "refunded_on", "2024-03-01", amount=501)
    money(ledger, "refunds", "refunded_on", "2024-03-01", amount=500)
    with pytest.raises(Refused, match="credit is 0 yen"):
        money(ledger, "refunds", "refunded_on", "2024-02-25", amount=1, reference="again")
    assert ledger.statement("001").balance == 3000


def test_a_write_off_is_judged_by_the_debt_on_its_day(ledger):
    billed(ledger, [30])
    pay(ledger, "recovered", "2024-12-01", 1000)
    with pytest.raises(Refused, match="debt is 4,000 yen"):
        money(ledger, "write_offs", "written_off_on", "2024-10-01", amount=4001)
    money(ledger, "write_offs", "written_off_on", "2024-10-01", amount=4000)
    found = ledger.statement("001")
    assert (found.balance, found.written_off) == (0, 3000)


def test_a_return_needs_an_earlier_payment(ledger):
    billed(ledger, [30])
    with pytest.raises(Refused, match="no payment with this reference"):
        money(ledger, "returns", "returned_on", "2024-03-01")
    pay(ledger, "P", "2024-03-02", 4000)
    with pytest.raises(Refused, match="made later"):
        money(ledger, "returns", "returned_on", "2024-03-01")
