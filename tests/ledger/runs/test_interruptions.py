"""A command stopped at any moment leaves a ledger that verifies, and a rerun finishes the job."""

import signal
from contextlib import contextmanager
from functools import partial
from uuid import uuid4

import pytest

from ledger import Ledger, NotFound
from tests.support import town
from tests.support.mishaps import ctrl_c, ctrl_c_as_the_connection_is_returned, kill, run
from tests.support.postgres import administer, fresh_database, server

COMMANDS = ["import", "bill", "settle", "rebuild"]


def ready_for(name, db, folder):
    """Brings the ledger to where the command has work, and returns the command's words."""
    with Ledger(db, create=True) as ledger:
        if name == "import":
            town.prepare(ledger)
            return ("import", *town.write_files(folder))
        town.populate(ledger)
        if name == "bill":
            return town.BILL
        ledger.bill(town.THROUGH, on=town.ON)
        town.correct_index(ledger)
        return town.SETTLE if name == "settle" else ("rebuild",)


@contextmanager
def copy_of(db):
    if "://" in str(db):
        with fresh_database(f"TEMPLATE {db.split('/')[3].partition('?')[0]}") as url:
            yield url
    else:
        copy = db.with_name(uuid4().hex)
        copy.write_bytes(db.read_bytes())
        yield copy


def check_and_finish(name, db, words):
    """Returns the position at which the stopped command had left the log."""
    with Ledger(db) as ledger:
        found = ledger.verify()
        assert found.findings == []
        assert run(db, *words).status == 0
        if name == "import":
            ledger.bill(town.THROUGH, on=town.ON)
        if name == "rebuild":
            ledger.settle(on=town.ON)
        town.assert_issued_once(ledger, town.SETTLED if name in ("settle", "rebuild") else 0)
    return found.position


def rehearse(db, words):
    """The command's moments that write, counted from 1, and those that commit."""
    with copy_of(db) as copy:
        moments = list(enumerate(run(copy, *words).moments, 1))
    writes = [n for n, text in moments if text.startswith(("INSERT", "UPDATE", "DELETE"))]
    return writes, [n for n, text in moments if text == "COMMIT"]


@pytest.mark.parametrize("name", COMMANDS)
def test_kill_9(name, db, tmp_path):
    words = ready_for(name, db, tmp_path)
    writes, commits = rehearse(db, words)
    left = set()
    for at in {*writes[1 :: len(writes) // 3], commits[0], commits[-1]}:
        with copy_of(db) as copy:
            assert run(copy, *words, at=at, mishap=kill).status == -signal.SIGKILL
            left.add(check_and_finish(name, copy, words))
    # Runs keep their finished batches. The others are all or nothing.
    assert len(left) > 2 if name in ("bill", "settle") else len(left) == 1


@pytest.mark.parametrize("name", COMMANDS)
def test_ctrl_c(name, db, tmp_path):
    words = ready_for(name, db, tmp_path)
    writes, _ = rehearse(db, words)
    ended = run(db, *words, at=writes[len(writes) // 2], mishap=ctrl_c)
    assert ended.status == 130
    assert ended.err.strip() == (
        "Stopped. What was finished is kept; run the command again for the rest."
    )
    check_and_finish(name, db, words)


def test_ctrl_c_inside_the_connection_pool(db, ledger):
    ended = run(db, "verify", at=1, mishap=ctrl_c_as_the_connection_is_returned)
    assert (ended.status, ended.err.split()[0]) == (130, "Stopped.")


@pytest.mark.parametrize("name", COMMANDS)
def test_lost_connection(name, postgres_url, tmp_path):
    words = ready_for(name, postgres_url, tmp_path)
    writes, _ = rehearse(postgres_url, words)
    cut = (
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
        "WHERE application_name = 'gasledger' AND state = 'idle in transaction'"
    )
    mishap = partial(administer, server().url(), cut)
    ended = run(postgres_url, *words, at=writes[len(writes) // 2], mishap=mishap)
    assert ended.status == 1
    assert "The connection to postgresql://postgres@" in ended.err
    assert "run this again" in ended.err
    check_and_finish(name, postgres_url, words)


def test_kill_9_while_the_ledger_is_created(db, tmp_path):
    tariff = tmp_path / "flat.toml"
    tariff.write_text(town.TARIFF, encoding="utf-8")
    for at in (2, 14, 22):
        assert run(db, "tariff", "publish", tariff, at=at).status == -signal.SIGKILL
        with pytest.raises(NotFound):
            Ledger(db)
    assert run(db, "tariff", "publish", tariff).status == 0
    with Ledger(db) as ledger:
        assert (ledger.verify().ok, ledger.position()) == (True, 1)
