"""What format 2 added to the history of every_event: one more invented home, and the office."""

from datetime import date

from tests.support.every_event import record
from tests.support.households import FLAT, household, publish

LAYOUT = """
name = "handy"
kinds = ["readings"]

[columns]
"客番" = "account"
"日" = "date"
"針" = "reading"
"""
CORRECT = {"correct": True, "reason": "put right"}
OTHER = FLAT.replace('"flat"', '"other"')


def play(ledger, folder):
    """Home 005 was billed for February by the old system, and for March by this one."""
    publish(ledger, OTHER)
    household(ledger, "005", [10, 20], "other", name="架空 四郎")
    record(ledger, "past_bills", "005", period_end="2024-02-15", total=1900, unpaid=1900)
    record(ledger, "opening_balances", "005", reference="O1", as_of="2024-02-20", amount=-400)
    ledger.confirm_takeover(reason="agreed")
    record(ledger, "contacts", "005", since="2024-03-01", mailing_address="架空市別町2-2")
    record(
        ledger, "charges", "005", reference="C1", charged_on="2024-03-01", item="警報器", amount=330
    )
    ledger.bill(date(2024, 3, 31), on=date(2024, 3, 29), accounts="005")
    record(ledger, "extensions", "005", bill="005-20240315", extended_to="2024-06-28")
    # Another band's name, and the same price.
    publish(ledger, OTHER.replace('name = "A"', 'name = "B"'), **CORRECT)
    ledger.settle(on=date(2024, 4, 1))
    ledger.set_settings(note="架空の注記")
    ledger.remind("005", on=date(2024, 4, 10))
    _transfers(ledger, folder)
    (folder / "layout.toml").write_text(LAYOUT, encoding="utf-8")
    ledger.save_layout(folder / "layout.toml")
    ledger.create_token("auditor", role="viewer")
    ledger.revoke_token("auditor")
    ledger.close_month("2024-03")


def _transfers(ledger, folder):
    rows = "取引日,入金金額,摘要\n2024/4/12,1000,カクウ シロウ\n2024/4/13,77,リソク\n"
    (folder / "statement.csv").write_text(rows, encoding="utf-8")
    ledger.import_transfers(folder / "statement.csv")
    paid, interest = (each.transfer for each in ledger.transfers())
    ledger.assign_transfer(paid, "005", remember=True)
    ledger.set_transfer_aside(interest, reason="the bank's interest")
    ledger.unassign_transfer(interest, reason="not sure after all")


def assert_amounts(ledger):
    """1,900 unpaid less 400 came over. March is 3,000 + 330, and 1,000 was paid."""
    (row,) = (each for each in ledger.report("balances") if each["account"] == "005")
    assert (row["taken_over"], row["charged"], row["balance"]) == (1500, 3330, 3830)
    assert [each.amount for each in ledger.transfers()] == [77]
    assert [each["month"] for each in ledger.report("receivables") if each["closed"]] == [
        "2024-02",
        "2024-03",
    ]
