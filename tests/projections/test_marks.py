"""Whom a changed index or tariff marks for settlement."""

import pytest

from tests.support.households import FLAT, FOREVER, household, publish
from tests.support.ledgers import CORRECT, position_of, settled

# Each 1,000 yen above the base adds 0.1 × 10 × 1.1 = 1.10 yen a m³.
FUEL = "\n[fuel]\nbase_price = 50000\ncoefficient = 0.1\n"
LNG = FLAT.replace('"flat"', '"lng"') + FUEL + "weights = { lng = 1 }"
CARRIED = (
    FLAT.replace('"flat"', '"carried"')
    + FUEL
    + 'terms = [{ sum = ["expenses"] }]\n'
    + "series = { expenses = { months_back = [0], carry_forward = true } }"
)


def index(ledger, series, first, last, value):
    row = {"series": series, "from": first, "to": last, "value": value}
    return ledger.record("indices", [row], **CORRECT)


@pytest.fixture(autouse=True)
def five_accounts(ledger):
    """Bills of 100 m³: for February and March, or for February alone."""
    for text in (FLAT, LNG, CARRIED):
        publish(ledger, text)
    index(ledger, "lng", "2023-09", "2023-11", 50000)
    index(ledger, "lng", "2023-10", "2023-12", 50000)
    index(ledger, "expenses", "2023-01", "2023-01", 50000)
    household(ledger, "flat", [100, 100])
    for tariff in ("lng", "carried"):
        household(ledger, f"{tariff}1", [100], tariff)
        household(ledger, f"{tariff}2", [100, 100], tariff)
    assert ledger.bill(FOREVER).bills == 8


def test_a_corrected_index_marks_those_billed_with_it(ledger):
    assert index(ledger, "lng", "2023-11", "2024-01", 60000).awaiting_settlement == 0
    assert index(ledger, "lng", "2023-10", "2023-12", 51000).awaiting_settlement == 1
    assert settled(ledger) == [110]


def test_a_new_value_of_a_carried_index_marks_those_billed_since(ledger):
    assert index(ledger, "expenses", "2024-03", "2024-03", 51000).awaiting_settlement == 1
    assert settled(ledger) == [110]
    assert index(ledger, "expenses", "2023-01", "2023-01", 49000).awaiting_settlement == 2
    assert settled(ledger) == [-110, -110]


def test_a_subsidy_marks_every_tariff_in_its_months(ledger):
    assert index(ledger, "subsidy", "2024-03", "2024-04", 15).awaiting_settlement == 3
    assert settled(ledger) == [-1500] * 3
    ledger.retract(position_of(ledger, None, series="subsidy"), reason="not our trade")
    assert settled(ledger) == [1500] * 3


def test_a_version_marks_those_billed_from_its_start(ledger):
    newer = LNG.replace("2010-01-01", "2024-03-01").replace("basic = 1000", "basic = 1200")
    assert publish(ledger, newer).awaiting_settlement == 1
    assert settled(ledger) == [200]
    ledger.retract(ledger.history(None)[-1].position, reason="never approved")
    assert settled(ledger) == [-200]


def test_a_retracted_index_holds_its_accounts_until_it_is_back(ledger):
    ledger.retract(position_of(ledger, None, to="2023-12"), reason="a guess")
    before = ledger.position()
    (hold,) = ledger.settle().held
    assert (hold.account, ledger.position()) == ("lng2", before)
    assert "lng from 2023-10 to 2023-12" in hold.needs[0]
    assert ledger.statement("lng2").unsettled is None
    index(ledger, "lng", "2023-10", "2023-12", 52000)
    assert settled(ledger) == [220]
