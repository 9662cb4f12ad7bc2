"""Two invented customers who pay by transfer, and the office that reads their bank's files."""

from tests.support.debits import Bank
from tests.support.households import FOREVER, household

TARO, HANAKO = "000123", "000456"
FIRST, SECOND = "transfer-20240220-0001", "transfer-20240220-0002"


def two_customers(ledger):
    """Their bills of 15 February 2024 are 2,000 and 3,000 yen."""
    people = [(TARO, 10, "見本 太郎", "ミホン タロウ"), (HANAKO, 20, "試験 花子", "しけん はなこ")]
    for account, usage, name, kana in people:
        household(ledger, account, [usage], name=name)
        ledger.record("contacts", [{"account": account, "since": "2024-01-15", "kana": kana}])
    ledger.bill(FOREVER)


class Office(Bank):
    def read(self, records, **options):
        return self.ledger.import_transfers(self.save(records), **options)

    def journal(self, title):
        """Debits less credits of one ledger account."""
        rows = self.ledger.report("journal")
        return sum(row["debit"] - row["credit"] for row in rows if row["ledger_account"] == title)

    def books(self):
        """The two balances, and the unmatched money, on which the journal must agree."""
        waiting = self.ledger.unmatched_money().total
        assert self.journal("unmatched_money") == -waiting
        return (*(self.ledger.statement(each).balance for each in (TARO, HANAKO)), waiting)
