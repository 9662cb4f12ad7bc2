"""unbilled and eligibility: the lists of accounts that need a clerk."""

from datetime import date
from decimal import Decimal
from operator import itemgetter

import pytest

from domain.dates import add_months
from tests.support.households import FLAT, FOREVER, household, publish

FUELLED = FLAT.replace('"flat"', '"fuelled"') + (
    "[fuel]\nweights = { lng = 1 }\nbase_price = 50000\ncoefficient = 0.08\n"
)
OPTIONAL = FLAT.replace('"flat"', '"optional"\ngeneral = "flat"')
REVIEWED = OPTIONAL.replace("general =", 'yearly_average_fact = "average"\ngeneral =') + (
    '[facts]\naverage = { type = "number" }\n[[condition]]\nfact = "average"\nat_least = 400\n'
)


def shown(ledger, name, columns, on):
    rows = ledger.report(name, on=date.fromisoformat(on))
    return list(map(itemgetter(*columns.split()), rows))


def test_held_periods_say_what_they_need_and_hold_up_later_ones(ledger):
    publish(ledger, FUELLED)
    household(ledger, "001", [10, 10, 10], "fuelled")
    windows = [("2023-09", "2023-11"), ("2023-11", "2024-01")]
    ledger.record(
        "indices", [{"series": "lng", "from": a, "to": b, "value": 50000} for a, b in windows]
    )
    before = ledger.position()
    assert shown(ledger, "unbilled", "status period_end total detail", "2024-04-20") == [
        ("ready", date(2024, 2, 15), 2000, None),
        ("held", date(2024, 3, 15), None, "Import the index lng from 2023-10 to 2023-12."),
        ("held", date(2024, 4, 15), None, "It waits for an earlier period."),
    ]
    assert shown(ledger, "unbilled", "status", "2024-03-14") == ["ready"]
    assert ledger.position() == before
    ledger.bill(FOREVER)
    assert shown(ledger, "unbilled", "status", "2024-04-20") == ["held", "held"]


def test_implausible_usage_is_flagged_before_it_is_billed(ledger):
    publish(ledger)
    household(ledger, "001", [10, 10, 900])
    ledger.bill(date(2024, 3, 31))
    [(status, total, detail)] = shown(ledger, "unbilled", "status total detail", "2024-04-20")
    assert (status, total) == ("implausible", 1000 + 900 * 100)
    assert "900 m³" in detail


def test_a_reading_is_overdue_on_day_36_unless_supply_has_ended(ledger):
    publish(ledger)
    for account in ("read", "exchanged", "gone"):
        household(ledger, account, [10], first="2024-02")
    ledger.record("contracts", [{"account": "new", "accepted_on": "2024-03-15", "tariff": "flat"}])
    ledger.record(
        "readings",
        [
            {"account": "gone", "date": "2024-03-16", "kind": "closing", "reading": 1011},
            {"account": "exchanged", "date": "2024-04-10", "kind": "removed", "reading": 1015},
            {"account": "exchanged", "date": "2024-04-10", "kind": "installed", "reading": 0},
        ],
    )
    ledger.bill(FOREVER)
    assert shown(ledger, "unbilled", "account", "2024-04-19") == []
    assert shown(ledger, "unbilled", "account status", "2024-04-20") == [
        (account, "reading_overdue") for account in ("exchanged", "new", "read")
    ]
    assert "gone" not in shown(ledger, "unbilled", "account", "2025-01-01")


def test_a_lost_discount_shows_from_the_day_that_it_counts(books):
    columns = "account finding month discount fact value"
    assert shown(books, "eligibility", columns, "2024-02-29") == []
    assert shown(books, "eligibility", columns, "2024-05-01") == [
        ("003", "discount_lost", "2024-03", "dry", "has_dryer", "no")
    ]


def test_a_lost_contract_shows_before_any_bill_does_and_until_it_is_cancelled(ledger):
    publish(ledger)
    publish(ledger, REVIEWED)
    household(ledger, "001", [500], "optional")
    ledger.bill(FOREVER)
    ledger.record(
        "facts", [{"account": "001", "fact": "average", "since": "2024-02-20", "value": 1}]
    )
    assert shown(ledger, "eligibility", "finding", "2024-02-19") == []
    [(finding, detail)] = shown(ledger, "eligibility", "finding detail", "2024-02-20")
    assert finding == "contract_lost"
    assert "average must be at least 400" in detail and "flat applies instead" in detail
    ledger.record("cancellations", [{"account": "001", "notified_on": "2024-03-01"}])
    assert shown(ledger, "eligibility", "finding", "2024-03-01") == []


def test_the_twelve_months_that_end_with_each_anniversary_are_averaged(ledger):
    publish(ledger)
    publish(ledger, REVIEWED)
    household(ledger, "enough", [400] * 12 + [0] * 12, "optional")
    household(ledger, "short", [400] * 11 + [399] + [900] * 12, "optional")
    ledger.bill(FOREVER)
    columns = "account finding month value"
    assert shown(ledger, "eligibility", columns, "2025-01-14") == []
    for day in ("2025-01-15", "2026-01-14"):  # 4,799 ÷ 12
        found = shown(ledger, "eligibility", columns, day)
        assert found == [("short", "yearly_average", "2025-01", "399.91")]
    found = shown(ledger, "eligibility", columns, "2026-01-15")
    assert found == [("enough", "yearly_average", "2026-01", "0")]


def test_the_review_takes_corrected_usage(ledger):
    publish(ledger)
    publish(ledger, REVIEWED)
    household(ledger, "001", [400] * 12, "optional")
    ledger.bill(FOREVER)
    lower = {"account": "001", "date": "2025-01-15", "reading": 1000 + 4800 - 12}
    ledger.record("readings", [lower], correct=True, reason="misread")
    assert Decimal(*shown(ledger, "eligibility", "value", "2025-02-01")) == 399


@pytest.mark.parametrize(
    ("term", "accepted_on", "ends"),
    [
        ("months = 12", "2024-01-15", "2025-01"),
        ("months = 12", "2024-01-20", "2025-02"),  # it starts with the next reading
        ("months = 12", "2023-09-01", "2025-09"),  # brought over: it counts from acceptance
        ("ends_with_month = 3", "2024-04-15", "2025-03"),
    ],
)
def test_a_term_is_listed_in_its_last_three_months(ledger, term, accepted_on, ends):
    publish(ledger)
    publish(ledger, f"{OPTIONAL}[term]\n{term}\n")
    household(ledger, "001", [10] * 8, "optional", accepted_on=accepted_on)
    ledger.bill(FOREVER)
    found = {
        ahead: shown(ledger, "eligibility", "month", f"{add_months(ends, ahead)}-01")
        for ahead in (-3, -2, 0, 1, 10)
    }
    assert found == {-3: [], -2: [ends], 0: [ends], 1: [], 10: [add_months(ends, 12)]}


def test_a_term_follows_a_retracted_reading(ledger):
    publish(ledger)
    publish(ledger, f"{OPTIONAL}[term]\nmonths = 12\n")
    household(ledger, "001", [10] * 8, "optional", accepted_on="2024-01-20")
    ledger.bill(date(2024, 6, 30))
    february = next(e for e in ledger.history("001") if str(e.data.get("date")) == "2024-02-15")
    ledger.retract(february.position, reason="never read")
    ledger.bill(FOREVER)
    assert shown(ledger, "eligibility", "month", "2025-03-01") == ["2025-03"]
    ledger.settle()
    assert shown(ledger, "eligibility", "month", "2025-03-01") == ["2025-03"]


def test_a_scan_limit_shortens_pages_and_loses_no_row(ledger):
    publish(ledger)
    publish(ledger, f"{OPTIONAL}[term]\nmonths = 12\n")
    ending = {"007", "250", "399"}
    rows = [
        {"account": number, "tariff": "optional"}
        | {"accepted_on": "2024-01-15" if number in ending else "2024-06-15"}
        for number in (f"{n:03}" for n in range(400))
    ]
    ledger.record("contracts", rows)
    asked = {"on": date(2025, 1, 1), "scan_limit": 100}
    pages = [ledger.report_page("eligibility", **asked)]
    while pages[-1].next_cursor:
        pages.append(ledger.report_page("eligibility", cursor=pages[-1].next_cursor, **asked))
    assert len(pages) > 2
    assert [row["account"] for page in pages for row in page.items] == sorted(ending)
