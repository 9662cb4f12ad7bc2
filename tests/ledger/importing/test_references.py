"""Payments are neither lost nor doubled, whatever has happened to their references."""

import cProfile
from datetime import date, timedelta

import pytest

from domain.account.aggregate import Account
from tests.support.ledgers import CORRECT
from tests.support.office import codes

LIST = "お客様番号,入金番号,入金日,入金額"
BARE = "お客様番号,入金日,入金額"


@pytest.fixture(params=["fresh", "billed since"])
def time_passes(request, office):
    """Does nothing, or bills so many months that the snapshot forgets February's money."""

    def passes():
        if request.param == "fresh":
            return 0
        for month in range(2, 7):
            office.put("readings", date=f"2025-{month:02}-25", reading=0)
            office.bill(f"2025-{month:02}-25")
        return office.ledger.statement("1").balance - before()

    def before():
        return -sum(x.data["amount"] for x in office.ledger.history("1") if "paid_on" in x.data)

    return passes


@pytest.mark.parametrize(("first", "again"), [("000451", "451"), ("451", "000451")])
def test_a_reference_that_lost_its_zeros_pays_once(office, time_passes, first, again):
    office.load(LIST, f"1,{first},2025/02/20,893")
    charged = time_passes()
    assert office.load(LIST, f"1,{again},2025/2/20,893").skipped == 1
    assert codes(office.refused(LIST, f"1,{again},2025/2/20,900")) == ["key_already_recorded"]
    assert office.load(LIST, f"1,{again},2025/2/21,900", **CORRECT).corrected == 1
    assert office.balance() == charged - 900
    assert office.ledger.verify().ok


def test_references_that_differ_only_in_zeros_may_still_be_two(office):
    office.load(LIST, "1,01,2025/02/20,100", "1,1,2025/02/20,100", "1,001,2025/02/25,100")
    assert office.load(LIST, "1,01,2025/02/20,100", "1,1,2025/02/20,100").skipped == 2
    assert office.balance() == -300


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("お客様番号,返金番号,返金日,返金額", "2025/02/21,100"),
        ("お客様番号,整理番号,計上日,品目,金額", "2025/02/01,警報器,330"),
        ("お客様番号,整理番号,基準日,移行残高", "2025/01/10,500"),
    ],
)
def test_other_kinds_survive_lost_zeros_too(office, header, row):
    office.load(LIST, "1,1,2025/02/20,1000")
    office.load(header, f"1,007,{row}")
    assert office.load(header, f"1,7,{row}").skipped == 1


def test_two_equal_rows_under_one_number_are_not_one_in_silence(office):
    rows = ["1,7001,2025/03/20,745,2025/02", "1,7001,2025/03/20,745,2025/03"]
    done = office.load("お客様番号,伝票番号,入金日,入金額,請求年月", *rows)
    assert (done.warnings[-1].line, done.warnings[-1].code) == (3, "row_repeated")
    assert "7001" in done.warnings[-1].message


def test_payments_need_no_reference(office, time_passes):
    rows = ["1,2025/02/20,745", "1,2025/02/20,745"]
    assert office.load(BARE, *rows, name="a.csv").warnings == []
    charged = time_passes()
    done = office.load(BARE, *rows, name="a.csv")
    assert (done.skipped, done.warnings) == (2, [])
    done = office.load(BARE, "1,2025/02/19,10", *rows, rows[0])  # the list has grown
    assert (done.recorded, codes(done)) == (2, ["unnumbered_already_recorded"] * 2)
    assert "a.csv" in done.warnings[0].message
    assert office.balance() == charged - 10 - 3 * 745


def test_one_file_given_twice_pays_once(office):
    path = office.write(BARE, "1,2025/02/20,745", "1,2025/02/20,745")
    done = office.ledger.import_files([path, path])
    assert (done.recorded, done.skipped, done.warnings) == (2, 2, [])


def test_unnumbered_payments_by_different_methods_are_two(office):
    office.load(f"{BARE},支払方法", "1,2025/02/20,745,現金")
    assert office.load(BARE, "1,2025/02/20,745").skipped == 1
    assert office.load(f"{BARE},支払方法", "1,2025/02/20,745,コンビニ").recorded == 1


def test_a_payment_that_comes_with_and_without_its_number_is_warned_of(office):
    office.load(LIST, "1,7,2025/02/20,745")
    assert codes(office.load(BARE, "1,2025/02/20,745")) == ["payment_may_be_doubled"]


def test_an_unnumbered_payment_is_corrected_by_its_position(office):
    position = office.load(BARE, "1,2025/02/20,754").position
    mended = office.load(BARE, "1,2025/02/20,745", dry_run=True, **CORRECT)
    assert codes(mended) == ["unnumbered_corrects_nothing"]
    assert office.load(f"{BARE},訂正対象", f"1,2025/02/20,745,{position}", **CORRECT).corrected == 1
    assert office.load(BARE, "1,2025/02/20,745").skipped == 1
    assert codes(office.refused(BARE, "1,2025/02/20,754")) == ["key_already_recorded"]
    assert office.balance() == -745


def test_numbers_that_restart_each_month_are_new_payments(office, time_passes):
    months = ["1,0001,2025/02/20,100", "1,0001,2025/03/21,200", "1,0001,2025/04/20,100"]
    office.load(LIST, months[0])
    charged = time_passes()
    done = office.load(LIST, *months[1:])
    assert (done.recorded, codes(done)) == (2, ["reference_used_again"] * 2)
    assert office.last("PaymentReceived").data["reference"] == "0001/20250420"
    for how in ({}, CORRECT):
        done = office.load(LIST, *months, months[1].replace("0001", "1"), **how)
        assert (done.skipped, codes(done)) == (4, ["row_repeated"])
    assert office.load(LIST, "1,0001,2025/03/22,250", **CORRECT).corrected == 1
    assert office.balance() == charged - 450
    assert office.ledger.verify().ok


@pytest.mark.parametrize(("reference", "day"), [("1", "2025/03/01"), ("R-1", "2025/03/28")])
def test_no_message_advises_a_correction_that_would_destroy_a_payment(office, reference, day):
    position = office.load(LIST, f"1,{reference},2025/02/28,100").position
    [problem] = office.refused(LIST, f"1,{reference},{day},200")
    assert "--correct" not in problem.message
    assert "a reference of its own" in problem.message and f"position {position}" in problem.message


def test_a_correction_across_months_says_what_it_replaces(office):
    office.load(LIST, "1,1,2025/02/20,100")
    [warning] = office.load(LIST, "1,1,2025/03/20,200", **CORRECT).warnings
    assert "100 yen on 2025-02-20" in warning.message


def test_a_return_means_the_last_payment_with_its_number(office):
    office.load(LIST, "1,0001,2025/02/20,100", "1,0001,2025/03/20,200")
    returned = ["お客様番号,入金番号,入金取消日", "1,1,2025/03/25"]
    assert office.load(*returned).recorded == 1
    assert office.load(*returned).skipped == 1
    assert office.balance() == -100


def test_a_number_whose_payment_came_back_does_not_swallow_the_next(office):
    office.load(LIST, "1,1,2025/02/20,100")
    office.put("returns", reference="1", returned_on="2025-02-22")
    office.load(LIST, "1,1,2025/03/20,200")
    assert office.balance() == -200


def test_a_retracted_payment_does_not_come_back_in_silence(office):
    office.ledger.retract(office.load(LIST, "1,1,2025/02/20,100").position, reason="not ours")
    assert codes(office.load(LIST, "1,1,2025/02/20,100")) == ["payment_was_retracted"]


@pytest.mark.parametrize("header", [LIST, BARE])
def test_a_months_payment_needs_no_replay(office, monkeypatch, header):
    for month in (2, 3, 4):
        office.put("readings", date=f"2025-{month:02}-10", reading=90 * month)
        office.bill(f"2025-{month:02}-10")
        with monkeypatch.context() as patched:
            patched.setattr(Account, "replay", pytest.fail)
            row = f"1,{month},2025/{month}/20,5000" if header == LIST else f"1,2025/{month}/20,5000"
            assert office.load(header, row).recorded == 1


@pytest.mark.parametrize("row", ["{n},{day}", "{n},2025-02-20", ",2025-02-20"])
def test_the_work_on_one_accounts_payments_grows_with_their_number(office, row):
    def calls(account, count):
        office.open(account)
        rows = (row.format(n=n, day=date(2020, 1, 1) + timedelta(n)) for n in range(count))
        path = office.write(LIST, *(f"{account},{each},9" for each in rows))
        with cProfile.Profile() as profile:
            assert office.ledger.import_files([path, path]).recorded == count
        return sum(each.callcount for each in profile.getstats())

    assert calls("3", 500) < 11 * calls("2", 50)
