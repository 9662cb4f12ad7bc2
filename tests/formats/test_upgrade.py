"""The upgrade of a format-1 ledger happens whole or not at all, and loses nothing."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from alembic import command
from alembic.config import Config

from ledger import Ledger, LedgerError
from ledger.store import migrations, schema
from ledger.store.database import Database
from tests.support import every_event
from tests.support.postgres import fresh_database
from tests.support.town import sql

STORED = Path(__file__).with_name("1")
HEAD = json.loads((STORED / "head.json").read_text())["head"]
KILLED_HALFWAY = """
import os, signal, sys
from ledger import Ledger
from ledger.store.writer import Writer

Writer.save_customers = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
Ledger(sys.argv[1])
"""


@pytest.fixture
def old(tmp_path):
    return Path(shutil.copyfile(STORED / "ledger.sqlite", tmp_path / "old.db"))


def assert_whole(db):
    with Ledger(db) as ledger:
        assert ledger.verify(head=HEAD).findings == []
        every_event.assert_amounts(ledger)


def test_no_event_is_rewritten(old):
    before = sql(old, "SELECT * FROM events"), sql(old, "SELECT * FROM personal")
    assert_whole(old)
    assert (sql(old, "SELECT * FROM events"), sql(old, "SELECT * FROM personal")) == before
    assert sql(old, "SELECT * FROM gasledger_format") == [("2",)]


def test_an_upgrade_that_is_killed_leaves_format_1(old):
    totals = sql(old, "SELECT * FROM totals")
    assert subprocess.run([sys.executable, "-c", KILLED_HALFWAY, old]).returncode == -signal.SIGKILL
    assert sql(old, "SELECT * FROM gasledger_format") == [("1",)]
    assert sql(old, "SELECT * FROM totals") == totals
    assert_whole(old)


def test_a_write_protected_file_is_read_and_left_as_it_is(old, monkeypatch):
    old.chmod(0o444)
    allowed = os.access  # which lets root write to anything
    monkeypatch.setattr(os, "access", lambda path, *how: path != old and allowed(path, *how))
    before = old.read_bytes()
    assert_whole(old)
    with Ledger(old) as ledger, pytest.raises(LedgerError, match="read-only"):
        every_event.record(ledger, "readings", "002", date="2024-04-15", reading=1095)
    assert (old.read_bytes(), list(old.parent.iterdir())) == (before, [old])


def test_a_token_of_format_1_gets_its_trace(old):
    sql(old, f"INSERT INTO tokens VALUES ('{'a' * 64}', 'auditor', 'viewer', '2024-04-01', NULL)")
    assert_whole(old)
    with Ledger(old) as ledger:
        (granted,) = ledger.events(after=ledger.position() - 1)
        assert (granted.type, granted.data["name"]) == ("AccessGranted", "auditor")


def test_a_postgresql_ledger_is_upgraded(old):
    with fresh_database() as url:
        database = Database(url)
        with database.connect() as connection:
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", str(Path(migrations.__file__).parent))
            command.upgrade(config, "1")
            for table in (schema.events, schema.personal, schema.head):
                rows = sql(old, f"SELECT * FROM {table.name}")
                connection.execute(
                    table.insert(), [dict(zip(table.c.keys(), row, strict=True)) for row in rows]
                )
            connection.commit()
        database.close()
        assert_whole(url)
