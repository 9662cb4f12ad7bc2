"""Five invented accounts to which everything happens that moves money.

Every tariff is 1,000 yen + 100 yen a m³ with 10% tax inside, so 10 m³ is 2,000 yen and 21 m³
is 3,100. Meters are read on the 15th, from a baseline in January 2024, and billed on the 20th.
"""

from datetime import date

from tests.support.households import FLAT, household, publish

INTEREST = FLAT + "[payment]\ndue_days = 30\ndaily_interest = 0.001\n"
LATE_PRICE = (
    FLAT.replace('"flat"', '"early"')
    + "[payment]\nearly_days = 20\nlate_percent = 3\ndue_days = 50"
)
DISCOUNTED = (
    FLAT.replace('"flat"', '"dryer"\ngeneral = "flat"')
    + """
[facts]
has_dryer = { type = "yes_no" }

[[discount]]
id = "dry"
percent = 10
uplift = { percent = 3 }
conditions = [{ fact = "has_dryer", is = "yes", loss = "retroactive" }]
"""
)
CORRECT = {"correct": True, "reason": "misread"}
DAYS = {"payments": "paid_on", "refunds": "refunded_on", "write_offs": "written_off_on"}


def money(ledger, kind, account, reference, day, amount, **options):
    row = {"account": account, "reference": reference, DAYS[kind]: day, "amount": amount}
    ledger.record(kind, [row], **options)


def misread(ledger, account, day, reading):
    ledger.record("readings", [{"account": account, "date": day, "reading": reading}], **CORRECT)


def bill(ledger, month):
    ledger.bill(date(2024, month, 15), on=date(2024, month, 20))


def play(ledger):
    """Yields after each step."""
    for text in (INTEREST, LATE_PRICE, DISCOUNTED):
        publish(ledger, text)
    household(ledger, "001", [10, 10, 10], name="=1+1")
    household(ledger, "002", [10, 10, 10], "early", name="架空 花子")
    household(ledger, "003", [10, 10, 10], "dryer")
    household(ledger, "004", [10, 10])
    ledger.record("discounts", [{"account": "003", "accepted_on": "2024-01-15", "discount": "dry"}])
    yield
    bill(ledger, 2)
    yield
    money(ledger, "payments", "001", "P1", "2024-03-28", 2000)  # 10 days after 18 March
    money(ledger, "payments", "002", "P2", "2024-03-10", 2000)  # after the early price ended
    money(ledger, "payments", "003", "P3", "2024-03-01", 1800)
    money(ledger, "payments", "004", "P4", "2024-03-01", 2000)
    bill(ledger, 3)
    yield
    ledger.record("returns", [{"account": "003", "reference": "P3", "returned_on": "2024-04-02"}])
    bill(ledger, 4)
    household(ledger, "005", [], first="2024-04")
    yield
    fact = {"fact": "has_dryer", "value": "no", "since": "2024-03-01", "learned_on": "2024-05-01"}
    ledger.record("facts", [{"account": "003", **fact}])
    misread(ledger, "002", "2024-04-15", 1041)  # 21 m³
    misread(ledger, "004", "2024-03-15", 1010)  # nothing
    yield
    ledger.settle("002", on=date(2024, 5, 10), waive_undercharges=True, reason="our fault")
    ledger.settle(on=date(2024, 5, 10))
    yield
    money(ledger, "payments", "004", "P5", "2024-04-01", 2000)
    money(ledger, "refunds", "004", "R1", "2024-06-03", 700)
    money(ledger, "write_offs", "001", "W1", "2024-06-30", 500)
    yield
    misread(ledger, "002", "2024-04-15", 1036)  # 16 m³ after all
    ledger.settle(on=date(2024, 7, 10))
    yield
