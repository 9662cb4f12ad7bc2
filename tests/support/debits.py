"""Invented payers, and a bank that knows the Zengin layout by byte position alone."""

from datetime import date

from domain.events.debit_results import DEBITED
from tests.support.households import FLAT, FOREVER, household, publish

# A bill read on 15 February 2024 is due on day 30: Saturday 16 March, so Monday the 18th.
WITH_INTEREST = FLAT + "\n[payment]\ndue_days = 30\ndaily_interest = 0.000274\n"
FEB_26, MAR_18, MAR_19, MAR_26 = (date(2024, *day) for day in ((2, 26), (3, 18), (3, 19), (3, 26)))
FEBRUARY = date(2024, 2, 15)
FIRST = "debit-20240226-1"


def set_up(ledger):
    publish(ledger, WITH_INTEREST)
    ledger.set_collector(
        "1234567890",
        "ミホンガス(カ",
        bank_code="9999",
        branch_code="12",
        account_type="current",
        account_number="765432",
        bank_name="ミホン",
        branch_name="ホンテン",
    )


def mandate(ledger, account, correct=False, **changes):
    row = {
        "account": account,
        "accepted_on": "2024-01-15",
        "bank_code": "9998",
        "branch_code": "345",
        "account_type": "ordinary",
        "account_number": "1234567",
        "holder": "ミホン タロウ",
    }
    ledger.record("mandates", [row | changes], correct=correct, reason="test" if correct else None)


def payer(ledger, account, usages=(10,), billed_through=FEBRUARY, **changes):
    """Each bill is 1,000 yen + 100 yen a m³."""
    household(ledger, account, usages)
    mandate(ledger, account, **changes)
    ledger.bill(billed_through or FOREVER)


def pay(ledger, account, amount, paid_on="2024-02-20", reference="cash"):
    row = {"account": account, "reference": reference, "paid_on": paid_on, "amount": amount}
    ledger.record("payments", [row])


def answered(request, *results):
    """The result file's records. Debits beyond the given result codes are paid."""
    header, *debits, trailer, end = request.splitlines()
    codes = [*results, *[DEBITED] * (len(debits) - len(results))]
    records = [r[:111] + code.encode() + r[112:] for r, code in zip(debits, codes, strict=True)]
    paid = [int(r[80:90]) for r in records if r[111:112] == b"0"]
    failed = [int(r[80:90]) for r in records if r[111:112] != b"0"]
    sums = b"%06d%012d%06d%012d" % (len(paid), sum(paid), len(failed), sum(failed))
    return [header, *records, trailer[:19] + sums + trailer[55:], end]


class Bank:
    def __init__(self, ledger, folder):
        self.ledger, self.folder, self.files = ledger, folder, 0

    def path(self):
        self.files += 1
        return self.folder / f"bank-{self.files}.txt"

    def request(self, day=FEB_26, **options):
        """The request file's bytes, or None if there was nothing to ask for."""
        self.run = self.ledger.request_debits(day, path := self.path(), **options)
        return path.read_bytes() if path.exists() else None

    def save(self, records):
        data = records if isinstance(records, bytes) else b"".join(r + b"\r\n" for r in records)
        (path := self.path()).write_bytes(data)
        return path

    def send(self, records, **options):
        return self.ledger.import_debit_result(self.save(records), **options)

    def collect(self, day=FEB_26, *results):
        return self.send(answered(self.request(day), *results))


def payments(ledger, account):
    events = (e.data for e in ledger.history(account) if e.type == "PaymentReceived")
    return [(each["paid_on"], each["amount"], each["method"]) for each in events]
