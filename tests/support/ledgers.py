"""Shorthand for small histories on the flat tariff of tests.support.households."""

import sqlite3
from contextlib import closing
from datetime import date

from tests.support.households import FLAT, FOREVER, household, publish

CORRECT = {"correct": True, "reason": "put right"}
ON = date(2024, 9, 2)


def billed(ledger, usages, tariff=FLAT, account="001", **contract):
    """Read on the 15th from January 2024, so the first bill is February's."""
    publish(ledger, tariff)
    household(ledger, account, usages, **contract)
    assert ledger.bill(FOREVER, on=ON).held == []


def read(ledger, day, reading, account="001", **more):
    row = {"account": account, "date": day, "reading": reading, **more}
    return ledger.record("readings", [row], **CORRECT)


def pay(ledger, reference, day, amount, **more):
    row = {"account": "001", "reference": reference, "paid_on": day, "amount": amount, **more}
    return ledger.record("payments", [row], **CORRECT)


def position_of(ledger, account="001", **values):
    """The latest event with these values."""
    return max(e.position for e in ledger.history(account) if values.items() <= e.data.items())


def settled(ledger, **options):
    """The amounts of the lines that a run issues. It must miss nobody, and verify."""
    run = ledger.settle(on=ON, **options)
    assert run.held == []
    assert ledger.settle(all_accounts=True, dry_run=True).details == []
    assert ledger.verify().findings == []
    return [line.amount for account in run.details for line in account.lines]


def net(ledger, account="001"):
    return [bill.total + bill.settled for bill in ledger.statement(account).bills]


def sql(db, *statements):
    """Edits the test's own ledger behind the product's back, as damage or a careless tool would."""
    with closing(sqlite3.connect(db)) as connection, connection:
        guards = connection.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
        guards = guards.fetchall()
        for name, _ in guards:
            connection.execute(f"DROP TRIGGER {name}")
        for statement in statements:
            cursor = connection.execute(*[statement] if isinstance(statement, str) else statement)
            rows = cursor.fetchall()
            assert rows or cursor.rowcount > 0, statement
        for _, text in guards:
            connection.execute(text)
        return rows
