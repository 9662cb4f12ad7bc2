"""An invented town of twelve homes, for tests of storage and of runs. Home n uses n, then 2n m³."""

import csv
import sqlite3
from contextlib import closing
from datetime import date

from ledger.audit import log_check, verification
from ledger.importing import importer
from ledger.runs import billing, settling
from ledger.store import projecting
from tests.support.households import FLAT, publish, readings
from tests.support.postgres import administer

HOMES = [f"{n:03}" for n in range(1, 13)]
THROUGH, ON = date(2024, 3, 31), date(2024, 4, 1)
BILL = ("bill", "--through", THROUGH, "--on", ON)
SETTLE = ("settle", "--on", ON)
TARIFF = FLAT + "\n[fuel]\nweights = { lng = 1 }\nbase_price = 50000\ncoefficient = 0.1\n"
# 24 bills of 1,000 yen, and 3 × (1 + … + 12) = 234 m³ at 100 yen.
BILLED = 47_400
# An index of 60,000 adds 10,000 / 100 × 0.1 × 1.1 = 11 yen to each of the 234 m³.
SETTLED = 2_574

CONTRACTS = [
    {"account": home, "accepted_on": "2024-01-15", "tariff": "flat", "name": f"架空 {home}"}
    for home in HOMES
]
READINGS = [row for home in HOMES for row in readings(home, [int(home), 2 * int(home)])]


def indices(value):
    spans = [("2023-09", "2023-11"), ("2023-10", "2023-12")]
    return [{"series": "lng", "from": first, "to": last, "value": value} for first, last in spans]


def prepare(ledger):
    publish(ledger, TARIFF)
    ledger.record("indices", indices(50_000))


def populate(ledger):
    prepare(ledger)
    ledger.record("contracts", CONTRACTS)
    ledger.record("readings", READINGS)


def correct_index(ledger):
    ledger.record("indices", indices(60_000), correct=True, reason="misprint")


def write_files(folder):
    """The contracts and the readings, as files to import."""
    files = {folder / "contracts.csv": CONTRACTS, folder / "readings.csv": READINGS}
    for path, rows in files.items():
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    return list(files)


def small_batches(put=setattr, size=3):
    for module in (billing, settling, importer):
        put(module, "ACCOUNTS_A_BATCH", size)
    for module in (verification, projecting):
        put(module, "STREAMS_A_BATCH", size)
    put(log_check, "EVENTS_A_STRETCH", 10 * size)


def sql(db, *statements):
    """As another program would. Returns the rows of the last statement."""
    if "://" in str(db):
        return administer(db, *statements)
    with closing(sqlite3.connect(db, isolation_level=None)) as connection:
        return [connection.execute(each).fetchall() for each in statements][-1]


def assert_issued_once(ledger, settled=0):
    bills = ledger.report("bills")
    assert len(bills) == len({bill["bill"] for bill in bills}) == 24
    assert sum(bill["total"] for bill in bills) == BILLED
    lines = ledger.report("settlements")
    assert (len(lines), sum(line["amount"] for line in lines)) == (24 if settled else 0, settled)
    assert ledger.verify().findings == []
