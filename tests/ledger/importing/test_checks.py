"""What an export says of itself is held against the ledger."""

import pytest

from tests.support.ledgers import CORRECT
from tests.support.office import codes

EXPORT = "お客様番号,氏名,前回検針日,今回検針日,前回指針,今回指針,使用量"
FULL = "お客様番号,検針区分,メーター番号,前回検針日,今回検針日,前回指針,今回指針,使用量,桁数"
FEBRUARY = "1,見本 一郎,2025/01/10,2025/02/10,0,90,90"


def test_an_export_that_agrees_is_read_in_silence(office):
    assert office.load(EXPORT, FEBRUARY).warnings == []
    assert office.bill("2025-02-10") == 10_000
    two_months = [
        "1,見本 一郎,2025/03/10,2025/04/10,100,105,5",
        "1,,2025/02/10,2025/03/10,90,100,10",
    ]
    assert office.load(EXPORT, *two_months).warnings == []
    assert office.load(EXPORT, FEBRUARY, *two_months).warnings == []
    assert office.ledger.verify().ok


@pytest.mark.parametrize(
    ("row", "fields", "figures"),
    [
        ("2025/01/10,2025/02/10,1000,1040,40", ["previous_reading", "usage"], ["1,000", "has 0"]),
        ("2025/02/10,2025/03/10,,130,", ["previous_date"], ["2025-02-10", "2025-01-10"]),
        ("2025/01/10,2025/02/10,0,900,90", ["usage"], ["90 m³", "900 m³"]),
        (",2025/02/10,,90,0", ["usage"], ["of 0 m³", "90 m³"]),
    ],
)
def test_a_row_that_contradicts_the_ledger_is_refused_with_both_figures(
    office, row, fields, figures
):
    problems = office.refused(EXPORT, f"1,見本 一郎,{row}")
    assert [each.field for each in problems] == fields
    assert all(each in problems[0].message for each in [*figures, "record that first"])


def test_the_same_checks_come_through_record(office):
    row = {"date": "2025-02-10", "reading": 90, "previous_reading": 0, "usage": 90}
    assert office.put("readings", **row).warnings == []
    assert "usage" not in office.last("MeterRead").data
    with pytest.raises(Exception, match="previous reading was 80, but the ledger has 90"):
        office.put("readings", date="2025-03-10", reading=100, previous_reading=80)


@pytest.mark.parametrize("cut", ["10.4,20.1,9.7", "10.4,20.1,10", "10,20.1,9"])
def test_an_export_may_cut_its_figures_as_a_tariff_does(office, cut):
    office.put("readings", date="2025-02-10", reading="10.4")
    assert office.load(EXPORT, f"1,,2025/02/10,2025/03/10,{cut}").warnings == []


@pytest.mark.parametrize(
    "previous", ["2025/01/10,2025/02/10,0,35,90", "2025/01/25,2025/02/10,5,35,30"]
)
def test_after_a_change_of_meter_either_dial_may_be_the_previous(office, previous):
    office.load(FULL, "1,取外,M-1,2025/01/10,2025/01/25,0,60,60,", "1,取付,M-2,,2025/01/25,60,5,,")
    assert codes(office.refused(FULL, "1,定例,M-2,,2025/02/10,,35,35,")) == ["usage_differs"]
    assert office.load(FULL, f"1,定例,M-2,{previous},").warnings == []
    assert office.bill("2025-02-10") == 10_000  # 60 + 30 m³


def test_each_of_two_meters_is_held_against_its_own_dial(office):
    office.put("contracts", account="2", accepted_on="2025-01-10", tariff="flat")
    office.load(FULL, "2,開栓,A,,2025/01/10,,100,,", "2,開栓,B,,2025/01/10,,700,,")
    crossed = ["2,,A,2025/01/10,2025/02/10,700,130,,", "2,,B,2025/01/10,2025/02/10,100,760,,"]
    assert codes(office.refused(FULL, *crossed)) == ["previous_reading_differs"] * 2
    right = ["2,,A,2025/01/10,2025/02/10,100,130,30,", "2,,B,2025/01/10,2025/02/10,700,760,60,"]
    assert office.load(FULL, *right).warnings == []


def test_a_dial_that_rolled_over_agrees(office):
    office.put("readings", date="2025-02-10", reading=990)
    assert office.load(FULL, "1,,,2025/02/10,2025/03/10,990,20,30,3").warnings == []


@pytest.mark.parametrize(
    ("april", "warned"),
    [
        ("2025/03/10,2025/04/10,60,100,40", []),  # 30 m³ read, and 30 estimated
        ("2025/02/10,2025/04/10,30,100,70", []),
        ("2025/03/10,2025/04/10,65,100,35", ["previous_reading_differs", "usage_differs"]),
    ],
)
def test_beside_an_estimate_another_systems_guess_only_warns(office, april, warned):
    office.put("readings", date="2025-02-10", reading=30)
    assert office.load(FULL, "1,推定,,2025/02/10,2025/03/10,30,,30,").warnings == []
    office.bill("2025-03-10")
    assert codes(office.load(FULL, f"1,,,{april},")) == warned


def test_usage_before_an_accounts_first_reading_is_not_dropped_in_silence(office):
    for account in "23":
        office.put("contracts", account=account, accepted_on="2025-01-10", tariff="flat")
    assert codes(office.refused(EXPORT, "2,,2025/01/10,2025/02/10,500,540,45")) == ["usage_differs"]
    [warning] = office.load(EXPORT, "2,,2025/01/10,2025/02/10,500,540,40").warnings
    assert "40 m³ are not billed" in warning.message
    office.put("past_bills", account="3", period_end="2025-02-10", total=5000)
    assert office.load(EXPORT, "3,,2025/01/10,2025/02/10,500,540,40").warnings == []


def test_a_row_that_is_already_recorded_is_never_refused_for_its_checks(office):
    office.load(EXPORT, FEBRUARY)
    office.put("readings", CORRECT, date="2025-01-10", reading=5)
    done = office.load(EXPORT, FEBRUARY)
    assert (done.skipped, codes(done)) == (1, ["previous_reading_differs", "usage_differs"])


@pytest.mark.parametrize("name", ["見本一郎", "見本　一郎 様", "ﾐﾎﾝ ｲﾁﾛｳ"])
def test_a_name_may_be_written_as_offices_vary_it(office, name):
    assert office.load("お客様番号,氏名,入金日,入金額", f"1,{name},2025/02/20,100").warnings == []


def test_another_customers_name_is_warned_of_with_both(office):
    office.open("2", name="㈱髙見本商店")
    office.put("contacts", since="2025-01-10", kana="ミホン イチロウ")
    rows = ["1,架空 花子,,2025/02/10,,90,", "2,株式会社 高見本商店,,2025/02/10,,90,"]
    [warning] = office.load(EXPORT, *rows).warnings
    assert (warning.line, warning.field) == (2, "name")
    assert "架空 花子" in warning.message and "見本 一郎" in warning.message
    paid = ["1,ﾐﾎﾝ ｲﾁﾛｳ,2025/02/20,100", "1,ｶｸｳ ﾊﾅｺ,2025/02/21,100"]
    assert [x.line for x in office.load("お客様番号,氏名,入金日,入金額", *paid).warnings] == [3]


def test_a_reading_in_the_future_is_warned_of(office):
    assert codes(office.put("readings", date="2099-02-10", reading=90)) == ["date_in_future"]


def test_a_contract_does_not_rename_a_customer_in_silence(office):
    done = office.load("account,accepted_on,tariff,name", "1,2025-01-25,flat,別人 花子")
    assert "contract_renames" in codes(done)
