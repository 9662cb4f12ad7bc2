"""Each money report, against the arithmetic of the eventful history."""

from datetime import date
from decimal import Decimal
from operator import itemgetter

import pytest

from projections.reports import REPORTS
from tests.support.eventful import CORRECT, INTEREST, bill, money
from tests.support.households import FLAT, FOREVER, household, publish


def shown(ledger, name, columns, **filters):
    return list(map(itemgetter(*columns.split()), ledger.report(name, **filters)))


def test_bills_stay_as_issued_and_carry_their_settlements(books):
    # 10% off 2,000 is 1,800, which holds 1,800 ÷ 11 = 163 of tax. The discount is lost from March.
    assert shown(books, "bills", "bill usage tariff discount total tax settled", account="003") == [
        ("003-20240215", 10, "dryer", "dry", 1800, 163, 0),
        ("003-20240315", 10, "dryer", "dry", 1800, 163, 200),
        ("003-20240415", 10, "dryer", "dry", 1800, 163, 200),
    ]
    # Day 30 after 15 February is Saturday 16 March.
    assert shown(books, "bills", "period_start period_end due_on discount")[0] == (
        date(2024, 1, 16),
        date(2024, 2, 15),
        date(2024, 3, 18),
        None,
    )


def test_settlements_list_issued_lines_and_no_waivers(books):
    # Uplift: 4,000 − 363 = 3,637; × 1.03 = 3,746; + 374 = 4,120; less 4,000.
    assert shown(books, "settlements", "settlement kind bill period_end amount") == [
        ("003-S1", "difference", "003-20240315", date(2024, 3, 15), 200),
        ("003-S1", "difference", "003-20240415", date(2024, 4, 15), 200),
        ("003-S1", "uplift", None, None, 120),
        ("004-S1", "difference", "004-20240315", date(2024, 3, 15), -1000),
    ]


def test_settlements_are_filtered_by_month_of_issue_or_of_use(books):
    march = {"month_from": "2024-03", "month_to": "2024-03"}
    assert shown(books, "settlements", "amount", **march) == []
    assert shown(books, "settlements", "amount", **march, by="use") == [200, -1000]
    assert shown(books, "settlements", "amount", month_from="2024-05", by="use") == [120]


def test_a_waiver_lapses_when_the_bill_falls_again(books):
    # 11 m³ more are waived, and 5 of them turn out never to have been used.
    waivers = shown(books, "waivers", "bill waived reason")
    assert waivers == [("002-20240415", 1100, "our fault"), ("002-20240415", -500, None)]


def test_late_charges(books):
    # Late price: 2,000 × 1.03 = 2,060, with 187 − 181 more tax. Interest: 1,819 × 10 days × 0.001.
    assert shown(books, "late-charges", "account bill tariff kind amount tax") == [
        ("002", "002-20240215", "early", "late_price", 60, 6),
        ("001", "001-20240215", "flat", "interest", 18, 0),
    ]


def test_a_recomputed_late_charge_is_one_row_and_a_cancelled_one_is_none(ledger):
    publish(ledger, INTEREST)
    household(ledger, "001", [10, 10, 10])
    money(ledger, "payments", "001", "P1", "2024-03-28", 2000)
    bill(ledger, 4)
    seen = []
    for paid_on, month in (("2024-03-23", 5), ("2024-03-18", 6)):
        money(ledger, "payments", "001", "P1", paid_on, 2000, **CORRECT)
        ledger.settle(on=date(2024, month, 1))
        seen.append(shown(ledger, "late-charges", "amount issued_on revised_on"))
    # 1,819 × 5 days × 0.001, and then paid on the due date.
    assert seen == [[(9, date(2024, 4, 20), date(2024, 5, 1))], []]


def test_balances(books):
    assert shown(books, "balances", "account charged paid refunded written_off balance") == [
        ("001", 6000 + 18, 2000, 0, 500, 3518),
        ("002", 6000 + 60, 2000, 0, 0, 4060),
        ("003", 5400 + 400 + 120, 0, 0, 0, 5920),  # its payment came back
        ("004", 4000 - 1000, 4000, 700, 0, -300),
        ("005", 0, 0, 0, 0, 0),
    ]


def test_revenue_puts_settlements_in_the_month_of_issue_or_of_use(books):
    columns, whose = "month periods usage billed settled total tax net", {"account": "004"}
    february = ("2024-02", 1, 10, 2000, 0, 2000, 181, 1819)
    assert shown(books, "revenue", columns, **whose) == [
        february,
        ("2024-03", 1, 10, 2000, 0, 2000, 181, 1819),
        ("2024-05", 0, -10, 0, -1000, -1000, 90 - 181, -909),
    ]
    assert shown(books, "revenue", columns, **whose, by="use") == [
        february,
        ("2024-03", 1, 0, 2000, -1000, 1000, 90, 910),
    ]


def test_a_bill_counts_in_its_reading_month_whenever_it_is_issued(ledger):
    publish(ledger)
    household(ledger, "001", [10, 20])
    ledger.bill(FOREVER, on=date(2025, 1, 6))
    expected = [("2024-02", 2000), ("2024-03", 3000)]
    for filters in ({}, {"by": "use"}, {"account": "001"}):
        assert shown(ledger, "revenue", "month total", **filters) == expected


def test_interest_is_outside_the_tax_and_the_late_price_inside(books):
    rate = Decimal("0.1")
    april = {"month_from": "2024-04", "month_to": "2024-04", "account": "001"}
    assert shown(books, "tax", "tax_rate tax total", **april) == [(None, 0, 18), (rate, 181, 2000)]
    march = {"month_from": "2024-03", "month_to": "2024-03", "account": "002"}
    assert shown(books, "tax", "tax_rate tax total", **march) == [(rate, 187, 2060)]


def test_tax_keeps_the_rates_apart(ledger):
    publish(ledger)
    household(ledger, "001", [10, 10], first="2019-09")
    ledger.bill(FOREVER)
    # October 2019 is still at 8%: 2,000 × 8 ÷ 108.
    assert shown(ledger, "tax", "month tax_rate tax") == [
        ("2019-10", Decimal("0.08"), 148),
        ("2019-11", Decimal("0.1"), 181),
    ]


def test_discounts_show_what_was_taken_back(books):
    assert shown(books, "discounts", "month discount periods billed settled discount_amount") == [
        ("2024-02", "dry", 1, 200, 0, 200),
        ("2024-03", "dry", 1, 200, 0, 200),
        ("2024-04", "dry", 1, 200, 0, 200),
        ("2024-05", "dry", -2, 0, -400, -400),
    ]


def test_a_subsidy_recorded_late_is_claimed_for_its_reading_month(ledger):
    publish(ledger, FLAT)
    household(ledger, "001", [10, 11])
    household(ledger, "002", [10, 20])
    ledger.bill(FOREVER)
    ledger.record(
        "indices", [{"series": "subsidy", "from": "2024-03", "to": "2024-03", "value": "7.5"}]
    )
    assert ledger.report("subsidy") == []
    ledger.settle(on=date(2024, 6, 1))
    # 31 m³ × 7.5 = 232.5, cut; it holds 21 of tax.
    claim = (Decimal("7.5"), 2, 31, 232, 211)
    columns = "month rate periods usage amount net"
    assert shown(ledger, "subsidy", columns) == [("2024-03", *claim)]
    assert shown(ledger, "subsidy", columns, by="issue") == [("2024-06", *claim)]


def test_a_report_of_the_past_has_the_name_of_that_time(ledger):
    publish(ledger)
    household(ledger, "001", [10], name="架空 太郎")
    bill(ledger, 2)
    then = ledger.position()
    ledger.record(
        "successions", [{"account": "001", "succeeded_on": "2024-03-01", "name": "架空 花子"}]
    )
    for name in ("bills", "balances"):
        assert shown(ledger, name, "name") == ["架空 花子"]
        assert shown(ledger, name, "name", as_known_at=then) == ["架空 太郎"]


def test_reminders(open_books):
    assert shown(open_books, "reminders", "reminder stage issued_on amount") == [
        ("005-R1", "reminder", date(2024, 4, 26), 2000)
    ]


@pytest.mark.parametrize("name", ["bills", "balances", "aging", "settlements"])
def test_the_quick_totals_are_those_of_the_rows(books, name):
    month = {"month_from": "2024-03", "month_to": "2024-03"} if name == "bills" else {}
    rows, summed = books.report(name, **month), [c.name for c in REPORTS[name].columns if c.summed]
    assert books.report_totals(name, **month) == {c: sum(row[c] for row in rows) for c in summed}


def test_journal_entries(books):
    columns = "entry kind ledger_account debit credit"
    assert shown(books, "journal", columns, month_from="2024-06") == [
        ("J202406-1", "refund", "receivables", 700, 0),
        ("J202406-1", "refund", "cash", 0, 700),
        # 500 ÷ 11 = 45 of tax
        ("J202406-2", "write_off", "bad_debts", 455, 0),
        ("J202406-2", "write_off", "output_tax", 45, 0),
        ("J202406-2", "write_off", "receivables", 0, 500),
        # 3,100 falls to 2,600, and its tax from 281 to 236. The waiver lapses by as much.
        ("J202407-1", "settlement", "gas_sales", 455, 0),
        ("J202407-1", "settlement", "output_tax", 45, 0),
        ("J202407-1", "settlement", "receivables", 0, 500),
        ("J202407-2", "waiver", "receivables", 500, 0),
        ("J202407-2", "waiver", "sales_allowances", 0, 455),
        ("J202407-2", "waiver", "output_tax", 0, 45),
    ]


def test_aging_at_each_boundary(ledger):
    publish(ledger)
    household(ledger, "001", [10], name="架空 太郎")
    household(ledger, "002", [10])
    ledger.bill(FOREVER)
    money(ledger, "payments", "001", "P1", "2024-03-01", 500)
    money(ledger, "payments", "002", "P2", "2024-03-01", 2000)
    # Due on 18 March.
    for column, days in {
        "not_due": ["03-18"],
        "days_1_30": ["03-19", "04-17"],
        "days_31_60": ["04-18", "05-17"],
        "days_61_90": ["05-18", "06-16"],
        "days_over_90": ["06-17"],
    }.items():
        for day in days:
            on = date.fromisoformat(f"2024-{day}")
            assert shown(ledger, "aging", f"name {column} total", on=on) == [
                ("架空 太郎", 1500, 1500)
            ]


def test_aging_counts_the_bills_that_a_snapshot_leaves_out(ledger):
    publish(ledger)
    household(ledger, "001", [10] * 8)
    ledger.bill(FOREVER)
    assert shown(ledger, "aging", "total oldest_due") == [(8 * 2000, date(2024, 3, 18))]
