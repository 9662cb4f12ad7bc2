"""Runs beside other runs, corrections, readers and backups."""

import json
import signal
import sqlite3
import time
from contextlib import closing, contextmanager
from functools import partial

import pytest

from ledger import Ledger, LedgerError
from ledger.store import engines
from ledger.store.store import Store
from tests.support import town
from tests.support.households import publish
from tests.support.mishaps import CONTEXT, Started, run, together
from tests.support.postgres import fresh_database


def meet_twice(barrier):
    barrier.wait(60)
    barrier.wait(60)


@contextmanager
def paused(db, *words, at):
    """The command stands still at that moment while the block runs, and then must end well."""
    barrier = CONTEXT.Barrier(2)
    started = Started(db, *words, at=at, mishap=partial(meet_twice, barrier))
    barrier.wait(60)
    try:
        yield
    finally:
        barrier.wait(60)
    assert (ended := started.wait()).status == 0, ended.err


def second(beginning, words, ready, db, tmp_path):
    """The moment of the second statement with this beginning, found on a twin ledger."""
    with fresh_database() as url:
        twin = url if "://" in str(db) else tmp_path / "twin.db"
        with Ledger(twin, create=True) as ledger:
            ready(ledger)
        moments = run(twin, *words).moments
    return [n for n, text in enumerate(moments, 1) if text.startswith(beginning)][1]


LOCKING = ("BEGIN IMMEDIATE", "SET TRANSACTION ISOLATION LEVEL READ COM")


def test_runs_at_once_issue_each_document_once(db, ledger):
    town.populate(ledger)
    ended = together(*[(db, *town.BILL, "--json")] * 3)
    assert [each.status for each in ended] == [0, 0, 0]
    assert sum(json.loads(each.out)["total"] for each in ended) == town.BILLED
    town.correct_index(ledger)
    ended = together((db, *town.SETTLE, "--json"), (db, *town.SETTLE, "--all", "--json"))
    assert [each.status for each in ended] == [0, 0]
    assert sum(json.loads(each.out)["total"] for each in ended) == town.SETTLED
    town.assert_issued_once(ledger, town.SETTLED)


def test_a_batch_planned_before_another_run_is_not_issued_again(db, ledger, tmp_path):
    town.populate(ledger)
    with paused(db, *town.BILL, at=second(LOCKING, town.BILL, town.populate, db, tmp_path)):
        assert ledger.bill(town.THROUGH, on=town.ON).bills == 18
    town.assert_issued_once(ledger)


def test_first_imports_at_once_share_one_new_ledger(db, tmp_path):
    files = [tmp_path / f"{home}.csv" for home in town.HOMES[:3]]
    for file in files:
        file.write_text(f"account,accepted_on,tariff\n{file.stem},2024-01-15,home-heating\n")
    ended = together(*[(db, "import", file) for file in files])
    assert [each.status for each in ended] == [0, 0, 0], ended
    with Ledger(db) as ledger:
        assert [row["account"] for row in ledger.report("balances")] == town.HOMES[:3]
        assert ledger.verify().ok
    assert not list(tmp_path.glob(".*"))


def correct_tariff(ledger):
    publish(ledger, town.TARIFF.replace("unit = 100", "unit = 111"), correct=True, reason="typo")


@pytest.mark.parametrize("correct", [town.correct_index, correct_tariff])
def test_a_correction_during_billing_marks_those_already_billed(correct, db, ledger, tmp_path):
    town.populate(ledger)
    with paused(db, *town.BILL, at=second(LOCKING, town.BILL, town.populate, db, tmp_path)):
        correct(ledger)
    assert ledger.verify().ok
    # Only the first batch had the old price: 3 × (1 + 2 + 3) m³ × 11 yen.
    settled = ledger.settle(on=town.ON)
    assert (settled.replayed, settled.total) == (3, 198)
    assert sum(row["charged"] for row in ledger.report("balances")) == town.BILLED + town.SETTLED


def test_a_correction_during_settlement_marks_those_already_settled(db, ledger, tmp_path):
    def ready(opened):
        town.populate(opened)
        opened.bill(town.THROUGH, on=town.ON)
        town.correct_index(opened)

    ready(ledger)
    with paused(db, *town.SETTLE, at=second(LOCKING, town.SETTLE, ready, db, tmp_path)):
        correct_tariff(ledger)
    assert ledger.verify().ok
    settled = ledger.settle(on=town.ON)
    assert (settled.replayed, settled.total) == (3, 198)
    charged = sum(row["charged"] for row in ledger.report("balances"))
    assert charged == town.BILLED + 2 * town.SETTLED


def test_readers_and_a_backup_see_whole_batches_only(db, ledger, tmp_path):
    town.populate(ledger)
    at = second("INSERT INTO snapshots", town.BILL, town.populate, db, tmp_path)
    first_batch = 6 * 1000 + 18 * 100
    with paused(db, *town.BILL, at=at):  # with the second batch's bills written, not committed
        assert sum(row["total"] for row in ledger.report("bills")) == first_batch
        assert sum(row["charged"] for row in ledger.report("balances")) == first_batch
        assert not ledger.statement("004").bills
        found = ledger.verify()
        assert found.ok
        assert ledger.export(tmp_path / "log.jsonl") == found.position
        if "://" in str(db):
            return
        assert ledger.backup(tmp_path / "copy.db") == found.position
    with Ledger(tmp_path / "copy.db") as copy:
        assert copy.verify() == found
        copy.bill(town.THROUGH, on=town.ON)
        town.assert_issued_once(copy)


def test_verify_and_export_keep_their_position_while_a_run_commits(ledger, tmp_path):
    town.populate(ledger)
    before, homes = ledger.verify(), iter(town.HOMES)

    def bill_one(*_):
        assert ledger.bill(town.THROUGH, on=town.ON, accounts=next(homes)).bills == 2

    assert ledger.verify(progress=bill_one) == before
    position = ledger.position()
    assert ledger.export(tmp_path / "log.jsonl", progress=bill_one) == position > before.position
    assert len((tmp_path / "log.jsonl").read_bytes().splitlines()) == position


def test_a_writer_gives_up_on_a_lock_that_is_never_released(db, ledger, monkeypatch):
    monkeypatch.setattr(engines, "LOCK_WAIT_SECONDS", 0.1)
    with closing(Store(db)) as other, other.writer():
        with pytest.raises(LedgerError, match="is locked by another program"):
            town.prepare(ledger)
        assert ledger.position() == 0


def test_ctrl_c_ends_the_wait_for_the_lock(db, ledger):
    gate = CONTEXT.Barrier(2)
    at = next(n for n, text in enumerate(run(db, "rebuild").moments, 1) if text.startswith(LOCKING))
    with closing(Store(db)) as other, other.writer():
        started = Started(db, "rebuild", at=at, mishap=gate.wait)
        gate.wait(60)
        time.sleep(0.2)
        started.send(signal.SIGINT)
        ended = started.wait()
    assert (ended.status, ended.err.split()[0]) == (130, "Stopped.")


def test_a_reader_waits_for_another_process_that_closes_the_file(tmp_path):
    db, gate = tmp_path / "ledger.db", CONTEXT.Barrier(2)
    Ledger(db, create=True).close()
    with closing(sqlite3.connect(db)) as other:
        other.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
        started = Started(db, "verify", at=0, mishap=gate.wait)
        gate.wait(60)
        time.sleep(1.5)  # longer than one turn of SQLite's own waiting
    assert started.wait().status == 0
