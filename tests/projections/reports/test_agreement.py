"""The reports agree with each other, with the statements, and with their own past."""

from datetime import date

import pytest

from domain.dates import add_months
from projections.reports import REPORTS
from tests.support.agreement import check_agreement
from tests.support.households import FOREVER
from tests.support.simulation import Retailer


def test_the_history_has_every_kind_of_movement(books):
    kinds = "bill settlement uplift waiver late_price interest payment return refund write_off"
    assert {row["kind"] for row in books.report("journal")} == set(kinds.split())


def test_revenue_tax_journal_and_balances_agree_with_the_bills(played):
    books, past = played
    for position in past:
        check_agreement(books, as_known_at=position)
    for account in ("001", "002", "003", "004"):
        check_agreement(books, account=account)


def test_what_a_report_showed_at_a_position_never_changes(played):
    books, past = played
    for position, reports in past.items():
        for name, rows in reports.items():
            day = {"on": date(2024, 7, 20)} if "on" in REPORTS[name].filters else {}
            assert books.report(name, as_known_at=position, **day) == rows, (name, position)


def test_before_the_first_event_every_report_is_empty(books):
    assert [name for name in REPORTS if books.report(name, as_known_at=0)] == []


@pytest.mark.parametrize("name", REPORTS)
def test_a_filter_picks_rows_and_changes_none(played, name):
    books, past = played
    for position in (sorted(past)[2], max(past)):
        rows = books.report(name, as_known_at=position)
        for key, values in {"account": ["001", "003"], "tariff": ["flat", "dryer"]}.items():
            if key in REPORTS[name].filters and rows and key in rows[0]:
                for value in values:
                    found = books.report(name, as_known_at=position, **{key: value})
                    assert found == [row for row in rows if row[key] == value]


def test_balances_by_the_tariff_that_was_held_then(played):
    books, past = played
    for position, expected in ((min(past), ["001", "004"]), (max(past), ["001", "004", "005"])):
        rows = books.report("balances", tariff="flat", as_known_at=position)
        assert [row["account"] for row in rows] == expected


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_random_histories_agree_and_keep_their_past(ledger, seed):
    """The present is read from snapshots and running totals, and the past without them."""
    retailer, past = Retailer(ledger, seed), []
    for _ in range(11):
        retailer.month = add_months(retailer.month, 1)
        retailer.read_meters()
        for _ in range(5):
            retailer.act()
        ledger.bill(FOREVER, on=retailer.today)
        for name in ("aging", "unbilled", "eligibility", "revenue", "balances", "late-charges"):
            when = {"on": retailer.today} if "on" in REPORTS[name].filters else {}
            past.append(
                (name, when | {"as_known_at": ledger.position()}, ledger.report(name, **when))
            )
    ledger.settle(on=retailer.today)
    check_agreement(ledger)
    for name, when, rows in past:
        assert ledger.report(name, **when) == rows, (name, when)
