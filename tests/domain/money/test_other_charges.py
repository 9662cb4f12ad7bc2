"""Charges other than gas, and discounts that stack. Figures: tests.support.customer."""

import pytest

from tests.simulation.plans import DISCOUNTS
from tests.support.customer import EARLY, INTEREST, ORDERS, Customer, day


def other_charges(customer):
    return [each.other_charges for each in customer.statement.bills]


def test_a_charge_joins_the_period_that_holds_its_day(ledger):
    customer = Customer(ledger)
    customer.charge("once", "02-11", 3_300)
    customer.charge("lease", "02-10", 220, until=day("03-31"))
    for serial, month in enumerate(("02", "03", "04"), 1):
        customer.month(f"{month}-10", 100 * serial)
    assert other_charges(customer) == [220, 3_520, 0]


def test_tax_is_rounded_once_on_all_that_bears_it(ledger):
    customer = Customer(ledger)
    customer.charge("a", "02-01", 105)
    customer.charge("b", "02-01", 105)
    customer.charge("deposit", "02-01", 5_000, tax="outside")
    customer.month("02-10", 100)
    (bill,) = customer.statement.bills
    assert (bill.total, bill.tax) == (16_210, 1_019)  # 11,210 ÷ 11; apart they would bear 1,018


def test_a_late_corrected_or_retracted_charge_is_settled(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    for amount, difference in ((550, 550), (330, -220)):
        customer.charge("late", "02-01", amount)
        assert customer.settle("02-14").total == difference
    customer.retract(reference="late")
    customer.run("02-17")
    assert (customer.balance, customer.booked("other_sales")) == (11_000, 0)


def test_a_corrected_tax_class_moves_the_tax_alone(ledger):
    customer = Customer(ledger)
    customer.charge("deposit", "02-01", 1_100)
    customer.month("02-10", 100)
    customer.charge("deposit", "02-01", 1_100, tax="outside")
    customer.run("02-14")
    assert (customer.balance, sum(row["tax"] for row in ledger.report("tax"))) == (12_100, 1_000)


def test_after_supply_has_ended_a_charge_joins_the_last_period(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100, kind="closing")
    customer.charge("removal", "03-20", 4_400)
    assert customer.settle("03-21").total == 4_400
    customer.read("03-15", 100, kind="opening")  # so it belongs to the next supply after all
    customer.run("03-24")
    assert customer.balance == 11_000


@pytest.mark.parametrize("order", ORDERS)
def test_a_charge_moves_with_a_reading_day_and_is_billed_once(ledger, order):
    customer = Customer(ledger)
    customer.charge("once", "02-10", 3_300)
    customer.month("02-10", 100)
    customer.month("03-10", 200)
    customer.move("02-10", "02-09", 100)
    customer.run("03-14", order)
    assert customer.balance == 22_000 + 3_300


def test_a_credit_above_the_bill_pays_the_next(ledger):
    customer = Customer(ledger)
    customer.charge("apology", "02-01", -15_000)
    customer.month("02-10", 100)
    assert customer.balance == -4_000
    customer.month("03-10", 200)
    assert [each.open for each in customer.statement.bills] == [0, 7_000]
    customer.retract(reference="apology")
    customer.run("03-14")
    assert customer.balance == 22_000


def test_a_bill_below_zero_is_settled_like_any_other(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.charge("apology", "02-01", -15_000)
    assert (customer.settle("02-14").total, customer.balance) == (-15_000, -4_000)


@pytest.mark.parametrize(
    ("terms", "late"), [(EARLY, 330), (INTEREST, 27)], ids=["price", "interest"]
)
def test_a_late_charge_is_on_the_gas_alone(ledger, terms, late):
    customer = Customer(ledger, terms)
    customer.charge("repair", "02-01", 22_000)
    customer.month("02-10", 100, kind="closing")
    customer.pay("03-22", 33_000)
    customer.run("03-24")
    assert customer.late == [late]


def test_each_stacked_discount_is_lost_and_settled_on_its_own_conditions(ledger):
    customer = Customer(ledger, EARLY + DISCOUNTS)
    for discount in ("dryer", "power", "paperless"):
        customer.record("discounts", accepted_on=day("01-10"), discount=discount)
    customer.charge("lease", "01-20", 1_000, until=day("12-31"))
    for serial, month in enumerate(("02", "03", "04"), 1):
        assert customer.month(f"{month}-10", 100 * serial).total == 12_000 - 550 - 220 - 55
    for fact, since, amounts in (("power", "03-01", [220] * 2), ("dryer", "04-01", [550])):
        customer.record("facts", fact=fact, value="no", since=day(since), learned_on=day("04-20"))
        (settled,) = customer.settle("04-21").details
        assert [(x.amount, x.causes) for x in settled.lines] == [
            (each, ("discount_lost",)) for each in amounts
        ]
        assert all(fact in each.cause for each in settled.lines)
    assert customer.month("05-10", 400).total == 12_000 - 55
    customer.run("05-12")
