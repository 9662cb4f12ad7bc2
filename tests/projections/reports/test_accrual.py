from datetime import date
from operator import itemgetter

from tests.support.bookkeeping import record
from tests.support.eventful import bill, misread
from tests.support.households import FOREVER, household, publish

MARCH_31 = date(2024, 3, 31)
FIGURES = itemgetter("accounts", "unread_days", "usage", "total", "tax")


def accrued(ledger, on=MARCH_31, **filters):
    return [FIGURES(row) for row in ledger.report("accrual", on=on, **filters)]


def test_the_unread_days_run_at_the_pace_of_the_last_period(ledger):
    publish(ledger)
    household(ledger, "001", [10, 29])
    bill(ledger, 3)
    position = ledger.position()
    # 29 m³ in 29 days cost 3,900 with 354 of tax. × 16 ÷ 29 = 2,151.7 and 195.3.
    assert accrued(ledger) == [(1, 16, 16, 2151, 195)]
    assert accrued(ledger, date(2024, 3, 15)) == []
    assert ledger.position() == position

    misread(ledger, "001", "2024-03-15", 1068)
    ledger.settle(on=MARCH_31)
    # 58 m³ cost 6,800 with 618. Later months leave the estimate as it was.
    assert accrued(ledger) == [(1, 16, 32, 3751, 340)]
    for month in range(4, 13):
        record(ledger, "readings", "001", date=f"2024-{month:02}-15", reading=1000 + month * 20)
    ledger.bill(FOREVER)
    assert accrued(ledger) == [(1, 16, 32, 3751, 340)]


def test_moving_in_and_out(ledger):
    publish(ledger)
    for account, closed_on in (("001", "2024-03-25"), ("002", "2024-04-05")):
        household(ledger, account, [10, 29])
        record(ledger, "readings", account, date=closed_on, kind="closing", reading=1050)
    record(ledger, "contracts", "003", accepted_on="2024-03-24", tariff="flat")
    record(ledger, "readings", "003", date="2024-03-24", kind="opening", reading=0)
    ledger.bill(FOREVER)
    # 002's 16 days, and 8 of 003 at the same pace: 3,900 × 24 ÷ 29.
    assert accrued(ledger) == [(2, 24, 24, 3227, 292)]
    assert accrued(ledger, account="003") == [(1, 8, None, None, None)]
