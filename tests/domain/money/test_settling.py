"""Plain `settle` finds every change, and believes no slip. Figures: tests.support.customer."""

import pytest

from ledger import Refused
from tests.support.customer import EARLY, ORDERS, Customer, day
from tests.support.forging import append, verified
from tests.support.households import publish
from tests.support.ledgers import CORRECT


@pytest.mark.parametrize("order", ORDERS)
def test_a_new_reading_trues_up_an_estimate_after_a_wrong_one_was_retracted(ledger, order):
    customer = Customer(ledger)
    customer.read("02-10", 100)
    customer.read("03-10", kind="estimated")
    customer.month("04-10", 700)
    customer.retract(date=day("04-10"))
    customer.settle("04-11")
    customer.read("04-12", 130)
    customer.run("04-14", order)
    assert customer.balance == 11_000 + 2 * (1_000 + 1_500)


def two_meters(customer, on, first, second):
    rows = [
        {"account": "7", "date": day(on), "meter": meter}
        | ({"kind": "estimated"} if dial is None else {"reading": dial})
        for meter, dial in (("A", first), ("B", second))
    ]
    customer.ledger.record("readings", rows, **CORRECT)


def test_one_estimated_meter_makes_the_period_an_estimate(ledger):
    customer = Customer(ledger, meter="A")
    customer.read("01-20", 0, kind="installed", meter="B")
    two_meters(customer, "02-10", 60, 30)
    two_meters(customer, "03-10", 100, None)
    assert customer.bill("03-10").total == 2 * (2_000 + 9_000)


def test_an_unnamed_meter_does_not_hide_the_estimate_of_a_named_one(ledger):
    customer = Customer(ledger)
    customer.read("01-20", 0, kind="installed", meter="B")
    for on, dial, second in (("02-10", 60, {"reading": 30}), ("03-10", 100, {"kind": "estimated"})):
        row = {"account": "7", "date": day(on)}
        ledger.record("readings", [row | {"reading": dial}, row | {"meter": "B"} | second])
    assert customer.bill("03-10").total == 2 * (2_000 + 9_000)


def test_a_true_up_of_several_meters_marks_the_account(ledger):
    customer = Customer(ledger, dial=None)
    for on, first, second in (("01-10", 0, 0), ("02-10", 60, 30), ("03-10", 70, None)):
        two_meters(customer, on, first, second)
    customer.bill("03-10")
    two_meters(customer, "04-10", 75, 35)  # 20 m³ in two months, where one was taken for 90
    assert customer.settle("04-10").total == -8_000


def test_a_rerating_with_the_same_total_moves_the_reports_and_sends_no_notice(ledger):
    customer = Customer(ledger, EARLY.replace("unit = 100", "unit = 85"))
    customer.month("02-10", 100)
    publish(ledger, EARLY, **CORRECT)
    ledger.record(
        "indices", [{"series": "subsidy", "from": "2025-02", "to": "2025-02", "value": 15}]
    )
    assert customer.settle("03-03").settlements == 0
    assert sum(row["amount"] for row in ledger.report("subsidy")) == 100 * 15
    assert (customer.statement.settlements, customer.balance) == ([], 9_500)
    customer.run("03-04")


def test_a_slip_is_not_billed_as_a_turn_of_the_dial_until_the_account_is_named(ledger):
    customer = Customer(ledger, dial=2000, digits=4)
    customer.read("02-10", 1997, digits=4)
    assert customer.bill("02-10").held[0].needs[0].code == "implausible_rollover"
    assert customer.bill("02-10", accounts="7").total == 1_000 + 999_700


def test_a_slip_is_not_settled_as_one_either(ledger):
    customer = Customer(ledger, dial=2000, digits=4)
    customer.month("02-10", 2100, digits=4)
    customer.read("02-10", 1997, digits=4)
    for options in ({}, {"all_accounts": True}):
        assert customer.settle("02-14", **options).held[0].needs[0].code == "implausible_rollover"
    assert customer.settle("02-14", accounts="7").total == 999_700 - 10_000
    customer.run("02-17")


def test_an_ordinary_rollover_is_billed(ledger):
    customer = Customer(ledger, dial=9950, digits=4)
    assert customer.month("02-10", 50, digits=4).total == 11_000


def test_a_payment_cannot_take_the_reference_of_one_that_came_back(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.pay("02-20", 11_000, "P")
    customer.record("returns", reference="P", returned_on=day("02-27"))
    with pytest.raises(Refused, match="came back on 2025-02-27"):
        customer.pay("03-04", 11_000, "P")


def test_each_correction_of_a_returned_payment_reaches_statement_and_journal(ledger):
    customer = Customer(ledger)
    customer.month("02-10", 100)
    customer.pay("02-20", 11_000, "P")
    customer.record("returns", reference="P", returned_on=day("03-03"))
    assert "does not count" in str(customer.pay("02-20", 10_000, "P").warnings[0])
    customer.record("returns", reference="P", returned_on=day("04-01"))
    moved = [(f"{x.day:%m-%d}", x.amount, x.correction) for x in customer.statement.movements[1:]]
    assert moved == [
        ("02-20", -11_000, False),
        ("02-20", 11_000, True),
        ("02-20", -10_000, True),
        ("03-03", 11_000, False),
        ("03-03", -11_000, True),
        ("03-03", 10_000, True),
        ("03-03", -10_000, True),
        ("04-01", 10_000, True),
    ]
    months = {x["month"]: x["closing"] for x in ledger.report("receivables")}
    assert months == {"2025-02": 1_000, "2025-03": 1_000, "2025-04": 11_000}


@pytest.mark.parametrize("amount", [-7_000, 330])
def test_verify_finds_a_late_charge_that_rests_on_nothing(ledger, db, amount):
    Customer(ledger).month("02-10", 100)
    late = {"late_charge": "7-L1", "bill": "7-20250210", "kind": "interest", "amount": amount}
    late |= {"tax": 0, "payments": [], "issued_on": "2025-02-10", "due_on": "2025-04-01"}
    position = append(db, "LateChargeIssued", "account/7", 2, late)
    assert verified(db).first_bad_position == position
