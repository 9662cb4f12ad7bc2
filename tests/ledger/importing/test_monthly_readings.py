"""The short cut for ordinary readings leaves what the aggregate would, or stands aside."""

import pytest

from ledger import Refused
from tests.support.households import FOREVER, household, publish

FEBRUARY = {"account": "001", "date": "2024-02-15", "reading": 1030}


@pytest.fixture
def billed(ledger):
    publish(ledger)
    household(ledger, "001", [30])
    ledger.bill(FOREVER)
    return ledger


@pytest.mark.parametrize(
    "more", [{}, {"digits": 4}, {"meter": "M1"}, {"kind": "closing"}, {"reading": "1040.50"}]
)
def test_a_months_reading_leaves_a_ledger_that_verifies(billed, more):
    billed.record("readings", [FEBRUARY | {"date": "2024-03-16", "reading": 1040} | more])
    assert billed.verify().ok
    assert billed.bill(FOREVER).total == 1000 + 100 * 10


def test_readings_pile_up_until_they_are_billed(billed):
    for day, reading in (("2024-03-15", 1040), ("2024-04-15", 1060)):
        billed.record("readings", [FEBRUARY | {"date": day, "reading": reading}])
        assert billed.verify().ok
    assert billed.bill(FOREVER).total == 2000 + 3000


@pytest.mark.parametrize(
    "wrong",
    [
        {"date": "2024-03-15", "reading": 1029},
        {"date": "2024-03-15", "reading": 1040, "digits": 3},
        {"reading": 1031},
        {"date": "2024-02-01", "reading": 1031},
    ],
)
def test_a_faulty_reading_is_still_refused(billed, wrong):
    with pytest.raises(Refused):
        billed.record("readings", [FEBRUARY | wrong])


def test_the_same_reading_again_is_skipped(billed):
    assert billed.record("readings", [FEBRUARY]).skipped == 1
