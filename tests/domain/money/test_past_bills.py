"""The old system's bills are settled by the one mechanism. Figures: tests.support.customer."""

import pytest

from ledger import Refused
from tests.support.customer import EARLY, ORDERS, WAIVE, Customer, day

DRYER = (
    EARLY
    + """
[facts]
dryer = { type = "yes_no" }

[[discount]]
id = "dryer"
percent = 5
conditions = [{ fact = "dryer", is = "yes", loss = "retroactive" }]
"""
)
UPLIFT = DRYER + 'uplift = { percent = 3, base = "without_tax" }\n'


def taken_over(ledger, totals, tariff=EARLY, unpaid=0, **confirmation):
    """February and March were billed by the old system, for 100 m³ each."""
    customer = Customer(ledger, tariff)
    if tariff != EARLY:
        customer.record("discounts", accepted_on=day("01-10"), discount="dryer")
    for serial, (end, total) in enumerate(zip(("02-10", "03-10"), totals, strict=True), 1):
        customer.read(end, 100 * serial)
        past = {"period_end": day(end), "total": total, "number": f"OLD-{serial}"}
        customer.record("past_bills", **past, unpaid=unpaid * (serial == 2))
    ledger.confirm_takeover(reason="checked", **confirmation)
    return customer


def lose_the_dryer(customer):
    customer.record("facts", fact="dryer", value="no", since=day("01-20"), learned_on=day("04-01"))


def test_a_lost_discount_costs_exactly_the_discount_whatever_allowance_was_given(ledger):
    customer = taken_over(ledger, [10_450, 10_000], DRYER)
    customer.run("03-20")
    assert customer.balance == 0
    lose_the_dryer(customer)
    customer.run("04-02")
    (notice,) = customer.statement.settlements
    assert [(x.past_bill, x.amount) for x in notice.lines] == [("OLD-1", 550), ("OLD-2", 550)]
    assert customer.booked("gas_sales") == -1_000


def test_the_uplift_reaches_past_bills_too(ledger):
    customer = taken_over(ledger, [10_450, 10_450], UPLIFT)
    customer.month("04-10", 300)
    lose_the_dryer(customer)
    customer.record("facts", fact="dryer", value="no", since=day("01-20"), learned_on=day("04-11"))
    run = customer.settle("04-14")
    assert (run.uplift, run.total) == (990, 3 * 550 + 990)  # 30,000 × 3%, with its tax
    customer.retract(fact="dryer")
    customer.run("04-15")
    assert customer.balance == 10_450


def test_a_difference_is_settled_only_on_request(ledger):
    customer = taken_over(ledger, [11_000, 11_110], settle_differences=True)
    customer.run("03-20")
    (notice,) = customer.statement.settlements
    assert [(x.amount, x.causes) for x in notice.lines] == [(-110, ("past_bill_differed",))]


def test_a_misreading_lowers_what_is_unpaid_and_the_rest_is_credit(ledger):
    customer = taken_over(ledger, [11_000, 11_000], unpaid=3_000)
    customer.read("03-10", 150)
    customer.run("03-20")
    assert (customer.balance, customer.statement.past_bills[1].open) == (-2_000, 0)
    assert customer.booked("takeover_clearing") == -3_000


def test_a_past_bill_that_was_written_off_never_becomes_credit(ledger):
    customer = taken_over(ledger, [11_000, 11_000], unpaid=11_000)
    customer.write_off("09-01", 11_000)
    customer.read("03-10", 150)
    customer.run("10-01")
    assert (customer.balance, customer.written_off) == (0, 6_000)


def test_a_waiver_on_a_past_bill_lapses_before_anything_is_given_back(ledger):
    customer = taken_over(ledger, [11_000, 11_000])
    customer.read("03-10", 220)
    assert customer.settle("03-20", **WAIVE).waived == 2_000
    customer.read("03-10", 190)
    customer.run("03-21")
    assert customer.balance == -1_000


def test_what_was_taken_over_bears_no_late_charge_and_is_paid_first(ledger):
    customer = taken_over(ledger, [11_000, 11_000], unpaid=11_000)
    customer.record("opening_balances", reference="old", as_of=day("03-10"), amount=500)
    customer.month("04-10", 300)
    customer.pay("05-09", 11_500)
    customer.month("05-10", 400)
    assert customer.late == []
    assert [x.document for x in customer.statement.open_items] == ["7-20250410", "7-20250510"]


def test_settle_waits_for_a_past_bill_that_can_be_priced_and_is_not_confirmed(ledger):
    customer = Customer(ledger, dial=None)
    customer.record("past_bills", period_end=day("02-10"), total=11_000, usage=100)
    customer.read("02-10", 100)
    customer.month("03-10", 200)
    customer.run("03-10")  # without its first reading it holds nothing up
    customer.read("01-10", 0)
    assert [each.account for each in customer.settle("03-11").held] == ["7"]
    ledger.confirm_takeover("7", reason="history came later")
    customer.run("03-12")
    assert customer.balance == 11_000


def test_an_estimate_repeats_the_last_past_bill(ledger):
    customer = Customer(ledger, dial=None)
    customer.record("past_bills", period_end=day("02-10"), total=5_000, usage=40)
    customer.read("02-10", 100)
    assert customer.month("03-10", kind="estimated").total == 5_000


def test_a_past_bill_cannot_follow_one_of_ours(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    with pytest.raises(Refused, match="past bills come before"):
        customer.record("past_bills", period_end=day("03-10"), total=11_000)


@pytest.mark.parametrize(("total", "asked"), [(11_000, 22_000), (10_000, 21_000), (12_000, 0)])
def test_an_unconfirmed_past_bill_stops_a_debit_only_if_it_is_too_high(ledger, total, asked):
    """Our price for February, as for March, is 11,000 yen."""
    customer = Customer(ledger)
    customer.allow_debits()
    customer.read("02-10", 100)
    customer.record("past_bills", period_end="2025-02-10", total=total, unpaid=total)
    customer.month("03-10", 200)
    assert customer.debit("03-26") == asked


def test_a_charge_that_no_bill_can_bear_is_warned_of(ledger):
    customer = Customer(ledger, dial=None)
    customer.read("02-10", 100, kind="closing")
    customer.record("past_bills", period_end="2025-02-10", total=11_000)
    (warning,) = customer.charge("removal", "03-01", 330).warnings
    assert "opening balance" in str(warning)


def test_confirming_a_corrected_total_accepts_no_news_that_waits_to_be_settled(ledger):
    """February is 11,000 yen, and 12,000 once it turns out to have been 110 m³."""
    customer = Customer(ledger)
    customer.read("02-10", 100)
    customer.record("past_bills", period_end="2025-02-10", total=11_000)
    ledger.confirm_takeover("7", reason="checked")
    customer.read("02-10", 110)
    customer.record("past_bills", period_end="2025-02-10", total=11_300)
    ledger.confirm_takeover("7", reason="checked again")
    customer.settle("03-01")
    assert customer.balance == 1_000


@pytest.mark.parametrize("order", ORDERS)
def test_a_fall_that_passes_late_money_to_the_final_bill_brings_its_late_price(ledger, order):
    """February falls by 4,000 yen, so that much of April's payment is for March, and late."""
    customer = Customer(ledger)
    customer.read("02-10", 100)
    customer.record("past_bills", period_end="2025-02-10", total=11_000, unpaid=11_000)
    ledger.confirm_takeover("7", reason="checked")
    customer.month("03-12", 200, kind="closing")
    customer.pay("04-20", 11_000)
    customer.read("01-10", 40)
    customer.run("05-01", order)
    assert customer.balance == 11_000 - 4_000 + 330
