"""No money goes out that did not come in. See tests.support.customer for the figures."""

import pytest

from ledger import Refused
from tests.support.customer import ORDERS, WAIVE, Customer, day


@pytest.fixture
def written_off(ledger):
    """February's bill was never paid, and was given up in September."""
    customer = Customer(ledger)
    customer.month("02-10", 100, kind="closing")
    customer.write_off("09-01", 11_000)
    return customer


def test_a_fall_takes_a_write_off_back_and_is_no_credit(written_off):
    written_off.read("02-10", 60, kind="closing")
    written_off.run("10-01")
    assert (written_off.balance, written_off.written_off) == (0, 7_000)
    assert written_off.booked("receivables") == 0
    with pytest.raises(Refused, match="credit is 0 yen"):
        written_off.refund("10-02", 1)


def test_only_the_money_that_was_paid_comes_back(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100, kind="closing")
    customer.pay("02-14", 5_000)
    customer.write_off("09-01", 6_000)
    customer.read("02-10", 30, kind="closing")
    customer.run("10-01")
    assert (customer.balance, customer.written_off) == (-1_000, 0)


@pytest.mark.parametrize(("amount", "balance", "left"), [(4_000, 0, 7_000), (11_500, -500, 0)])
def test_a_later_payment_is_a_recovery(written_off, amount, balance, left):
    written_off.pay("10-01", amount)
    written_off.run("10-02")
    assert (written_off.balance, written_off.written_off, written_off.late) == (balance, left, [])
    assert written_off.booked("receivables") == balance
    assert written_off.booked("bad_debts_recovered") < 0


def test_a_recovery_that_is_returned_leaves_the_debt_written_off(written_off):
    written_off.pay("10-01", 4_000, "P")
    written_off.record("returns", reference="P", returned_on=day("10-03"))
    assert (written_off.balance, written_off.written_off) == (0, 11_000)
    assert written_off.booked("bad_debts_recovered") == 0


def test_a_write_off_that_lapsed_pays_no_later_bill(written_off):
    written_off.read("02-10", 60, kind="closing")
    written_off.run("10-01")
    written_off.read("10-10", 60, kind="opening")
    written_off.month("11-10", 160)
    assert (written_off.balance, written_off.written_off) == (11_000, 7_000)
    written_off.pay("11-14", 11_000)
    assert (written_off.balance, written_off.written_off) == (0, 7_000)


@pytest.mark.parametrize("order", ORDERS)
def test_a_write_off_stays_with_its_days_when_they_are_billed_anew(written_off, order):
    written_off.move("02-10", "02-11", 100, kind="closing")
    written_off.run("10-01", order)
    assert (written_off.balance, written_off.written_off) == (0, 11_000)


@pytest.fixture
def back_again(written_off):
    """The customer has come back, and has paid November's bill."""
    written_off.read("10-10", 100, kind="opening")
    written_off.month("11-10", 200)
    written_off.pay("11-14", 11_000)
    return written_off


@pytest.mark.parametrize("order", ORDERS)
def test_the_money_for_a_replaced_bill_stays_with_its_days(back_again, order):
    back_again.move("11-10", "11-11", 200)
    for run, on in zip(order, ("11-20", "11-21"), strict=True):
        getattr(back_again, run)(on)
    assert (back_again.balance, back_again.written_off) == (0, 11_000)


def test_a_settlement_that_comes_to_nothing_moves_no_write_off(back_again):
    back_again.month("12-10", 300)
    back_again.pay("12-12", 11_000)
    back_again.read("11-10", 180)
    back_again.run("12-15")
    assert (back_again.balance, back_again.written_off) == (0, 11_000)


@pytest.mark.parametrize(
    ("read_on", "balance", "left"), [("12-10", 8_000, 11_000), ("12-15", 11_000, 8_000)]
)
def test_only_what_is_spare_on_a_falls_day_of_issue_takes_a_write_off_back(
    back_again, read_on, balance, left
):
    back_again.read("11-10", 170)
    back_again.settle("12-12")
    back_again.month(read_on, 270)
    assert (back_again.balance, back_again.written_off) == (balance, left)
    assert back_again.booked("receivables") == balance


def test_a_rise_beyond_the_write_off_is_owed(written_off):
    written_off.read("02-10", 120, kind="closing")
    written_off.run("10-01")
    assert (written_off.balance, written_off.written_off) == (2_000, 11_000)


def test_a_retracted_write_off_leaves_nothing_in_the_books(written_off):
    written_off.pay("10-01", 4_000)
    written_off.retract(reference="bad")
    assert (written_off.balance, written_off.written_off) == (7_000, 0)
    assert written_off.booked("bad_debts") == written_off.booked("bad_debts_recovered") == 0


def test_a_refund_cannot_use_later_money(ledger):
    customer = Customer(ledger)
    customer.punctual_months()
    customer.month("07-10", 600)
    with pytest.raises(Refused, match="credit is 0 yen"):
        customer.refund("02-03", 44_000)


def test_a_write_off_cannot_use_later_bills(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.month("03-10", 200)
    with pytest.raises(Refused, match="debt is 11,000 yen"):
        customer.write_off("03-09", 11_001)


@pytest.fixture
def waived(ledger):
    """February's bill was paid, and proved 4,000 yen short, which was waived."""
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.pay("02-14", 11_000)
    customer.read("02-10", 140)
    assert customer.settle("02-17", **WAIVE).waived == 4_000
    return customer


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize(("dial", "balance"), [(140, 0), (120, 0), (90, -1_000), (145, 500)])
def test_a_waiver_follows_its_days_and_is_never_credit(waived, order, dial, balance):
    waived.move("02-10", "02-12", dial)
    waived.run("02-25", order)
    assert waived.balance == waived.booked("receivables") == balance


@pytest.mark.parametrize("order", ORDERS)
def test_a_waiver_follows_its_days_twice(waived, order):
    for wrong, right in (("02-10", "02-12"), ("02-12", "02-09"), ("02-09", "02-10")):
        waived.move(wrong, right, 140)
        waived.run("02-25", order)
        assert waived.balance == 0


@pytest.mark.parametrize("order", ORDERS)
def test_a_waiver_follows_its_days_into_a_longer_period(waived, order):
    waived.month("03-10", 240)
    waived.pay("03-14", 11_000)
    waived.retract(date=day("02-10"))
    waived.run("03-17", order)
    # 59 days: 1,966 + 24,000, where 22,000 were paid and 4,000 waived.
    assert waived.balance == 0


@pytest.mark.parametrize("order", ORDERS)
def test_a_waiver_follows_its_days_into_two_shorter_periods(waived, order):
    waived.read("01-25", 70)
    waived.run("02-25", order)
    # 15 and 16 days: 500 + 7,000 and 533 + 7,000, which is 33 yen more than was waived for.
    assert waived.balance == 33


@pytest.mark.parametrize("order", ORDERS)
def test_a_waiver_waits_for_days_that_are_billed_again_later(waived, order):
    waived.retract(date=day("02-10"))
    waived.run("02-18", order)
    assert waived.balance == -11_000
    waived.read("02-11", 140)
    waived.run("02-25", order)
    assert waived.balance == 0


def test_a_waiver_leaves_the_tax_at_the_rate_that_was_invoiced(ledger):
    customer = Customer(ledger, dial=None)
    customer.read("2019-09-30", 0)
    customer.month("2019-10-30", 98)  # 10,800 yen at 8%
    customer.move("2019-09-30", "2019-10-01", 0)
    customer.read("2019-10-30", 100)  # 11,000 yen at 10%
    assert customer.settle("2019-11-05", **WAIVE).waived == 200
    taxes = [(str(x["tax_rate"]), x["tax"]) for x in ledger.report("tax") if x["tax"]]
    assert taxes == [("0.08", 800)]


def test_a_fall_cannot_be_refunded_before_it_is_issued(ledger):
    customer = Customer(ledger)
    customer.punctual_months(1)
    customer.read("02-10", 70)
    customer.settle("04-01")
    with pytest.raises(Refused, match="credit is 0 yen"):
        customer.refund("03-31", 3000)
    customer.refund("04-01", 3000)
    assert customer.balance == 0


def test_a_fall_that_a_rise_offsets_is_no_credit_on_any_day(ledger):
    customer = Customer(ledger)
    customer.punctual_months(2)
    customer.read("02-10", 70)
    customer.settle("04-20")
    for on in ("04-10", "04-20"):
        with pytest.raises(Refused, match="credit is 0 yen"):
            customer.refund(on, 3000)
