"""Three reference speeds for one monthly run: record a reading and issue a bill for every account.

textbook  eventsourcing with its SQLAlchemy adapter as documented, one account at a time
tuned     the same aggregate on the library's SQLite module, with snapshots and 500 accounts a save
floor     no framework: validate, price, hash and insert in bulk, durably

Each does far less than the product (one flat price, no eligibility, no read models).
Needs eventsourcing, eventsourcing-sqlalchemy and pydantic. Usage: yardstick.py [ACCOUNTS [MONTHS]]
"""

import hashlib
import json
import sqlite3
import sys
import tempfile
import time
from decimal import Decimal
from typing import ClassVar

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event
from pydantic import BaseModel

BASIC, UNIT, BATCH = Decimal("945.05"), Decimal("117.95"), 500


class Account(Aggregate):
    def __init__(self) -> None:
        self.reading, self.usage, self.balance = Decimal(0), Decimal(0), 0

    @event("MeterRead")
    def read(self, day: str, reading: Decimal) -> None:
        self.usage, self.reading = reading - self.reading, reading

    @event("BillIssued")
    def issue(self, day: str, usage: Decimal, unit_price: Decimal, total: int, tax: int) -> None:
        self.balance += total

    def month(self) -> None:
        self.read("2024-01-15", self.reading + 31)
        total = int(BASIC + UNIT * self.usage)
        self.issue("2024-01-15", self.usage, UNIT, total, total // 11)


class Snapshotting(Application):
    snapshotting_intervals: ClassVar = {Account: 12}


def library_rate(app: Application, accounts: int, months: int, batch: int) -> float:
    opened = [Account() for _ in range(accounts)]
    for account in opened:
        for _ in range(months):
            account.month()
    app.save(*opened)
    started = time.perf_counter()
    for first in range(0, accounts, batch):
        loaded = [app.repository.get(account.id) for account in opened[first : first + batch]]
        for account in loaded:
            account.month()
        app.save(*loaded)
    return accounts / (time.perf_counter() - started)


class Entry(BaseModel):
    account: int
    day: str
    reading: Decimal
    total: int = 0


def floor_rate(path: str, accounts: int) -> float:
    db = sqlite3.connect(path)
    db.executescript("""
        pragma journal_mode = wal; pragma synchronous = full;
        create table events (id integer primary key, account int, version int, body blob, hash blob,
                             unique (account, version));
        create table state (account integer primary key, body blob);""")
    blank = Entry(account=0, day="2023-12-15", reading=Decimal(0)).model_dump_json()
    with db:
        db.executemany("insert into state values (?, ?)", ((n, blank) for n in range(accounts)))
    started, head, events, states = time.perf_counter(), b"", [], []
    for account, body in db.execute("select account, body from state").fetchall():
        before = Entry.model_validate_json(body)
        read = Entry(account=account, day="2024-01-15", reading=before.reading + 31)
        total = int(BASIC + UNIT * (read.reading - before.reading))
        bill = Entry(account=account, day=read.day, reading=read.reading, total=total)
        for version, entry in enumerate((read, bill)):
            payload = entry.model_dump_json().encode()
            head = hashlib.sha256(head + payload).digest()
            events.append((account, version, payload, head))
        states.append((payload, account))
    with db:
        db.executemany(
            "insert into events (account, version, body, hash) values (?, ?, ?, ?)", events
        )
        db.executemany("update state set body = ? where account = ?", states)
    return accounts / (time.perf_counter() - started)


def tuned_rate(accounts: int, months: int) -> int:
    with tempfile.TemporaryDirectory() as folder:
        tuned = Snapshotting(
            env={"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": f"{folder}/b.db"}
        )
        return round(library_rate(tuned, accounts, months, batch=BATCH))


def measure(accounts: int = 1500, months: int = 12) -> dict[str, int]:
    """Bills a second."""
    with tempfile.TemporaryDirectory() as folder:
        textbook = Application(
            env={
                "PERSISTENCE_MODULE": "eventsourcing_sqlalchemy",
                "SQLALCHEMY_URL": f"sqlite:///{folder}/a.db",
            }
        )
        return {
            "textbook": round(library_rate(textbook, accounts, months, batch=1)),
            "tuned": tuned_rate(accounts, months),
            "floor": round(floor_rate(f"{folder}/c.db", accounts * 20)),
        }


if __name__ == "__main__":
    print(json.dumps(measure(*map(int, sys.argv[1:]))))
