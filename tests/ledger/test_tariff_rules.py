"""The rules that need a ledger: refusals, warnings, holds, the uplift and late payment."""

from datetime import date
from pathlib import Path

import pytest

import ledger as package
from ledger import Refused
from tests.support.households import FOREVER, household, publish
from tests.support.tariff_files import publish_without_fuel, record, record_window, shipped_text

HEATING, TAKIKAWA, SUWA = "home-heating", "takikawa-ecohot24", "suwa-seasonal"
OTA, TOYOOKA = "ota-cogeneration", "toyooka-summer-aircon"
GENERAL = {plan: plan.split("-")[0] + "-general" for plan in (TAKIKAWA, SUWA, OTA, TOYOOKA)}
GENERAL[HEATING] = "home-heating-general"


def customer(ledger, plan, usages, first="2021-05"):
    publish_without_fuel(ledger, plan, GENERAL[plan])
    household(ledger, "1", usages, plan, first, **class_of(plan))


def class_of(plan):
    return {"class": "3"} if plan in (SUWA, TOYOOKA) else {}


def apply_for(ledger, plan, on):
    done = record(ledger, "contracts", accepted_on=on, tariff=plan, **class_of(plan))
    assert done.recorded == 1
    return " ".join(each.message for each in done.warnings)


@pytest.mark.parametrize(
    ("kind", "applied", "name"),
    [
        ("contracts", {"tariff": HEATING}, "hot_water_heating"),
        ("discounts", {"discount": "set"}, "bath_dryer"),
    ],
)
def test_an_application_is_refused_once_a_fact_against_it_is_known(ledger, kind, applied, name):
    customer(ledger, HEATING, [], "2018-05")
    record(ledger, "facts", fact=name, since="2018-06-01", value="no", learned_on="2018-07-01")
    with pytest.raises(Refused, match=f"{name} must be yes"):
        record(ledger, kind, accepted_on="2018-07-01", **applied)
    assert record(ledger, kind, accepted_on="2018-06-30", **applied).recorded == 1


@pytest.mark.parametrize(("base", "owed"), [("without_tax", 102_999), ("with_tax", 111_240)])
def test_both_readings_of_the_uplift(ledger, base, owed):
    publish(ledger, shipped_text(TOYOOKA).replace('"without_tax"', f'"{base}"'))
    publish_without_fuel(ledger, GENERAL[TOYOOKA])
    household(ledger, "1", [495], TOYOOKA, "2018-05", **{"class": "3"})
    for name in ("aircon_kw", "hpe_kw"):
        record(ledger, "facts", fact=name, since="2018-05-15", value="675")
    record(ledger, "discounts", accepted_on="2018-05-15", discount="hpe")
    ledger.bill(FOREVER)
    record(ledger, "facts", fact="hpe_kw", since="2018-05-20", value=0, learned_on="2018-09-01")
    ledger.settle()
    # Re-rated: 1,944 + 1,002.24 × 54 + 88.76 × 495, each cut, = 100,000, which holds 7,407 of tax.
    # 92,593 × 1.03 = 95,370, + 7,629; word for word, 103,000 + 8,240.
    statement = ledger.statement("1")
    assert statement.balance == owed
    assert statement.settlements[0].lines[-1].amount == owed - 100_000


def test_the_explanation_of_a_lost_discount_names_the_fact_and_the_ruling(ledger):
    customer(ledger, HEATING, [30, 30], "2018-05")
    record(ledger, "discounts", accepted_on="2018-05-15", discount="set")
    ledger.bill(FOREVER)
    record(
        ledger, "facts", fact="bath_dryer", since="2018-06-01", value="no", learned_on="2018-09-01"
    )
    for bill, ruling in (("1-20180615", "re-rated whole"), ("1-20180715", "from then on")):
        told = ledger.explain(bill)
        assert (told.as_issued.total, told.now.total) == (4483 - 179, 4483 - 89)
        (step,) = [each for each in told.now.steps if each.name == "fallback"]
        assert "bath_dryer is no since 2018-06-01" in step.working
        assert (step.result, step.clause) == ("eco", "§12(2)")
        assert ruling in step.ruling


@pytest.mark.parametrize(
    ("plan", "paid_on", "method", "charged"),
    [
        # Read on 15 June 2021. Day 30 is Thursday 15 July.
        (HEATING, "07-15", None, 0),
        (HEATING, "07-16", None, 1),  # no grace: (4,483 − 407) × 1 × 0.0274% = 1.1
        (HEATING, "08-10", "debit_delayed", 0),
        (OTA, "07-25", None, 0),  # the last day of grace is a Sunday, and does not move
        (OTA, "07-26", None, 17),  # (6,469 − 588) × 11 × 0.0274% = 17.7
        (SUWA, "07-15", None, 0),
        (SUWA, "07-16", None, 240),  # 8,026 × 1.03 = 8,266.78
        (TAKIKAWA, "07-05", None, 0),  # day 20 is Sunday 4 July
        (TAKIKAWA, "07-06", None, 353),  # 10,708 × 1.03 = 11,029, + 1,102, − 11,778
    ],
)
def test_the_last_day_to_pay_and_the_next(ledger, plan, paid_on, method, charged):
    customer(ledger, plan, [30, 30, 30])
    ledger.bill(date(2021, 6, 30))
    paid = {"paid_on": f"2021-{paid_on}", "amount": ledger.statement("1").balance}
    record(ledger, "payments", reference="p", method=method, **paid)
    ledger.bill(FOREVER)
    assert sum(each.amount for each in ledger.statement("1").late_charges) == charged


def test_an_account_is_held_for_all_that_it_needs_and_the_rest_are_billed(ledger):
    publish(ledger)
    household(ledger, "1", [10], OTA)
    household(ledger, "2", [10])
    record_window(ledger, "2024-02", lng=85000, lpg=110000)
    run = ledger.bill(FOREVER)
    assert (run.bills, [each.account for each in run.held]) == (1, ["1"])
    assert run.held[0].needs == (
        "Publish the tariff ota-general with `tariff publish FILE`.",
        "Import the index propane from 2023-09 to 2023-11.",
    )
    publish_without_fuel(ledger, GENERAL[OTA])
    record_window(ledger, "2024-02", propane=91000)
    run = ledger.bill(FOREVER)
    assert (run.total, run.held) == (2889, [])  # at the base price: 824.48 + 206.53 × 10


def test_a_slip_taken_for_a_rollover_is_held_until_the_account_is_named(ledger):
    publish(ledger)
    household(ledger, "1", [20, 25])
    record(ledger, "readings", date="2024-04-15", reading=1039, digits=4)  # 6 below the last
    listed = ledger.bill(FOREVER, dry_run=True)
    assert (listed.bills, len(listed.implausible), len(listed.held)) == (2, 1, 1)
    assert ledger.bill(FOREVER, accounts=["1"], dry_run=True).bills == 3
    assert "9,994 m³" in listed.implausible[0].reason
    held = ledger.bill(FOREVER, hold_implausible=True)
    assert (held.total, held.held[0].period_end) == (3000 + 3500, date(2024, 4, 15))


def test_the_shipped_subsidy_months(ledger):
    publish(ledger)
    ledger.import_files(Path(package.__file__).parent / "data" / "subsidy.csv")
    off = {"2023-01": 0, "2023-02": 30, "2023-09": 30, "2023-10": 15, "2024-05": 15}
    off |= {"2024-06": 7.5, "2024-07": 0, "2024-10": 17.5, "2025-04": 5, "2026-11": 0}
    assert {m: 100 - ledger.quote("flat", month=m, usage=1).unit_price for m in off} == off


@pytest.mark.parametrize(
    ("plan", "months", "ends", "renewals"),
    [
        (TAKIKAWA, 12, "2022-05", 0),
        (TAKIKAWA, 13, "2023-05", 1),
        (OTA, 10, "2022-03", 0),
        (OTA, 11, "2023-03", 1),
    ],
)
def test_a_term_renews_itself(ledger, plan, months, ends, renewals):
    customer(ledger, plan, [10] * months)
    term = ledger.statement("1").contracts[0].term
    assert (term.ends, term.renewals) == (ends, renewals)


@pytest.mark.parametrize(
    ("plan", "cancelled", "again", "warned"),
    [
        (HEATING, "2021-08-01", "2022-07-15", True),
        (HEATING, "2021-08-01", "2022-07-16", False),  # it would start on 16 August
        (SUWA, "2021-08-01", "2022-07-15", True),
        (SUWA, "2021-08-01", "2022-08-01", True),  # it reaches back to 16 July
        (SUWA, "2021-08-01", "2022-09-01", False),
        (TAKIKAWA, "2022-04-01", "2022-07-01", True),
        (TAKIKAWA, "2022-05-01", "2022-07-01", False),  # cancelled at the end of its term
    ],
)
def test_the_import_warns_of_a_return_within_a_year(ledger, plan, cancelled, again, warned):
    customer(ledger, plan, [10] * 17)
    record(ledger, "cancellations", notified_on=cancelled)
    assert ("within a year" in apply_for(ledger, plan, again)) == warned


@pytest.mark.parametrize(("on", "warned"), [("2022-04-15", True), ("2022-05-15", False)])
def test_the_import_warns_of_a_change_of_plan_in_mid_term(ledger, on, warned):
    customer(ledger, TAKIKAWA, [10] * 13)
    assert ("mid-term" in apply_for(ledger, OTA, on)) == warned


@pytest.mark.parametrize(
    ("plan", "on", "warned"),
    [(HEATING, "2021-07-15", False), (HEATING, "2021-07-16", True), (SUWA, "2021-07-16", False)],
)
def test_the_import_warns_of_arrears(ledger, plan, on, warned):
    publish(ledger)
    household(ledger, "1", [10], first="2021-05")
    ledger.bill(FOREVER)
    assert ("2,000 yen in arrears" in apply_for(ledger, plan, on)) == warned


@pytest.mark.parametrize(
    ("series", "first", "last", "value", "message"),
    [
        ("lng", "2024-01", "2024-02", 90000, "ends with 2024-03"),
        ("cp", "2024-01", "2024-03", 600, "spans 1 month"),
        ("lgn", "2024-01", "2024-03", 90000, "No tariff here uses"),
        ("subsidy", "2024-03", "2024-04", 10, "overlaps"),
        ("subsidy", "2025-01", "2025-01", 1500, "above 200"),
    ],
)
def test_an_index_that_cannot_be_right_is_refused(ledger, series, first, last, value, message):
    ledger.record(
        "indices", [{"series": "subsidy", "from": "2024-01", "to": "2024-03", "value": 5}]
    )
    with pytest.raises(Refused, match=message):
        ledger.record("indices", [{"series": series, "from": first, "to": last, "value": value}])
