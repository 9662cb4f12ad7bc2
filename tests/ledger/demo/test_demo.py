"""One demo, built on the first of a month, when the least of that month has happened."""

import sqlite3
from contextlib import closing
from datetime import date

import pytest

from ledger import Ledger, LedgerError
from ledger.demo import building
from ledger.demo.building import build_demo
from ledger.tariffs import BUNDLED, shipped
from tests.support.households import publish
from tests.support.postgres import location  # noqa: F401

TODAY = date(2026, 3, 1)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    db = tmp_path_factory.mktemp("demo") / "demo.db"
    story = build_demo(db, TODAY)
    with Ledger(db) as ledger:
        yield ledger, story


def test_the_demo_holds_two_years_of_the_whole_cycle(demo):
    ledger, story = demo
    events = ledger.events(limit=ledger.position())

    def values(kind, column):
        return {each.data[column] for each in events if each.type == kind}

    assert (story.first_month, story.last_month) == ("2024-07", "2026-02")
    assert len(values("BillIssued", "bill")) == story.bills
    assert len(values("BillIssued", "issued_on")) == 20
    assert {day[:7] for day in values("PastBillRecorded", "period_end")} == {
        f"2024-0{month}" for month in (3, 4, 5, 6)
    }
    wrong = story.past_difference
    assert wrong.likely_cause.code == "missed_discount"
    assert ledger.statement(wrong.account).settlements[0].total == wrong.ours - wrong.theirs < 0
    assert values("ContractSigned", "tariff") == set(shipped(BUNDLED))
    assert values("ContractSigned", "name") == {f"見本 {n:03}" for n in range(1, 201)}
    assert values("MeterRead", "kind") == {"regular", "opening", "closing", "estimated"}
    assert values("LateChargeIssued", "kind") == {"interest", "late_price"}
    assert values("PaymentReceived", "method") == {"convenience_store", "debit"}
    assert values("DebitFailed", "result") == {"1"}
    assert max(values("MeterRead", "date") | values("PaymentReceived", "paid_on")) <= str(TODAY)
    assert all(each.file.endswith(".csv") for each in events if each.type == "MeterRead")
    assert "架空" in ledger.issuer().name

    # The story: the set discount of 4% falls to the 2% of the heater alone.
    assert (story.removed_on, story.reported_on) == (date(2025, 6, 17), date(2026, 2, 17))
    assert story.settlement.lines[0].bill == story.bill.bill
    for line in story.settlement.lines:
        charge = line.before.total + line.before.discount_given
        assert line.amount == charge * 4 // 100 - charge * 2 // 100 > 0

    # What is left to do.
    pending = ledger.settle(dry_run=True)
    assert [each.account for each in pending.details] == story.awaiting_settlement
    assert pending.uplift > 0
    run = ledger.bill(TODAY, dry_run=True)
    assert 0 < run.bills < story.customers
    [hold] = run.held
    assert hold.account == story.held
    assert story.held_for in hold.needs[0]
    behind = ledger.statement("000024").bills
    assert sum(bill.open > 0 and bill.due_on < TODAY for bill in behind) >= 1
    assert ledger.verify().ok


def test_the_demo_writes_into_nothing_that_exists(ledger, db, tmp_path):
    publish(ledger)
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "empty").touch()
    (tmp_path / "old.db-wal").touch()
    (tmp_path / "link").symlink_to(tmp_path / "nowhere")
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.execute("CREATE TABLE mine (x)")
    others = [tmp_path / name for name in ("notes.txt", "empty", "other.db")]
    before = [path.read_bytes() for path in others]
    for path in (db, *others, tmp_path, *(tmp_path / n for n in ("link", "old.db", "no/new.db"))):
        with pytest.raises(LedgerError, match="--db"):
            build_demo(path, TODAY)
    assert ([path.read_bytes() for path in others], ledger.position()) == (before, 1)


def test_an_interrupted_demo_leaves_nothing(db, tmp_path):
    def interrupt(stage, done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build_demo(db, TODAY, interrupt)
    assert list(tmp_path.iterdir()) == []


def test_an_empty_ledger_takes_the_demo_once(location, monkeypatch):  # noqa: F811
    # How a draft is moved in does not depend on its size.
    monkeypatch.setattr(building, "play", lambda draft, *_: publish(draft))
    Ledger(location, create=True).close()
    build_demo(location, TODAY)
    with pytest.raises(LedgerError, match="never writes into one"):
        build_demo(location, TODAY)
    with Ledger(location) as ledger:
        assert [each.id for each in ledger.tariffs()] == ["flat"]
