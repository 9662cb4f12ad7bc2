"""One invented customer, told month by month. Every day is in 2025, and is written MM-DD.

100 m³ cost 11,000 yen with tax. Their late price adds 330 yen, and their interest is 2.74 yen a
day. With EARLY terms, a bill that is read on the 10th has these deadlines:

    read     02-10  03-10  04-10  05-10  06-10
    early    03-12  04-09  05-12  06-09  07-10
    due      04-01  04-30  05-30  06-30  07-30

With INTEREST, it is due on the day of the second row.
"""

from datetime import date

from tests.support.households import FLAT, publish
from tests.support.ledgers import CORRECT, position_of

EARLY = FLAT + "\n[payment]\nearly_days = 30\nlate_percent = 3\n"
INTEREST = FLAT + "\n[payment]\ndue_days = 30\ndaily_interest = 0.000274\n"
EARLY_DEADLINES = {"02": "03-12", "03": "04-09", "04": "05-12", "05": "06-09", "06": "07-10"}
WAIVE = {"waive_undercharges": True, "reason": "our mistake"}
ORDERS = [("bill", "settle"), ("settle", "bill")]


def day(text):
    return date.fromisoformat(text if len(text) == 10 else f"2025-{text}")


class Customer:
    def __init__(self, ledger, tariff=EARLY, account="7", dial=0, **first_reading):
        self.ledger, self.account = ledger, account
        publish(ledger, tariff)
        self.record("contracts", accepted_on="2021-04-01", tariff="flat", name="架空 太郎")
        if dial is not None:
            self.read("01-10", dial, **first_reading)

    def record(self, table, **row):
        return self.ledger.record(table, [{"account": self.account} | row], **CORRECT)

    def retract(self, **values):
        wanted = {name: str(value) for name, value in values.items()}
        self.ledger.retract(position_of(self.ledger, self.account, **wanted), reason="a slip")

    def read(self, on, dial=None, **more):
        return self.record("readings", date=day(on), reading=dial, **more)

    def move(self, wrong, right, dial, **more):
        position = position_of(self.ledger, self.account, date=str(day(wrong)))
        return self.read(right, dial, replaces=position, **more)

    def bill(self, on, **options):
        return self.ledger.bill(day(on), on=day(on), **options)

    def settle(self, on, **options):
        return self.ledger.settle(on=day(on), **options)

    def run(self, on, order=ORDERS[0]):
        """Bills and settles, after which nothing may be left to do or to find."""
        for each in order:
            assert getattr(self, each)(on).held == []
        assert self.settle(on, all_accounts=True, dry_run=True).details == []
        assert self.ledger.verify().findings == []

    def month(self, on, dial=None, **more):
        self.read(on, dial, **more)
        return self.bill(on)

    def punctual_months(self, count=5):
        """From February on, 100 m³ a month, each paid on the last day of its early price."""
        for serial, (month, deadline) in enumerate([*EARLY_DEADLINES.items()][:count], 1):
            self.month(f"{month}-10", 100 * serial)
            self.pay(deadline, 11_000)

    def pay(self, on, amount, reference=None, **more):
        reference = reference or f"paid {on}"
        return self.record("payments", reference=reference, paid_on=day(on), amount=amount, **more)

    def refund(self, on, amount):
        return self.record("refunds", reference=f"back {on}", refunded_on=day(on), amount=amount)

    def write_off(self, on, amount):
        return self.record("write_offs", reference="bad", written_off_on=day(on), amount=amount)

    def charge(self, reference, on, amount, **more):
        row = {"reference": reference, "charged_on": day(on), "item": "警報器", "amount": amount}
        return self.record("charges", **row, **more)

    def extend(self, read_on, to):
        return self.record("extensions", bill=self.bill_of(read_on), extended_to=day(to))

    def bill_of(self, read_on):
        return f"{self.account}-{day(read_on):%Y%m%d}"

    def allow_debits(self):
        bank = {"bank_code": "9999", "branch_code": "001", "account_number": "7654321"}
        self.ledger.set_collector("1234567890", "カクウガス", **bank)
        holder = {"account_type": "ordinary", "holder": "カクウ タロウ"}
        self.record("mandates", accepted_on="2021-04-01", **bank, **holder)

    def debit(self, on):
        return self.ledger.request_debits(day(on), dry_run=True).total

    @property
    def statement(self):
        return self.ledger.statement(self.account)

    @property
    def balance(self):
        return self.statement.balance

    @property
    def late(self):
        return [each.amount for each in self.statement.late_charges]

    @property
    def written_off(self):
        (row,) = (x for x in self.ledger.report("balances") if x["account"] == self.account)
        assert row["written_off"] == self.statement.written_off
        return row["written_off"]

    def booked(self, ledger_account):
        """Debits less credits in the journal."""
        rows = (x for x in self.ledger.report("journal") if x["ledger_account"] == ledger_account)
        return sum(each["debit"] - each["credit"] for each in rows)
