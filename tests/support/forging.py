"""A ledger with every kind of document, and a forger who also computes the chain anew."""

import json
from datetime import date

from ledger import Ledger
from ledger.store.chain import GENESIS, link
from tests.support.debits import mandate
from tests.support.eventful import INTEREST, LATE_PRICE
from tests.support.households import household, publish
from tests.support.ledgers import read, sql

FIELDS = "position, stream, version, type, schema, recorded_at, origin, data"


def _row(ledger, kind, account, /, **row):
    ledger.record(kind, [{"account": account, **row}])


def _bill(ledger, month):
    assert ledger.bill(date(2024, month, 15), on=date(2024, month, 20)).held == []


def play(ledger, folder):
    """Five invented homes, whose bills are 2,000 yen. Returns the head after February's bills.

    001 pays late, and moves out. 002 has a late price, a waiver and a settlement. 003 is debited.
    004 came from another system, and is reminded. 005 pays by transfer, and has a date moved.
    """
    for text in (INTEREST, LATE_PRICE):
        publish(ledger, text)
    bank = {"bank_code": "9999", "branch_code": "001", "account_number": "1234567"}
    ledger.set_collector("0000000001", "ｶｸｳｶﾞｽ", **bank)
    ledger.create_token("auditor", role="viewer")
    for account in ("001", "002", "003", "004", "005"):
        tariff, point = "early" if account == "002" else "flat", account.rjust(17, "0")
        household(ledger, account, [10] * 2, tariff, name=f"架空 {account}", supply_point=point)
    mandate(ledger, "003")
    _row(ledger, "contacts", "001", since="2024-01-15", kana="カクウ イチ", phone="000-0000-0001")
    _row(ledger, "past_bills", "004", period_end="2024-02-15", total=1900)
    ledger.confirm_takeover(reason="checked")
    _bill(ledger, 2)
    february = ledger.verify().head
    ledger.request_debits(date(2024, 2, 26), folder / "first.txt")
    ledger.withdraw_debit_request("debit-20240226-1", reason="never sent")
    _bill(ledger, 3)
    ledger.close_month("2024-02")
    # 001's first bill was due on 18 March, and 002's early price ended on 6 March.
    _row(ledger, "payments", "001", reference="P1", paid_on="2024-03-28", amount=2000)
    _row(ledger, "payments", "002", reference="P2", paid_on="2024-03-18", amount=2000)
    (folder / "bank.csv").write_text("取引日,入金額,摘要\n2024/03/01,2000,カクウ ゴ\n", "utf-8")
    ledger.import_transfers(folder / "bank.csv")
    ledger.assign_transfer(ledger.transfers()[0].transfer, "005", remember=True)
    read(ledger, "2024-04-15", 1030, kind="closing")
    read(ledger, "2024-04-15", 1030, "002")
    _bill(ledger, 4)
    _corrections(ledger)
    ledger.request_debits(date(2024, 5, 27), folder / "second.txt")
    _row(ledger, "successions", "003", succeeded_on="2024-06-01", name="架空 後継")
    ledger.remind("004", on=date(2024, 6, 3))
    return february


def _corrections(ledger):
    on = date(2024, 5, 10)
    read(ledger, "2024-04-15", 1035, "002")
    ledger.settle(on=on, waive_undercharges=True, reason="our mistake")
    read(ledger, "2024-04-15", 1038, "002")
    ledger.settle(on=on)
    wrong = max(e.position for e in ledger.history("005") if e.data.get("date") == "2024-03-15")
    read(ledger, "2024-03-14", 1020, "005", replaces=wrong)
    ledger.bill(on, on=on)
    ledger.settle(on=on)


def verified(db, **options):
    with Ledger(db) as ledger:
        return ledger.verify(**options)


def codes(found):
    return [each.message.code for each in found.findings]


def rechain(db):
    previous, statements = GENESIS, []
    for row in sql(db, f"SELECT {FIELDS} FROM events ORDER BY position"):
        previous = link(previous, *row)
        statements.append(("UPDATE events SET hash = ? WHERE position = ?", (previous, row[0])))
    sql(db, *statements, ("UPDATE head SET hash = ?, position = ?", (previous, row[0])))


def last_event(db, event_type, stream):
    """Its position and its fields."""
    query = "SELECT position, data FROM events WHERE type = ? AND stream LIKE ? ORDER BY position"
    position, data = sql(db, (query, (event_type, f"%{stream}%")))[-1]
    return position, json.loads(data)


def forge(db, event_type, stream, changes):
    """Changes the last such event by dotted paths, and covers the tracks. Returns its position."""
    position, data = last_event(db, event_type, stream)
    for path, value in changes.items():
        *way, last = (int(x) if x.isdigit() else x for x in path.split("."))
        inner = data
        for step in way:
            inner = inner[step]
        inner[last] = value(inner[last]) if callable(value) else value
    assert data != last_event(db, event_type, stream)[1]
    sql(db, ("UPDATE events SET data = ? WHERE position = ?", (json.dumps(data), position)))
    cover_tracks(db)
    return position


def append(db, event_type, stream, schema, data):
    """Adds an event to the end of the log, and covers the tracks. Returns its position."""
    ((position, recorded_at),) = sql(db, "SELECT max(position) + 1, max(recorded_at) FROM events")
    ((version,),) = sql(db, ("SELECT count(*) + 1 FROM events WHERE stream = ?", (stream,)))
    row = (position, stream, version, event_type, schema, recorded_at, '{"actor":"a"}')
    insert = "INSERT INTO events VALUES (?, ?, ?, ?, ?, ?, ?, ?, '', 0)"
    sql(db, (insert, (*row, json.dumps(data))))
    cover_tracks(db)
    return position


def cover_tracks(db):
    rechain(db)
    with Ledger(db) as ledger:
        ledger.rebuild()
