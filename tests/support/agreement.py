"""The sums that must be equal across the reports of any ledger."""

from collections import Counter
from functools import partial

from domain.account.write_offs import WRITE_OFF_KINDS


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
