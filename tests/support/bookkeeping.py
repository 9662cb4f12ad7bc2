"""An invented half year that reaches every ledger account, with or without closing its months.

Gas is 1,000 yen + 100 yen a m³ with 10% tax inside. Meters are read on the 15th.
"""

import io
from datetime import date

from tests.support.eventful import CORRECT, bill, misread, money
from tests.support.households import FLAT, household, publish

TARIFF = f"""{FLAT}
[[discount]]
id = "web"
group = "paper"
yen = 110

[[discount]]
id = "loyal"
percent = 10
"""
MONTHLY = ("journal", "tax", "revenue", "discounts", "subsidy", "receivables", "postings")
STATEMENT = "日付,入金額,出金額,摘要\n2024/03/05,2000,,ﾌﾒｲ ﾀﾛｳ\n2024/03/06,777,,ﾌﾒｲ ﾊﾅｺ\n"


def record(ledger, kind, account, /, **row):
    return ledger.record(kind, [{"account": account, **row}])


def play(ledger, folder, close):
    """Calls `close` with each month, after which more arrives for it."""
    _february(ledger)
    close("2024-02")
    _march(ledger, folder)
    close("2024-03")
    _late_news(ledger)
    close("2024-05")
    money(ledger, "payments", "005", "P6", "2024-05-28", 1100)
    ledger.set_settings(titles={"cash": "普通預金"})


def _february(ledger):
    publish(ledger, TARIFF)
    subsidy = {"series": "subsidy", "from": "2024-03", "to": "2024-03", "value": "7.5"}
    ledger.record("indices", [subsidy])
    household(ledger, "001", [10, 11], name="架空 太郎")
    household(ledger, "002", [10, 10], name="架空 花子")
    household(ledger, "003", [10])
    household(ledger, "005", [10])
    record(ledger, "contracts", "004", accepted_on="2024-01-15", tariff="flat")
    record(ledger, "past_bills", "004", period_end="2024-01-15", total=9000, unpaid=4000)
    record(ledger, "opening_balances", "004", reference="O", as_of="2024-01-31", amount=-300)
    for discount in ("web", "loyal"):
        record(ledger, "discounts", "002", accepted_on="2024-01-15", discount=discount)
    day = {"charged_on": "2024-02-01"}
    record(ledger, "charges", "001", reference="C1", item="警報器", amount=330, **day)
    record(
        ledger, "charges", "001", reference="C2", item="保証金", amount=500, tax="outside", **day
    )
    bill(ledger, 2)
    paid = {"paid_on": "2024-02-25"}
    record(ledger, "payments", "001", reference="P1", amount=2830, method="cash", **paid)
    record(ledger, "payments", "002", reference="P2", amount=1000, method="card", **paid)


def _march(ledger, folder):
    bill(ledger, 3)
    record(ledger, "payments", "002", reference="P3", paid_on="2024-02-28", amount=690)
    (folder / "bank.csv").write_text(STATEMENT, encoding="utf-8")
    ledger.import_transfers(folder / "bank.csv")


def _late_news(ledger):
    record(ledger, "readings", "003", date="2024-03-15", reading=1021)
    bill(ledger, 4)
    [receipt] = [row["receipt"] for row in ledger.report("unmatched") if row["amount"] == 2000]
    ledger.assign_transfer(receipt, "003")
    misread(ledger, "001", "2024-03-15", 1031)  # 21 m³
    card = {"account": "002", "reference": "P2", "paid_on": "2024-02-25", "amount": 1000}
    ledger.record("payments", [card | {"method": "cash"}], **CORRECT)
    ledger.settle(on=date(2024, 4, 25))
    ledger.remind("005", on=date(2024, 4, 26))
    money(ledger, "write_offs", "005", "W1", "2024-04-30", 2000)


def books_through(ledger, month):
    found = {}
    for name in MONTHLY:
        by = {} if name == "receivables" else {"by": "issue"}
        found[name] = ledger.report(name, month_to=month, **by)
    file = io.BytesIO()
    ledger.write_report("journal", file, format="yayoi", month_to=month)
    return found | {"yayoi": file.getvalue(), "record": ledger.closing_record(month)}
