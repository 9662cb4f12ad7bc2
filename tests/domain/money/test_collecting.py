"""Nothing is collected that is known to be wrong, or from someone who no longer owes it."""

import pytest

from tests.support.customer import ORDERS, Customer, day


@pytest.fixture
def customer(ledger):
    customer = Customer(ledger)
    customer.allow_debits()
    return customer


def test_a_bill_that_is_known_to_be_too_high_is_not_debited(customer):
    customer.month("02-10", 1000)
    customer.read("02-10", 100)
    assert customer.debit("02-27") == 0
    customer.settle("02-20")
    assert customer.debit("02-27") == 11_000


def test_a_bill_that_is_known_to_be_too_low_is(customer):
    customer.month("02-10", 100)
    customer.read("02-10", 120)
    assert customer.debit("02-27") == 11_000


def test_a_late_charge_that_is_about_to_be_taken_back_is_not_debited(customer):
    customer.month("02-10", 100)
    customer.pay("03-14", 11_000, "P")
    customer.month("04-10", 200)
    customer.pay("03-04", 11_000, "P")
    assert customer.debit("04-28") == 0


@pytest.mark.parametrize("order", ORDERS)
def test_a_period_is_not_debited_together_with_its_replacement(customer, order):
    customer.month("02-10", 100)
    customer.move("02-10", "02-11", 100)
    for each in order:
        getattr(customer, each)("02-14")
        assert customer.debit("02-27") <= 11_000
    assert customer.debit("02-27") == 11_000


def test_an_extended_bill_is_not_debited_before_its_new_day(customer):
    customer.month("02-10", 100)
    customer.extend("02-10", "04-15")
    assert [customer.debit(on) for on in ("02-27", "04-15")] == [0, 11_000]


@pytest.mark.parametrize(("name", "asked"), [("別人 花子", 0), ("架空　太郎", 11_000)])
def test_the_next_tenants_gas_is_not_taken_from_the_last_ones_bank(customer, name, asked):
    customer.month("02-10", 100, kind="closing")
    customer.pay("02-14", 11_000)
    customer.record("contracts", accepted_on=day("04-10"), tariff="flat", name=name)
    customer.read("04-10", 100, kind="opening")
    customer.month("05-10", 200)
    assert customer.debit("05-27") == asked


def test_a_fall_below_an_open_debit_is_warned_of(customer, tmp_path):
    customer.month("02-10", 1000)
    customer.ledger.request_debits(day("02-27"), tmp_path / "request.txt")
    customer.read("02-10", 100)
    assert [each.code for each in customer.settle("02-20").warnings] == ["below_open_debit"]
