"""Which money pays which document, and by when. See tests.support.customer for the figures."""

from datetime import date, timedelta

import pytest

from ledger import LedgerError, Refused
from tests.support.customer import EARLY, INTEREST, ORDERS, Customer, day
from tests.support.households import publish
from tests.support.ledgers import CORRECT

TEN_DAYS = "least_days_after_issue = 10\n"


def paid(customer):
    return [(x.reference[-5:], x.document[-4:], x.amount) for x in customer.statement.paid]


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("terms", [EARLY, INTEREST], ids=["late price", "interest"])
def test_a_forgotten_first_period_makes_no_paid_bill_late(ledger, terms, order):
    customer = Customer(ledger, terms)
    customer.punctual_months()
    customer.read("2024-12-10", 0, kind="opening")
    customer.read("07-10", 600)
    customer.run("07-14", order)
    assert (customer.late, customer.balance) == ([], 1_000 + 11_000)
    # Day 50 or day 30 from its issue.
    forgotten = customer.statement.bills[0]
    assert forgotten.due_on == day("09-02" if terms == EARLY else "08-13")
    assert forgotten.early_until is None


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("right", ["03-08", "03-12"])
def test_a_moved_reading_day_brings_no_late_charge_even_for_a_moment(ledger, right, order):
    customer = Customer(ledger)
    customer.punctual_months()
    customer.move("03-10", right, 200)
    customer.read("07-10", 600)
    customer.run("07-14", order)
    assert (customer.late, customer.balance) == ([], 11_000)


def test_a_period_and_its_replacement_are_never_owed_together(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.move("02-10", "02-11", 100)
    customer.bill("02-14")
    assert [(x.document, x.open) for x in customer.statement.open_items] == [("7-20250211", 11_000)]


def test_a_replacement_bill_bears_no_late_charge(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100, kind="closing")
    customer.move("02-10", "02-11", 100, kind="closing")
    customer.run("02-14")
    customer.pay("12-01", 11_000)
    customer.run("12-02")
    assert (customer.late, customer.balance) == ([], 0)


def test_a_settlement_that_is_due_later_takes_no_money_from_a_bill(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.pay("02-14", 11_000)
    customer.read("02-10", 107)
    customer.settle("03-07")  # 700 yen, due on 28 April
    customer.month("03-10", 207)
    customer.pay("04-09", 11_000)
    customer.pay("04-28", 700)
    customer.month("05-10", 307)
    assert customer.late == []
    assert paid(customer)[1:] == [("04-09", "0310", 11_000), ("04-28", "7-S1", 700)]


@pytest.mark.parametrize("column", ["pays", "reference"])
def test_a_payment_goes_to_the_document_that_it_names(ledger, column):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    for serial, month in enumerate(("03", "04"), 2):
        customer.month(f"{month}-10", 100 * serial)
        customer.pay(f"{month}-25", 11_000, **{column: customer.bill_of(f"{month}-10")})
    customer.pay("05-01", 11_000)
    customer.month("05-10", 400)
    assert [(x.bill, x.amount) for x in customer.statement.late_charges] == [("7-20250210", 330)]


def test_what_a_named_document_does_not_need_goes_to_the_earliest_deadline(ledger):
    customer = Customer(ledger)
    for serial, month in enumerate(("02", "03", "04"), 1):
        customer.month(f"{month}-10", 100 * serial)
    customer.pay("04-15", 12_000, pays="7-20250410")
    assert paid(customer) == [("04-15", "0210", 1_000), ("04-15", "0410", 11_000)]


def test_a_payment_for_a_document_that_does_not_exist_is_refused(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    with pytest.raises(Refused, match="no document 7-20250211"):
        customer.pay("02-14", 11_000, pays="7-20250211")


def test_money_for_a_replaced_bill_pays_its_replacement(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.move("02-10", "02-11", 100)
    customer.run("02-14")
    customer.pay("03-12", 11_000, pays="7-20250210")
    assert (paid(customer), customer.balance) == ([("03-12", "0211", 11_000)], 0)


@pytest.mark.parametrize(
    ("terms", "paid_on", "late"),
    [
        (EARLY, "04-21", []),  # 19 April is a Saturday
        (EARLY, "04-22", [330]),
        (INTEREST, "04-21", []),
        (INTEREST, "05-01", [27]),  # ten days from the new date
    ],
)
def test_an_extension_moves_the_deadline(ledger, terms, paid_on, late):
    customer = Customer(ledger, terms)
    customer.month("02-10", 100, kind="closing")
    customer.extend("02-10", "04-19")
    customer.pay(paid_on, 11_000)
    customer.run("05-02")
    assert customer.late == late


def test_an_extension_takes_a_late_charge_back_until_it_is_retracted(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.pay("03-14", 11_000)
    customer.month("04-10", 200)
    customer.extend("02-10", "03-31")
    customer.settle("04-11")
    assert customer.late == [330, -330]
    customer.retract(extended_to=day("03-31"))
    customer.month("05-10", 300)
    assert customer.late == [330, -330, 330]


def test_money_passes_an_extended_bill_by(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.extend("02-10", "06-30")
    customer.month("03-10", 200)
    customer.pay("04-09", 11_000)
    assert paid(customer) == [("04-09", "0310", 11_000)]


def test_it_does_not_for_an_overdue_bill_that_the_customer_had_not_seen(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.extend("02-10", "04-22")
    customer.pay("04-22", 11_000)
    customer.read("03-10", 200)
    customer.month("04-22", 300)
    assert (paid(customer), customer.late) == ([("04-22", "0210", 11_000)], [])


def test_a_rise_that_only_offsets_an_extended_bill_waits_with_it(ledger):
    customer = Customer(ledger, INTEREST)
    customer.month("02-10", 100)
    customer.extend("02-10", "06-30")
    customer.month("03-10", 200)
    customer.pay("03-12", 11_000)
    customer.read("02-10", 90)
    assert customer.settle("03-14").total == 0
    customer.month("04-10", 300)
    customer.pay("05-12", 11_000)
    assert paid(customer)[-1] == ("05-12", "0410", 11_000)


def test_an_extension_never_shortens_the_time(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100, kind="closing")
    assert "moves nothing" in str(customer.extend("02-10", "02-20").warnings[0])
    customer.pay("03-12", 11_000)
    customer.run("03-13")
    assert customer.late == []


@pytest.mark.parametrize(("paid_on", "late"), [("06-16", []), ("06-17", [330])])
def test_a_bill_that_is_issued_late_gives_time_to_pay(ledger, paid_on, late):
    customer = Customer(ledger, EARLY + TEN_DAYS)
    customer.read("02-10", 100, kind="closing")
    customer.bill("06-04")  # 14 June is a Saturday
    customer.pay(paid_on, 11_000)
    customer.run("06-30")
    assert (customer.late, customer.statement.bills[0].due_on) == (late, day("06-16"))


def test_without_that_key_it_is_overdue_on_arrival(ledger):
    customer = Customer(ledger)
    customer.read("02-10", 100)
    assert customer.bill("06-04").overdue_on_arrival == 1
    assert customer.statement.bills[0].due_on == day("04-01")


def test_time_after_issue_that_a_corrected_tariff_gives_counts_too(ledger):
    customer = Customer(ledger)
    customer.read("02-10", 100, kind="closing")
    customer.bill("06-04")
    customer.pay("06-16", 11_000)
    customer.run("06-17")
    publish(ledger, EARLY + TEN_DAYS, **CORRECT)
    customer.run("06-18")
    assert customer.late == [330, -330]


def test_a_late_price_is_reversed_as_one_when_the_terms_were_interest(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100, kind="closing")
    customer.pay("04-11", 11_000)
    customer.bill("04-14")
    publish(ledger, INTEREST, **CORRECT)
    customer.settle("04-15")
    found = [(x.kind, x.amount, x.tax) for x in customer.statement.late_charges]
    # Ten days from the due date that the bill printed.
    assert found == [("late_price", 330, 30), ("late_price", -330, -30), ("interest", 27, 0)]
    assert (customer.booked("gas_sales"), customer.booked("interest_income")) == (-10_000, -27)


def test_the_terms_are_those_of_the_tariff_that_now_prices_the_period(ledger):
    customer = Customer(ledger, INTEREST)
    customer.month("02-10", 100, kind="closing")
    customer.pay("03-22", 11_000)
    customer.bill("03-24")
    publish(ledger, INTEREST.replace('"flat"', '"patient"').replace("days = 30", "days = 45"))
    customer.record("contracts", accepted_on="2021-04-01", tariff="patient")
    customer.run("03-25")
    assert customer.late == [27, -27]


def test_shorter_terms_never_make_a_punctual_payment_late(ledger):
    customer = Customer(ledger)
    customer.punctual_months(2)
    publish(ledger, EARLY.replace("days = 30", "days = 10"), **CORRECT)
    customer.read("04-10", 300)
    customer.run("04-10")
    assert customer.late == []


def test_no_document_is_issued_more_than_a_year_from_today(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.read("02-10", 150)
    customer.read("03-10", 200)
    for run in (customer.settle, customer.bill):
        with pytest.raises(LedgerError, match="year"):
            run("2205-02-20")


def test_no_document_is_issued_before_its_period_ends(ledger):
    customer = Customer(ledger)
    customer.read("02-10", 100)
    assert ledger.bill(day("02-10"), on=day("02-09")).held[0].needs[0].code == "period_not_over"
    customer.bill("02-10")
    customer.read("02-10", 150)
    assert customer.settle("02-09").held[0].needs[0].code == "period_not_over"


def test_a_reading_or_a_payment_in_the_future_is_warned_of(ledger):
    customer, ahead = Customer(ledger), str(date.today() + timedelta(3))  # noqa: DTZ011
    for done in (customer.read(ahead, 100), customer.pay(ahead, 100)):
        assert "date_in_future" in [each.code for each in done.warnings]


def test_an_extension_puts_off_the_rise_that_was_set_against_the_bill(ledger):
    """February falls by 3,000 yen and March rises by as much. The notice asks for nothing."""
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.month("03-10", 200)
    customer.pay("03-11", 11_000, pays=customer.bill_of("03-10"))
    customer.read("02-10", 70)
    customer.settle("03-12")
    customer.extend("02-10", "07-31")
    customer.month("04-10", 300, kind="closing")
    customer.pay("05-12", 11_000)
    customer.pay("07-31", 11_000)
    customer.run("08-01")
    assert (customer.late, customer.balance) == ([], 0)
