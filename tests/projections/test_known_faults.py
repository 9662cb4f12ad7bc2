"""Faults reported in other billing systems, and misbillings at utilities, as small histories.

The customers and figures are invented. The flat tariff is 1,000 yen + 100 yen a m³, with tax.
"""

from datetime import date

from ledger import Ledger
from tests.support.households import FLAT, FOREVER, household, publish, readings
from tests.support.ledgers import CORRECT, billed, net, pay, position_of, read, settled, sql

THREE = FLAT + '\n[[discount]]\nid = "three"\npercent = 3'
FUEL = FLAT + "\n[fuel]\nweights = { lng = 1 }\nbase_price = 50000\ncoefficient = 0.081"


def discount(ledger, day):
    ledger.record("discounts", [{"account": "001", "accepted_on": day, "discount": "three"}])


def lng(first, last, value, **more):
    return {"series": "lng", "from": first, "to": last, "value": value, **more}


def test_a_second_change_to_a_settled_period_counts(ledger):
    """https://github.com/killbill/killbill/issues/159"""
    billed(ledger, [30])
    read(ledger, "2024-02-15", 1025)
    assert settled(ledger) == [-500]
    read(ledger, "2024-02-15", 1028)
    assert (settled(ledger), net(ledger)) == ([300], [3800])


def test_a_backdated_basic_charge_costs_only_the_difference(ledger):
    """https://github.com/killbill/killbill/issues/1395"""
    billed(ledger, [30])
    publish(ledger, FLAT.replace("2010-01-01", "2024-01-01").replace("= 1000", "= 1200"))
    assert settled(ledger) == [200]


def test_a_rerun_with_an_older_date_changes_nothing(ledger):
    """https://github.com/killbill/killbill/issues/1357"""
    billed(ledger, [30, 30])
    before = ledger.position()
    ledger.bill(date(2024, 2, 29), on=date(2024, 2, 29))
    ledger.settle(all_accounts=True, on=date(2024, 2, 29))
    assert ledger.position() == before


def test_billing_goes_on_after_a_settled_period_is_withdrawn(ledger):
    """https://github.com/killbill/killbill/issues/1423"""
    billed(ledger, [30])
    read(ledger, "2024-02-15", 1025)
    settled(ledger)
    ledger.retract(position_of(ledger, date="2024-02-15"), reason="never read")
    assert settled(ledger) == [-3500]
    read(ledger, "2024-03-15", 1060)
    ledger.bill(FOREVER)
    assert net(ledger) == [0, 1000 * 60 // 30 + 6000]


def test_a_backdated_move_out_refunds_a_paid_and_waived_month_once(ledger):
    """https://github.com/killbill/killbill/issues/1505"""
    billed(ledger, [30, 20])
    pay(ledger, "P", "2024-03-16", 7000)
    read(ledger, "2024-03-15", 1055)
    ledger.settle(waive_undercharges=True, reason="our mistake")
    ledger.retract(position_of(ledger, date="2024-03-15"), reason="had moved out")
    wrong = position_of(ledger, date="2024-02-15")
    read(ledger, "2024-02-15", 1030, kind="closing", replaces=wrong)
    assert settled(ledger) == [-3000]
    assert (settled(ledger), ledger.bill(FOREVER).bills) == ([], 0)
    assert ledger.statement("001").credit == 3000


def test_runs_on_two_dates_in_two_zones_issue_one_bill(ledger, gasledger):
    """https://github.com/getlago/lago-api/pull/1074"""
    publish(ledger)
    household(ledger, "001", [30])
    for zone, bills in (("UTC+12", 1), ("UTC-14", 0)):
        gasledger.env["TZ"] = zone
        assert gasledger.json("bill", "--through", "2024-02-15")["bills"] == bills


def test_credits_in_steps_return_no_more_tax_than_was_billed(ledger):
    """https://github.com/getlago/lago-api/pull/2643"""
    billed(ledger, [2], FLAT.replace("true", "false").replace("1000, unit = 100", "0, unit = 105"))
    for dial in (1001, 1000):
        read(ledger, "2024-02-15", dial)
        settled(ledger)
    # 210 + 21, then 105 + 10, then nothing.
    lines = [each.lines[0] for each in ledger.statement("001").settlements]
    assert [(line.amount, line.tax) for line in lines] == [(-116, -11), (-115, -10)]


def test_a_vacant_home_is_settled_to_its_basic_charge(ledger):
    """https://github.com/getlago/lago-api/pull/3676"""
    billed(ledger, [0], THREE)
    discount(ledger, "2024-01-15")
    publish(ledger, THREE.replace("= 1000", "= 900"), **CORRECT)
    assert (settled(ledger), net(ledger)) == ([-100], [900])


def test_a_discount_from_a_reading_day_is_given_once_however_often_it_is_recomputed(ledger):
    """https://github.com/openmeterio/openmeter/pull/1408 and /pull/2703"""
    billed(ledger, [30, 30], THREE)
    discount(ledger, "2024-02-15")
    assert [settled(ledger, all_accounts=True) for _ in range(3)] == [[-120], [], []]
    assert net(ledger) == [4000, 3880]


def test_awkward_text_verifies_and_a_restored_log_counts_on(ledger, tmp_path):
    """https://github.com/formancehq/ledger/pull/788 and /pull/946"""
    name = '髙橋 <𠮷> \\ "架空" &'
    billed(ledger.acting_as(name), [30], name=name)
    last = ledger.export(tmp_path / "log.jsonl")
    with Ledger(tmp_path / "copy.db", create=True) as copy:
        copy.restore(tmp_path / "log.jsonl")
        assert read(copy, "2024-03-15", 1050).position == last + 1
        assert copy.verify(head=ledger.verify().head).ok
        assert (copy.statement("001").name, copy.history("001")[0].actor) == (name, name)


def test_editing_a_row_or_an_answer_alters_no_event(ledger):
    """https://github.com/pyeventsourcing/eventsourcing/issues/170"""
    row = lng("2023-09", "2023-11", 50000)
    ledger.record("indices", [row])
    row["value"] = ledger.history(None)[0].data["value"] = 1
    assert ledger.history(None)[0].data["value"] == "50000"


def test_a_snapshot_keeps_a_discount(ledger, db):
    """https://github.com/pyeventsourcing/eventsourcing/issues/260"""
    billed(ledger, [30], THREE)
    discount(ledger, "2024-02-20")
    ledger.record("readings", readings("001", [30, 30, 30]))
    assert ledger.bill(date(2024, 3, 15)).total == 4000
    assert ledger.bill(FOREVER, dry_run=True).total == 3880
    sql(db, "DELETE FROM snapshots")
    assert ledger.bill(FOREVER).total == 3880


def test_every_import_price_stood_in_the_wrong_window(ledger):
    """A retailer adjusted all its customers' prices for 21 months from the wrong months' figures.

    http://www.chibanippo.co.jp/news/economics/74768
    """
    windows = [("2023-08", "2023-10"), ("2023-09", "2023-11"), ("2023-10", "2023-12")]
    windows.append(("2023-11", "2024-01"))
    values = [70000, 60000, 50000]
    ledger.record("indices", [lng(*w, v) for w, v in zip(windows[1:], values, strict=True)])
    for account in ("001", "002"):
        billed(ledger, [100, 100], FUEL, account)
    rows = [
        lng(*window, value, replaces=position)
        for position, (window, value) in enumerate(zip(windows, values, strict=False), 1)
    ]
    ledger.record("indices", rows[::-1], **CORRECT)
    # Each month falls by 10,000 yen a tonne: 0.081 × 100 × 1.1 = 8.91 yen a m³.
    assert settled(ledger) == [-891] * 4
    assert ledger.record("indices", rows, **CORRECT).skipped == 3


def test_a_negative_adjustment_was_rounded_towards_zero(ledger):
    """One month's unit price was printed 0.01 yen too high, and an audit found it two years on.

    https://expydoc.com/doc/7632678/
    """
    printed = FLAT.replace("unit = 100", "unit = 99.11")  # 100 − 0.891, with 0.891 cut to 0.89
    for account, usage in (("001", 100), ("002", 5)):
        billed(ledger, [usage], printed, account)
    publish(ledger, FUEL, **CORRECT)
    ledger.record("indices", [lng("2023-09", "2023-11", 49000)])
    # 99.109 is cut to 99.10. At 5 m³, 1,495.55 and 1,495.50 are the same bill.
    run = ledger.settle(on=date(2026, 3, 2))
    assert (run.replayed, run.accounts, run.overcharges.total) == (2, 1, 1)


def test_interest_is_billed_once_and_never_left_out(ledger):
    """A retailer billed some late interest a second time, and some not at all.

    https://expydoc.com/doc/8525769/
    """
    billed(ledger, [100], FLAT + "\n[payment]\ndue_days = 30\ndaily_interest = 0.000274")
    pay(ledger, "P1", "2024-04-07", 11000)  # due 18 March: 10,000 × 20 days × 0.0274% = 54.8
    pay(ledger, "P2", "2024-04-25", 11000)  # due 15 April: 10,000 × 10 days × 0.0274% = 27.4
    for month in range(3, 8):
        read(ledger, f"2024-0{month}-15", 900 + 100 * month)
        ledger.bill(FOREVER)
        ledger.bill(FOREVER)
        settled(ledger, all_accounts=True)
    found = [(c.bill, c.amount, c.issued_with) for c in ledger.statement("001").late_charges]
    assert found == [("001-20240215", 54, "001-20240415"), ("001-20240315", 27, "001-20240515")]


def test_a_cheaper_plan_was_started_in_the_wrong_month(ledger):
    """Some plans began a month late and some early. The retailer refunded, and waived the rest.

    http://saibugas.co.jp/info/kouhou/htmls/nr1072.htm
    """
    publish(ledger)
    publish(ledger, FLAT.replace('"flat"', '"cheap"').replace("unit = 100", "unit = 90"))
    entered = {"001": "2024-03-15", "002": "2024-01-20"}, {"001": "2024-02-15", "002": "2024-03-15"}
    for account, day in entered[0].items():
        household(ledger, account, [30, 30, 30])
        ledger.record("contracts", [{"account": account, "accepted_on": day, "tariff": "cheap"}])
    ledger.bill(FOREVER)
    for account, day in entered[1].items():
        row = {"account": account, "accepted_on": day, "tariff": "cheap"}
        row["replaces"] = position_of(ledger, account, tariff="cheap")
        ledger.record("contracts", [row], **CORRECT)
    run = ledger.settle(waive_undercharges=True, reason="entered in the wrong month")
    assert (run.overcharges.total, run.undercharges.total) == (300, 300)
    assert (run.waived, run.total, settled(ledger)) == (300, -300, [])


def test_two_shops_meters_were_crossed(ledger):
    """For years each of two neighbours was billed for the other's meter.

    https://news.livedoor.com/article/detail/29889892/
    """
    dials = {"M1": ([50, 60], 7000), "M2": ([10, 20], 300)}

    def connect(first, second, **options):
        rows = [
            row | {"meter": meter}
            for account, meter in (("001", first), ("002", second))
            for row in readings(account, dials[meter][0], dial=dials[meter][1])
        ]
        return ledger.record("readings", rows, **options)

    publish(ledger)
    contract = {"accepted_on": "2024-01-15", "tariff": "flat"}
    ledger.record("contracts", [contract | {"account": number} for number in ("001", "002")])
    connect("M1", "M2")
    ledger.bill(FOREVER)
    done = connect("M2", "M1", **CORRECT)
    assert (done.corrected, len(done.warnings)) == (6, 2)
    assert settled(ledger) == [-4000, -4000, 4000, 4000]
    assert connect("M2", "M1", **CORRECT).skipped == 6
    connect("M1", "M2", **CORRECT)
    assert settled(ledger) == [4000, 4000, -4000, -4000]
