"""Nothing is collected that is known to be wrong, or from someone who no longer owes it."""

import pytest

from tests.support.customer import ORDERS, Customer, day
from tests.support.debits import Bank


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


def test_a_debit_pays_all_that_it_asked_for_before_it_recovers_a_write_off(customer, tmp_path):
    customer.month("02-10", 100)
    customer.write_off("03-01", 4_000)
    customer.month("03-10", 200)
    bank = Bank(customer.ledger, tmp_path)
    bank.collect(day("03-26"))
    assert bank.run.total == 7_000 + 11_000
    assert (customer.balance, customer.written_off) == (0, 4_000)


@pytest.mark.parametrize("erased", [False, True])
def test_a_reminder_that_leaves_out_a_former_holders_debt_verifies(customer, erased):
    customer.month("02-10", 100, kind="closing")
    customer.record("contracts", accepted_on=day("04-10"), tariff="flat", name="架空 次郎")
    customer.read("04-10", 100, kind="opening")
    customer.month("05-10", 150, kind="closing")
    (reminder,) = customer.ledger.remind(on=day("08-01")).reminders
    assert (reminder.documents, reminder.amount) == (("7-20250510",), 6_000)
    if erased:
        customer.ledger.forget("7", reason="asked for")
    assert customer.ledger.verify().findings == []
