"""The eventsourcing library's own readers, followers and runners, on both databases."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from eventsourcing.persistence import ProgrammingError
from eventsourcing.projection import EventSourcedProjection, EventSourcedProjectionRunner
from eventsourcing.system import NotificationLogReader

from ledger import LedgerApplication
from tests.support import town
from tests.support.ledgers import pay, read

PAGE = (Path(__file__).parents[3] / "docs" / "following.md").read_text("utf-8")
FOLLOWER, SUBSCRIBER = re.findall(r"```python\n(.*?)```", PAGE, re.S)


def test_the_librarys_reader_gets_every_event_in_order(ledger):
    reader = NotificationLogReader(ledger.notification_log)
    assert list(reader.read(start=1)) == []
    town.populate(ledger)
    entries = [ledger.mapper.to_domain_event(each) for each in reader.read(start=1)]
    logged = ledger.events(limit=1000)
    assert [(x.position, x.data.TYPE) for x in entries] == [(x.position, x.type) for x in logged]
    pages = reader.select(start=5, topics=["ContractSigned"], inclusive_of_start=False)
    later = [x.position for x in logged if x.type == "ContractSigned" and x.position > 5]
    assert [each.id for page in pages for each in page] == later


def test_the_manuals_follower_resumes_after_a_restart(ledger, db, tmp_path):
    def run():
        command = [sys.executable, "usage.py", str(db), "001", "012"]
        return subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()

    (tmp_path / "usage.py").write_text(FOLLOWER, "utf-8")
    town.populate(ledger)
    ledger.bill(town.THROUGH, on=town.ON)
    billed = ledger.position()
    # Home n uses n, and then 2n m³.
    assert run() == ["Resuming after position 0", "001 3", "012 36"]
    read(ledger, "2024-03-15", 1008)
    ledger.settle(on=town.ON)
    assert run() == [f"Resuming after position {billed}", "001 8", "012 36"]


def test_the_manuals_subscriber_waits_for_new_events(ledger, db):
    town.populate(ledger)
    first = pay(ledger, "P1", "2024-02-20", 100).position
    command = [sys.executable, "-c", SUBSCRIBER.replace('"ledger.db"', repr(str(db)))]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == f"{first} account/001 100\n"
            read(ledger, "2024-04-15", 1010)
            pay(ledger, "P2", "2024-02-21", 200)
            assert process.stdout.readline() == f"{first + 2} account/001 200\n"
        finally:
            process.kill()


def test_the_librarys_runner_projects_the_log_and_cannot_write_to_it(ledger, db, monkeypatch):
    seen = []

    class Readings(EventSourcedProjection):
        topics = ("MeterRead",)

        def policy(self, entry, processing_event):
            seen.append(entry.data.reading)

    monkeypatch.setattr("ledger.store.following._EVENTS_A_POLL", 5)
    town.populate(ledger)
    with EventSourcedProjectionRunner(
        application_class=LedgerApplication,
        projection_class=Readings,
        env={"GASLEDGER_DB": str(db)},
    ) as runner:
        runner.wait(ledger.position(), timeout=60)
        with pytest.raises(ProgrammingError, match="can only be read"):
            runner.app.recorder.insert_events([])
    assert sorted(seen) == sorted(row["reading"] for row in town.READINGS)
