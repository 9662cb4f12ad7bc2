"""Corrections of each kind of input. The flat tariff is 1,000 yen + 100 yen a m³."""

from datetime import date

import pytest

from ledger import Changed, LedgerError, NotFound, Refused
from tests.support.households import FLAT, FOREVER, household, publish
from tests.support.ledgers import CORRECT, ON, billed, net, position_of, read, settled

DEAR = FLAT.replace('"flat"', '"dear"').replace("unit = 100", "unit = 150")
OPTION = """
id = "option"
name = "選択料金（架空）"
retailer = "Invented Gas"
effective_from = 2010-01-01
general = "flat"
tax = { included = true }
table = [{ bands = [{ basic = 1000, unit = 80 }] }]
facts = { heater = { type = "yes_no" } }
condition = [{ fact = "heater", is = "yes", loss = "retroactive" }]
discount = [{ id = "ten", percent = 10 }]
"""
WAIVE = {"waive_undercharges": True, "reason": "our mistake"}


@pytest.fixture
def option(ledger):
    """Three bills of 1,000 + 80 × 10 = 1,800, where the general tariff gives 2,000."""
    publish(ledger)
    publish(ledger, OPTION)
    household(ledger, "001", [10, 10, 10], "option")
    ledger.bill(FOREVER)
    return ledger


def test_a_reading_is_corrected_any_number_of_times(ledger):
    billed(ledger, [30, 30])
    for dial, shift in ((1025, -500), (1028, 300), (1040, 1200), (1030, -1000)):
        read(ledger, "2024-02-15", dial)
        assert settled(ledger) == [shift, -shift]
    assert net(ledger) == [4000, 4000]


def test_a_reading_put_in_between_gets_its_own_bill(ledger):
    billed(ledger, [])
    read(ledger, "2024-03-15", 1050)
    ledger.bill(FOREVER)  # 60 days: 1,000 × 60 ÷ 30 + 5,000
    read(ledger, "2024-02-15", 1020)
    assert settled(ledger) == [4000 - 7000]
    assert ledger.bill(FOREVER).total == 3000
    assert settled(ledger) == []


def test_a_moved_reading_day_settles_its_bill_to_nothing(ledger):
    billed(ledger, [30, 20])
    wrong = position_of(ledger, date="2024-02-15")
    read(ledger, "2024-02-14", 1030, replaces=wrong)
    assert read(ledger, "2024-02-14", 1030, replaces=wrong).skipped == 1
    assert settled(ledger) == [-4000]
    ledger.bill(FOREVER)
    assert net(ledger) == [4000, 0, 3000]


def test_readings_that_all_slipped_a_month_move_onto_each_others_days(ledger):
    billed(ledger, [30, 20])
    moves = [("2024-02-15", "2024-03-15", 1030), ("2024-03-15", "2024-04-15", 1050)]
    rows = [
        {"account": "001", "date": day, "reading": dial, "replaces": position_of(ledger, date=old)}
        for old, day, dial in moves
    ]
    ledger.record("readings", rows, **CORRECT)
    settled(ledger)
    ledger.bill(FOREVER)
    assert net(ledger) == [0, 2000 + 3000, 3000]


def test_replaces_needs_a_correction_and_an_input_of_its_own(ledger):
    billed(ledger, [30])
    row = {"account": "001", "date": "2024-02-14", "reading": 1030}
    with pytest.raises(Refused, match="--correct"):
        ledger.record("readings", [row | {"replaces": position_of(ledger, date="2024-02-15")}])
    for position in (1, position_of(ledger, tariff="flat"), ledger.position(), 999):
        with pytest.raises(Refused) as refused:
            ledger.record("readings", [row | {"replaces": position}], **CORRECT)
        assert [problem.column for problem in refused.value.problems] == ["replaces"]


def test_a_retraction_takes_the_corrections_with_it_once(ledger):
    billed(ledger, [30, 20])
    first = position_of(ledger, date="2024-03-15")
    read(ledger, "2024-03-15", 1055)
    ledger.retract(first, reason="another home's")
    assert settled(ledger) == [-3000]
    with pytest.raises(LedgerError, match="already retracted"):
        ledger.retract(first, reason="again")
    with pytest.raises(LedgerError, match="only inputs"):
        ledger.retract(position_of(ledger, bill="001-20240215"), reason="no")
    with pytest.raises(NotFound):
        ledger.retract(0, reason="no")
    read(ledger, "2024-03-15", 1051)
    assert settled(ledger) == [3100]
    assert ledger.bill(FOREVER).bills == 0


def test_correcting_an_unbilled_reading_leaves_nothing_to_settle(ledger):
    billed(ledger, [30])
    read(ledger, "2024-03-15", 1050)
    assert read(ledger, "2024-03-15", 1051).awaiting_settlement == 0
    assert ledger.bill(FOREVER).total == 3100


def test_a_closed_account_is_settled_too(ledger):
    billed(ledger, [30])
    read(ledger, "2024-03-16", 1050, kind="closing")
    ledger.bill(FOREVER)
    read(ledger, "2024-03-16", 1045, kind="closing")
    assert settled(ledger) == [-500]
    assert ledger.statement("001").closed


def test_a_fact_entered_late_corrected_and_retracted(option):
    fact = {"account": "001", "fact": "heater", "since": "2024-03-01", "learned_on": "2024-08-01"}
    option.record("facts", [fact | {"value": "no"}])
    assert settled(option) == [200, 200]
    assert "heater is no since 2024-03-01" in option.explain("001-S1").lines[0].cause
    option.record("facts", [fact | {"value": "yes"}], **CORRECT)
    assert settled(option) == [-200, -200]
    earlier = {"value": "no", "since": "2024-02-01", "replaces": position_of(option, fact="heater")}
    option.record("facts", [fact | earlier], **CORRECT)
    assert settled(option) == [200, 200, 200]
    option.retract(position_of(option, fact="heater"), reason="the neighbour's")
    assert settled(option) == [-200, -200, -200]


def test_a_forgotten_discount_and_its_correction(option):
    row = {"account": "001", "accepted_on": "2024-02-15"}
    option.record("discounts", [row | {"discount": "ten"}])
    assert settled(option) == [-180, -180]
    option.record("discounts", [row | {"discount": "none"}], **CORRECT)
    assert settled(option) == [180, 180]


def test_a_cancellation_entered_late_and_moved(option):
    option.record("cancellations", [{"account": "001", "notified_on": "2024-02-10"}])
    assert settled(option) == [200, 200]
    wrong = position_of(option, notified_on="2024-02-10")
    row = {"account": "001", "notified_on": "2024-03-10", "replaces": wrong}
    option.record("cancellations", [row], **CORRECT)
    assert settled(option) == [-200]


def test_a_contract_on_the_wrong_tariff(option):
    row = {"account": "001", "accepted_on": "2024-01-15", "tariff": "flat"}
    option.record("contracts", [row], **CORRECT)
    assert settled(option) == [200, 200, 200]


def test_a_new_first_contract_names_the_tariff_of_the_periods_before_it(ledger):
    publish(ledger)
    publish(ledger, DEAR)
    ledger.record("contracts", [{"account": "001", "accepted_on": "2024-08-01", "tariff": "flat"}])
    read(ledger, "2024-01-15", 1000)
    read(ledger, "2024-02-15", 1010)
    ledger.bill(FOREVER)
    ledger.record("contracts", [{"account": "001", "accepted_on": "2024-07-01", "tariff": "dear"}])
    assert settled(ledger) == [50 * 10]
    ledger.retract(position_of(ledger, tariff="dear"), reason="never signed")
    assert settled(ledger) == [-50 * 10]


def test_one_yen_is_kept(ledger):
    billed(ledger, [30])
    publish(ledger, FLAT.replace("basic = 1000", "basic = 1001"), **CORRECT)
    assert settled(ledger) == [1]


def test_a_dry_run_gives_the_regulators_figures_and_writes_nothing(ledger):
    billed(ledger, [30, 30, 30])
    billed(ledger, [30, 30, 30], account="002")
    billed(ledger, [30, 30, 30], account="003")
    read(ledger, "2024-02-15", 1025)  # −500, +500
    read(ledger, "2024-04-15", 1089, "002")  # −100
    before = ledger.position()
    run = ledger.settle(dry_run=True)
    assert (run.accounts, run.bills, run.total) == (2, 3, -100)
    assert (run.first_period_start, run.last_period_end) == (date(2024, 1, 16), date(2024, 4, 15))
    over, under = run.overcharges, run.undercharges
    assert (over.count, over.total, over.smallest, over.largest) == (2, 600, 100, 500)
    assert (under.count, under.total, under.smallest, under.largest) == (1, 500, 500, 500)
    assert ledger.position() == before
    assert settled(ledger) == [-500, 500, -100]


def test_a_waiver_neither_comes_back_nor_is_refunded(ledger):
    billed(ledger, [30])
    read(ledger, "2024-02-15", 1040)
    assert ledger.settle(**WAIVE).waived == 1000
    assert ledger.history("001")[-1].reason == "our mistake"
    assert settled(ledger) == []
    for dial, total in ((1035, 4000), (1028, 3800), (1029, 3900)):
        read(ledger, "2024-02-15", dial)
        settled(ledger)
        assert net(ledger) == [total] == [ledger.statement("001").balance]


def test_a_waiver_needs_a_reason_and_reaches_only_the_named_account(ledger):
    for account in ("001", "002"):
        billed(ledger, [30], account=account)
        read(ledger, "2024-02-15", 1040, account)
    with pytest.raises(LedgerError, match="reason"):
        ledger.settle(waive_undercharges=True)
    ledger.settle("001", **WAIVE)
    assert settled(ledger) == [1000]
    assert (net(ledger), net(ledger, "002")) == ([4000], [5000])


@pytest.mark.parametrize(
    ("first", "last_day"),
    # Due on Friday 15 May 2020, and on Sunday 14 June moved to the 15th. Two years, or five.
    [("2020-03", date(2022, 5, 15)), ("2020-04", date(2025, 6, 15))],
)
def test_a_period_past_limitation_is_flagged_and_kept(ledger, first, last_day):
    billed(ledger, [30], first=first)
    publish(ledger, FLAT.replace("basic = 1000", "basic = 1200"), **CORRECT)
    assert ledger.settle(on=last_day, dry_run=True).time_barred == 0
    run = ledger.settle(on=last_day.replace(day=16))
    assert (run.time_barred, run.total) == (1, 200)


@pytest.mark.parametrize("change", ["reading", "other account", "tariff"])
def test_a_run_refuses_to_differ_from_its_preview(ledger, change):
    billed(ledger, [30])
    billed(ledger, [30], account="002")
    read(ledger, "2024-02-15", 1031)
    preview = ledger.settle(dry_run=True)
    if change == "tariff":
        publish(ledger, FLAT.replace("basic = 1000", "basic = 1200"), **CORRECT)
    else:
        read(ledger, "2024-02-15", 1090, "001" if change == "reading" else "002")
    before = ledger.position()
    with pytest.raises(Changed):
        ledger.settle(previewed_at=preview.position)
    assert ledger.position() == before
    preview = ledger.settle(dry_run=True)
    assert ledger.settle(previewed_at=preview.position).total == preview.total


def test_a_settlement_falls_due_like_a_bill_read_that_day(ledger):
    billed(ledger, [30])
    read(ledger, "2024-02-15", 1031)
    assert ledger.settle(on=ON).details[0].due_on == date(2024, 10, 2)
