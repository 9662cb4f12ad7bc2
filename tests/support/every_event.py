"""An invented history that records every type of event of format 1."""

from datetime import date

from tests.support.households import household, publish, readings
from tests.support.town import TARIFF, indices

NAME = '髙﨑 𠮷子 <架空> \\ "見本"'
TERMS = """
[[discount]]
id = "floor"
percent = 10
conditions = [{ fact = "floor_heating", is = "yes", loss = "retroactive" }]

[facts]
floor_heating = { type = "yes_no", name = "床暖房" }

[payment]
due_days = 10
daily_interest = 0.001
"""


def record(ledger, kind, account, /, **row):
    return ledger.record(kind, [{"account": account, **row}])


def play(ledger, folder):
    """Four homes at 1,000 yen + 100 yen a m³, billed for February and March 2024."""
    publish(ledger, TARIFF + TERMS)
    april = {"series": "lng", "from": "2023-11", "to": "2024-01", "value": 50_000}
    ledger.record("indices", [*indices(50_000), april])
    ledger.set_issuer("架空ガス株式会社", "T1180301018771")
    household(ledger, "001", [10, 20], name=NAME, address="架空市見本町1-1")
    household(ledger, "002", [30, 40], name="架空 花子")
    household(ledger, "003", [50, 60], name="架空 次郎")
    household(ledger, "004", [5], name="架空 消去")
    record(ledger, "facts", "001", fact="floor_heating", since="2024-01-15", value="yes")
    record(ledger, "discounts", "001", accepted_on="2024-01-15", discount="floor")
    record(ledger, "cancellations", "004", notified_on="2024-03-01")
    record(ledger, "readings", "004", date="2024-03-16", kind="closing", reading=1010)
    ledger.bill(date(2024, 2, 29), on=date(2024, 2, 16))
    # Due on Monday 26 February, and paid ten days later.
    record(ledger, "payments", "002", reference="P1", paid_on="2024-03-07", amount=4000)
    ledger.bill(date(2024, 3, 31), on=date(2024, 3, 29))
    _corrections(ledger)
    _money(ledger)
    _debits(ledger, folder)
    ledger.forget("004", reason="asked for")


def _corrections(ledger):
    on = date(2024, 4, 1)
    lost = {"account": "001", "fact": "floor_heating", "since": "2024-01-15", "value": "no"}
    ledger.record("facts", [lost], correct=True, reason="inspection")
    ledger.settle(on=on)
    ledger.record("readings", readings("003", [50, 65]), correct=True, reason="misread")
    ledger.settle(on=on, waive_undercharges=True, reason="our mistake")
    record(ledger, "successions", "002", succeeded_on="2024-04-01", name="架空 三郎")


def _money(ledger):
    record(ledger, "payments", "001", reference="P2", paid_on="2024-02-20", amount=6000)
    record(ledger, "refunds", "001", reference="R1", refunded_on="2024-04-05", amount=500)
    record(ledger, "payments", "004", reference="P3", paid_on="2024-02-20", amount=1500)
    record(ledger, "returns", "004", reference="P3", returned_on="2024-03-05")
    record(ledger, "write_offs", "004", reference="W1", written_off_on="2024-04-05", amount=3000)
    record(ledger, "payments", "003", reference="P4", paid_on="2024-02-20", amount=1)
    ledger.retract(ledger.position(), reason="another customer's")


def _debits(ledger, folder):
    bank = {"bank_code": "9999", "branch_code": "001", "account_number": "1234567"}
    ledger.set_collector("0000000001", "ｶｸｳｶﾞｽ", **bank)
    mandate = {"accepted_on": "2024-01-15", "account_type": "ordinary", "holder": "ｶｸｳ ｼﾞﾛｳ"}
    record(ledger, "mandates", "003", **mandate, **bank)
    ledger.request_debits(date(2024, 4, 26), folder / "request.txt")
    (request,) = ledger.debit_requests()
    ledger.withdraw_debit_request(request.request, reason="never sent")


# 001: 2,000 + 3,000, less 10% and then settled in full; paid 6,000 and refunded 500.
# 002: 4,000 + 5,000, and interest on 4,000 less 363 of tax: 3,637 × 0.1% × 10 days = 36.
# 003: 6,000 + 7,000; the 500 of the misread 5 m³ is waived.
# 004: 1,500 + 1,500 (its closing period has 30 days), written off.
BILLS = [1800, 2700, 4000, 5000, 6000, 7000, 1500, 1500]
BALANCES = {"001": 5000 - 5500, "002": 9036 - 4000, "003": 13_000, "004": 0}


def assert_amounts(ledger):
    bills = [row for row in ledger.report("bills") if row["account"] in BALANCES]
    bills.sort(key=lambda row: row["bill"])
    assert [row["total"] for row in bills] == BILLS
    assert [row["amount"] for row in ledger.report("late-charges")] == [36]
    balances = {row["account"]: row["balance"] for row in ledger.report("balances")}
    balances.pop("005", None)  # see later_events
    assert balances == BALANCES
    assert ledger.statement("001").name == NAME
    assert ledger.statement("004").name is None
