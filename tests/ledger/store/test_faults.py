"""Each fault of the storage gives a clear message, and loses nothing."""

import ctypes
import os
import resource
import stat
import sys
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pytest
from sqlalchemy import event

from ledger import Ledger, LedgerError, NotFound
from tests.support import town
from tests.support.mishaps import run
from tests.support.postgres import fresh_database, server, signed_in, start_server
from tests.support.town import sql


@pytest.fixture
def db(tmp_path):
    return tmp_path / "ledger.db"


@pytest.fixture
def town_file(db):
    with Ledger(db, create=True) as ledger:
        town.populate(ledger)
    return db


def limit_files(size):
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def finish(db):
    with Ledger(db) as ledger:
        assert ledger.verify().ok
        rest = ledger.bill(town.THROUGH, on=town.ON).bills
        town.assert_issued_once(ledger)
    return rest


def test_the_disk_fills_in_mid_run(town_file):
    ended = run(town_file, *town.BILL, at=0, mishap=partial(limit_files, 90_000))
    assert ended.status == 1
    assert "it may be full" in ended.err
    assert 0 < finish(town_file) < 24


def test_sqlite_says_that_it_is_full(town_file):
    with Ledger(town_file) as ledger:
        engine = ledger._store.database._engine
        event.listen(engine, "checkout", lambda c, *_: c.execute("PRAGMA max_page_count = 1"))
        with pytest.raises(LedgerError, match="has no room on its disk"):
            ledger.bill(town.THROUGH, on=town.ON)
    assert finish(town_file) == 24


def test_postgresql_says_that_it_is_full(postgres_url):
    with Ledger(postgres_url, create=True) as ledger:
        town.populate(ledger)
        sql(
            postgres_url,
            "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql "
            "AS $$ BEGIN RAISE disk_full; END $$",
            "CREATE TRIGGER no_room BEFORE INSERT ON bills EXECUTE FUNCTION no_room()",
        )
        with pytest.raises(LedgerError, match="has no room on its disk"):
            ledger.bill(town.THROUGH, on=town.ON)
    sql(postgres_url, "DROP TRIGGER no_room ON bills")
    assert finish(postgres_url) == 24


@pytest.mark.parametrize("command", ["backup", "export"])
def test_a_copy_that_does_not_fit_leaves_no_file(command, town_file, tmp_path):
    with Ledger(town_file) as ledger:  # open meanwhile, so that its own files are there already
        ledger.bill(town.THROUGH, on=town.ON)
        before = set(tmp_path.iterdir())
        ended = run(town_file, command, tmp_path / "copy", at=0, mishap=partial(limit_files, 9000))
        assert (ended.status, "copy cannot be written" in ended.err) == (1, True)
        assert set(tmp_path.iterdir()) == before


def test_a_ledger_that_does_not_fit_is_not_begun(db, tmp_path):
    ended = run(db, "import", "--subsidy", at=0, mishap=partial(limit_files, 40_000))
    assert (ended.status, "it may be full" in ended.err) == (1, True)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_output_to_a_full_disk(town_file, gasledger):
    with Path("/dev/full").open("w") as full:
        process = gasledger.start("verify", stdout=full)
    assert "No space left on device" in (said := process.communicate()[1])
    assert (process.returncode, "Traceback" in said, "Exception" in said) == (1, False, False)


def as_an_ordinary_user():
    """Root may write anything. This gives that up, for the program about to start."""
    capbset_drop, dac_override = 24, 1
    if os.geteuid() == 0 and ctypes.CDLL(None).prctl(capbset_drop, dac_override, 0, 0, 0):
        raise OSError("The right to override permissions could not be given up.")


@contextmanager
def protected(path):
    mode = path.stat().st_mode
    path.chmod(mode & ~0o222)
    try:
        yield
    finally:
        path.chmod(mode)


@pytest.mark.parametrize("what", ["file", "folder"])
def test_a_read_only_ledger_can_be_read_and_stays_as_it_is(what, town_file, gasledger, tmp_path):
    before, user = town_file.read_bytes(), partial(gasledger, preexec_fn=as_an_ordinary_user)
    with protected(town_file if what == "file" else tmp_path):
        assert "ledger.db is read-only" in user(*town.BILL, status=1).stderr
        assert "Verified 51 events" in user("verify").stdout
    assert (list(tmp_path.iterdir()), town_file.read_bytes()) == ([town_file], before)
    assert finish(town_file) == 24


def test_a_role_that_may_only_read(postgres_url):
    with Ledger(postgres_url, create=True) as ledger:
        town.populate(ledger)
    role = sql(postgres_url, "SELECT 'reader_' || current_database()")[0][0]
    sql(postgres_url, f"CREATE ROLE {role} LOGIN IN ROLE pg_read_all_data")
    for url, message in (
        (signed_in(postgres_url, role), "denies this role the right"),
        (f"{postgres_url}&options=-cdefault_transaction_read_only%3Don", "is read-only"),
    ):
        with Ledger(url) as ledger:
            assert ledger.verify().ok
            with pytest.raises(LedgerError, match=message):
                ledger.bill(town.THROUGH)
    assert finish(postgres_url) == 24


def test_the_server_stops_and_comes_back():
    own = start_server()
    with Ledger(own.url(), create=True) as ledger:
        town.populate(ledger)
        with pytest.raises(LedgerError, match=r"The connection to .* failed.*run this again"):
            ledger.bill(town.THROUGH, on=town.ON, progress=lambda *_: own.stop())
        own.start()
        ledger.bill(town.THROUGH, on=town.ON)
        town.assert_issued_once(ledger)
    own.stop()


def another_database(path):
    sql(path, "CREATE TABLE events (name TEXT)", "INSERT INTO events VALUES ('picnic')")


@pytest.mark.parametrize("create", [False, True])
@pytest.mark.parametrize(
    "make",
    [
        lambda path: path.write_text("account,date,reading\n" * 100),
        lambda path: path.write_text("\n"),
        another_database,
    ],
)
def test_a_file_that_is_no_ledger(make, create, db, tmp_path):
    make(db)
    before = db.read_bytes()
    with pytest.raises(LedgerError, match=r"is not a gasledger ledger\. It was left untouched"):
        Ledger(db, create=create)
    assert (list(tmp_path.iterdir()), db.read_bytes()) == ([db], before)


def test_an_empty_file_is_a_missing_ledger(db):
    db.touch()
    with pytest.raises(NotFound, match="There is no ledger"):
        Ledger(db)
    assert db.read_bytes() == b""
    with Ledger(db, create=True) as ledger:
        assert ledger.verify().ok


def test_a_folder_and_a_missing_folder(tmp_path):
    with pytest.raises(LedgerError, match="is a folder"):
        Ledger(tmp_path, create=True)
    with pytest.raises(LedgerError, match="cannot be created: No such file"):
        Ledger(tmp_path / "missing" / "ledger.db", create=True)
    assert not list(tmp_path.iterdir())


def test_a_file_cut_short(town_file):
    town_file.write_bytes(town_file.read_bytes()[:20_000])
    ended = run(town_file, "verify")
    assert (ended.status, "is damaged. Restore a backup." in ended.err) == (1, True)


def test_the_last_writes_of_a_deleted_ledger_do_not_enter_a_new_one(town_file):
    wal = town_file.with_name("ledger.db-wal")
    with Ledger(town_file) as ledger:
        ledger.bill(town.THROUGH, on=town.ON)
        as_a_kill_leaves_it = wal.read_bytes()
    town_file.unlink()
    wal.write_bytes(as_a_kill_leaves_it)
    with pytest.raises(LedgerError, match=r"ledger\.db-wal holds the last writes"):
        Ledger(town_file, create=True)


@pytest.mark.parametrize("table", ["events", "accounts"])
def test_a_database_of_another_program(table, postgres_url):
    sql(postgres_url, f"CREATE TABLE {table} (name text)")
    with pytest.raises(LedgerError, match="It was left untouched"):
        Ledger(postgres_url, create=True)
    names = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
    assert sql(postgres_url, names) == [(table,)]


def test_a_database_that_is_missing_or_cannot_hold_every_name():
    with pytest.raises(LedgerError, match="Create the database with createdb"):
        Ledger(server().url("missing"), create=True)
    narrow = fresh_database("ENCODING 'EUC_JP' LOCALE 'C' TEMPLATE template0")
    with narrow as url, pytest.raises(LedgerError, match="is encoded in EUC_JP"):
        Ledger(url, create=True)


@pytest.mark.parametrize("name", ["ledger.db", "ledger.db-wal", "ledger.db-shm", "link"])
def test_no_output_takes_the_place_of_the_ledger(name, town_file, tmp_path):
    (tmp_path / "link").symlink_to(town_file)
    with Ledger(town_file) as ledger:
        with pytest.raises(LedgerError, match="is a database, and stays"):
            ledger.export(tmp_path / name)
        with pytest.raises(LedgerError, match="a backup overwrites nothing"):
            ledger.backup(tmp_path / name)
        # Had the refusal dropped our locks, the other process would delete the log as it closes.
        assert run(town_file, "verify").status == 0
        assert (tmp_path / "ledger.db-wal").exists()


def test_copies_stay_private(town_file, tmp_path):
    log, copy = tmp_path / "log.jsonl", tmp_path / "copy.db"
    log.touch(0o600)
    town_file.chmod(0o600)
    with Ledger(town_file) as ledger:
        ledger.export(log)
        ledger.backup(copy)
    assert {stat.S_IMODE(each.stat().st_mode) for each in (log, copy)} == {0o600}
    assert sql(copy, "PRAGMA journal_mode") == [("wal",)]


def test_backup_points_postgresql_to_its_own_tools(postgres_url, tmp_path):
    with Ledger(postgres_url, create=True) as ledger, pytest.raises(LedgerError, match="pg_dump"):
        ledger.backup(tmp_path / "copy.db")
