"""A supply point or a meter is in supply on one account at a time."""

import pytest

from tests.support.office import codes

POINT = "90000000000000001"
CONTRACTS = "account,accepted_on,tariff,supply_point"
READINGS = "account,date,kind,reading,meter"


@pytest.fixture
def tenant(office):
    office.load(CONTRACTS, f"11,2025-01-10,flat,{POINT}")
    office.load(READINGS, "11,2025-01-10,opening,500,M-100")


def test_a_contract_for_a_supply_that_was_never_closed_names_both_accounts(office, tenant):
    [warning] = office.load(CONTRACTS, f"12,2025-01-25,flat,{POINT}").warnings
    assert all(each in warning.message for each in (POINT, "account 11", "account 12", "closing"))
    assert warning.line == 2


@pytest.mark.parametrize(
    ("opening", "warned"),
    [
        ("2025-01-31,opening,540,M-100", []),
        ("2025-02-05,opening,541,", []),
        ("2025-02-05,opening,0,M-200", []),
        ("2025-01-28,opening,540,M-100", ["supply_overlaps"] * 2),
        ("2025-02-05,opening,450,", ["opening_below_closing"]),
    ],
)
def test_the_next_tenant_begins_where_the_last_one_ended(office, tenant, opening, warned):
    office.load(READINGS, "11,2025-01-31,closing,540,")
    assert office.load(CONTRACTS, f"12,2025-01-25,flat,{POINT}").warnings == []
    done = office.load(READINGS, f"12,{opening}")
    assert codes(done) == warned
    if warned == ["opening_below_closing"]:
        assert all(each in done.warnings[0].message for each in ("450", "540", "11", "12"))


def test_moving_out_and_in_within_one_import_is_judged_as_a_whole(office, tenant):
    files = [
        office.write(CONTRACTS, f"10,2025-01-25,flat,{POINT}"),
        office.write(
            READINGS, "10,2025-02-01,opening,540,M-100", "11,2025-01-31,closing,540,M-100"
        ),
    ]
    assert office.ledger.import_files(files).warnings == []


def test_a_meter_on_two_accounts_is_found_without_a_supply_point(office, tenant):
    [warning] = office.load(READINGS, "1,2025-02-10,regular,90,M-100").warnings
    assert "Meter M-100" in warning.message


def test_a_meter_that_was_taken_out_may_serve_elsewhere(office, tenant):
    office.load(READINGS, "11,2025-01-20,removed,520,M-100", "11,2025-01-20,installed,0,M-101")
    exchange = ["1,2025-02-01,removed,9,", "1,2025-02-01,installed,0,M-100"]
    assert office.load(READINGS, *exchange).warnings == []


@pytest.mark.parametrize("label", ["A", "1", "main"])
def test_a_label_that_only_tells_an_accounts_meters_apart_is_no_number(office, label):
    office.open("2")
    assert office.load(READINGS, *(f"{n},2025-02-10,,90,{label}" for n in "12")).warnings == []
