"""The reports agree with each other, with the statements, and with their own past."""

from collections import Counter
from datetime import date
from functools import partial

import pytest

from domain.account.write_offs import WRITE_OFF_KINDS
from domain.dates import add_months
from projections.reports import REPORTS
from tests.support.households import FOREVER
from tests.support.simulation import Retailer


def total(rows, column):
    return sum(row[column] for row in rows)


def check_receivables(rows, balances, journal):
    opening = 0
    for row in rows:
        own = [
            x for x in journal if (x["month"], x["ledger_account"]) == (row["month"], "receivables")
        ]
        moved = (
            row["taken_over"] + row["charged"] - row["paid"] + row["refunded"] - row["written_off"]
        )
        assert moved == total(own, "debit") - total(own, "credit")
        assert (row["opening"], row["closing"]) == (opening, opening + moved)
        opening += moved
    assert opening == total(balances, "balance")
    for column in ("taken_over", "charged", "paid", "refunded", "written_off"):
        assert total(rows, column) == total(balances, column)


def check_agreement(ledger, **when):
    report = partial(ledger.report, **when)
    bills, lines, waivers, late = map(report, ("bills", "settlements", "waivers", "late-charges"))
    balances, aging = report("balances"), report("aging")
    revenue, tax, journal = report("revenue"), report("tax"), report("journal")
    charged = total(bills, "total") + total(lines, "amount") + total(late, "amount")
    taxed = total(bills, "tax") + total(lines, "tax") + total(late, "tax")
    debits, entries = Counter(), Counter()
    for row in journal:
        debits[row["ledger_account"]] += row["debit"] - row["credit"]
        entries[row["entry"]] += row["debit"] - row["credit"]
    # The tax within a bad debt is given back to the retailer, and stays in the tax report.
    relief = sum(
        row["debit"] - row["credit"]
        for row in journal
        if row["ledger_account"] == "output_tax" and row["kind"] in WRITE_OFF_KINDS
    )
    other = total(revenue, "other_charges")
    earned = -debits["gas_sales"] - debits["sales_allowances"] - debits["interest_income"]
    earned -= debits["other_sales"]

    assert not any(entries.values())
    assert total(revenue, "total") == total(tax, "total") == total(balances, "charged") == charged
    assert total(revenue, "tax") == total(tax, "tax") == relief - debits["output_tax"] == taxed
    assert total(revenue, "net") == total(tax, "net") == earned == charged - taxed
    assert total(revenue, "billed") == total(bills, "total") - total(bills, "other_charges")
    assert total(revenue, "settled") + other == total(lines, "amount") + total(
        bills, "other_charges"
    )
    assert total(revenue, "late_charges") == total(late, "amount")
    assert total(revenue, "waived") == total(waivers, "waived")
    assert total(bills, "settled") == total([row for row in lines if row["bill"]], "amount")
    assert total(report("revenue", by="use"), "total") == charged
    assert debits["receivables"] == total(balances, "balance")
    in_bank = total(balances, "paid") - total(balances, "refunded") - debits["unmatched_money"]
    assert debits["cash"] == in_bank
    lost = debits["bad_debts"] + debits["bad_debts_recovered"] + relief
    assert lost == total(balances, "written_off")
    assert -debits["takeover_clearing"] == total(balances, "taken_over")
    assert debits["subsidy_receivable"] == total(report("subsidy", by="issue"), "net")
    check_receivables(report("receivables"), balances, journal)
    owing = {row["account"]: row["balance"] for row in balances if row["balance"] > 0}
    assert {row["account"]: row["total"] for row in aging} == owing
    for month in {row["month"] for row in revenue}:
        one, other = ([row for row in rows if row["month"] == month] for rows in (revenue, tax))
        assert [total(one, c) for c in ("net", "tax")] == [total(other, c) for c in ("net", "tax")]
    for row in balances:
        if "account" not in when:
            assert ledger.statement(row["account"], **when).balance == row["balance"]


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
