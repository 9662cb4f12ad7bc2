"""Real Dask schedulers and workers, on loopback."""

import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from ledger import Ledger, LedgerError, NotFound
from ledger.runs import cluster, worker
from ledger.runs.batches import Runner
from ledger.store.store import Store
from tests.support import town
from tests.support.command import Command
from tests.support.households import household
from tests.support.postgres import signed_in

SCHEDULER = """
import asyncio, sys, distributed
async def main():
    async with distributed.Scheduler(
        host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0"
    ) as scheduler:
        print(scheduler.address, flush=True)
        await asyncio.to_thread(sys.stdin.read)
asyncio.run(main())
"""
ROOT = Path(__file__).parents[3]


class Dask:
    """A scheduler, and workers started as the manual says."""

    def __init__(self, folder):
        self.log, self.processes = folder / "dask.log", []
        self.scheduler = self._start("-c", SCHEDULER, stdout=subprocess.PIPE)
        self.address = self.scheduler.stdout.readline().strip()

    def _start(self, *words, **options):
        with self.log.open("a") as log:
            process = subprocess.Popen(
                [sys.executable, *words],
                stdin=subprocess.PIPE,
                stderr=log,
                text=True,
                cwd=ROOT,
                **options,
            )
        self.processes.append(process)
        return process

    def add_workers(self, number):
        options = "--no-nanny --no-dashboard --nthreads 1 --host 127.0.0.1"
        words = f"-m dask worker {self.address} {options} --dashboard-address 127.0.0.1:0".split()
        wanted = self.log.read_text().count("Registered to") + number
        started = [self._start(*words) for _ in range(number)]
        while self.log.read_text().count("Registered to") < wanted:
            assert all(each.poll() is None for each in started), self.log.read_text()
            time.sleep(0.05)
        return started

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            with process:
                process.kill()


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with Dask(tmp_path_factory.mktemp("dask")) as started:
        started.add_workers(2)
        yield started


@pytest.fixture
def file_ledger(tmp_path, monkeypatch):
    """One account to a batch, so that there are more batches than are in flight."""
    town.small_batches(monkeypatch.setattr, 1)
    with Ledger(tmp_path / "ledger.db", create=True, actor="test") as ledger:
        town.populate(ledger)
        yield ledger


def our_workers():
    children = []
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if "ledger.runs.worker" in " ".join(child.cmdline()):
                children.append(child)
    return children


def after_first_batch(action):
    return lambda stage, done, total: action() if done == 1 else None


def on_checking_the_chain(action):
    return lambda stage, done, total: action() if stage == "Checking the chain" else None


def facts(ledger):
    return [(each.position, each.type, each.data) for each in ledger.events(limit=1000)]


def test_a_cluster_records_what_one_process_does(ledger, dask, tmp_path):
    draft = tmp_path / "draft.toml"
    draft.write_text(town.TARIFF.replace("basic = 1000", "basic = 1200"), encoding="utf-8")

    def play(opened, **where):
        town.populate(opened)
        billed = opened.bill(town.THROUGH, on=town.ON, **where)
        town.correct_index(opened)
        settled = opened.settle(all_accounts=True, on=town.ON, **where)
        assert opened.verify(**where) == opened.verify()
        compared = opened.compare(draft, **where)
        return billed, settled, compared, facts(opened)

    with Ledger(tmp_path / "alone.db", create=True) as alone:
        assert play(ledger, scheduler=dask.address) == play(alone)
    town.assert_issued_once(ledger, town.SETTLED)


def test_workers_find_damage_that_one_process_finds(ledger, db, dask):
    town.populate(ledger)
    ledger.bill(town.THROUGH, on=town.ON)
    town.sql(db, "UPDATE bills SET amount = amount + 1 WHERE account = '007'")
    found = ledger.verify(scheduler=dask.address)
    assert not found.ok
    assert found == ledger.verify()


def test_a_correction_while_workers_plan_is_not_lost(file_ledger, dask):
    correct = after_first_batch(lambda: town.correct_index(file_ledger))
    file_ledger.bill(town.THROUGH, on=town.ON, scheduler=dask.address, progress=correct)
    # Only the first home had the old price: 3 m³ × 11 yen.
    assert file_ledger.settle(on=town.ON).total == 33
    charged = sum(row["charged"] for row in file_ledger.report("balances"))
    assert charged == town.BILLED + town.SETTLED


def test_the_command_with_workers_is_quiet(postgres_url, tmp_path):
    with Ledger(postgres_url, create=True) as ledger:
        town.populate(ledger)
        done = Command(tmp_path, postgres_url)(*town.BILL, "--workers", 2)
        assert (done.stderr, "47,400 yen" in done.stdout) == ("", True)
        town.assert_issued_once(ledger)


def test_local_workers_stay_on_loopback_and_one_may_be_killed(file_ledger, capfd):
    def kill_one():
        workers = our_workers()
        assert len(workers) == 2
        sockets = [s for each in (psutil.Process(), *workers) for s in each.net_connections()]
        assert {end.ip for s in sockets for end in (s.laddr, s.raddr) if end} == {"127.0.0.1"}
        assert 8787 not in {s.laddr.port for s in sockets}
        workers[0].kill()

    file_ledger.bill(town.THROUGH, on=town.ON)
    town.correct_index(file_ledger)
    run = file_ledger.settle(on=town.ON, workers=2, progress=after_first_batch(kill_one))
    assert run.total == town.SETTLED
    town.assert_issued_once(file_ledger, town.SETTLED)
    assert not our_workers()
    assert capfd.readouterr() == ("", "")


def test_all_local_workers_die(file_ledger):
    kill_all = after_first_batch(lambda: [each.kill() for each in our_workers()])
    with pytest.raises(LedgerError, match="All the workers have stopped"):
        file_ledger.bill(town.THROUGH, on=town.ON, workers=1, progress=kill_all)
    assert 0 < file_ledger.bill(town.THROUGH, on=town.ON).bills < 24
    town.assert_issued_once(file_ledger)


def test_local_workers_end_when_their_run_is_killed(tmp_path, file_ledger):
    script = tmp_path / "run.py"  # with no __main__ guard, as a user's script may be
    script.write_text(
        "import ledger, sys\n"
        "def wait(stage, done, total):\n"
        "    if stage == 'Replaying' and done: print(flush=True); sys.stdin.read()\n"
        "ledger.Ledger('ledger.db').verify(workers=1, progress=wait)\n"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, script], cwd=tmp_path, **pipes) as process:
        process.stdout.readline()
        (child,) = psutil.Process(process.pid).children()
        process.kill()
    with suppress(psutil.NoSuchProcess):
        deadline = time.monotonic() + 60
        while child.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.05)


def dies_once(view, numbers):
    """Takes its worker down in the middle of a batch."""
    mark = Path(view.connection.exec_driver_sql("PRAGMA database_list").one().file + ".died")
    if numbers == ["005"] and not mark.exists():
        mark.touch()
        os._exit(1)
    return numbers


def test_a_scheduler_loses_its_workers_and_then_is_lost(file_ledger, tmp_path, monkeypatch):
    def bill(**options):
        return file_ledger.bill(town.THROUGH, on=town.ON, scheduler=own.address, **options)

    monkeypatch.setattr(cluster, "WORKER_WAIT_SECONDS", 1)
    with Dask(tmp_path) as own:
        with pytest.raises(LedgerError, match=r"has had no workers .* `dask worker tcp://127"):
            bill()
        workers = own.add_workers(2)
        runner = Runner(Store(tmp_path / "ledger.db"), scheduler=own.address)
        answers = [answer for _, answer in runner.map("", dies_once, size=1)]
        assert answers == [[home] for home in town.HOMES]
        assert [each.poll() for each in workers].count(1) == 1
        with pytest.raises(LedgerError, match="has had no workers"):
            bill(progress=after_first_batch(lambda: [each.kill() for each in workers]))
        own.add_workers(1)
        monkeypatch.setattr(cluster, "SILENCE_SECONDS", 3)
        with pytest.raises(LedgerError, match="no longer answers"):
            file_ledger.verify(
                scheduler=own.address, progress=on_checking_the_chain(own.scheduler.kill)
            )
    file_ledger.bill(town.THROUGH, on=town.ON)
    town.assert_issued_once(file_ledger)


@pytest.mark.parametrize("form", ["tcp://127.0.0.1:{}", "nonsense://127.0.0.1:{}"])
def test_no_scheduler(form, file_ledger, monkeypatch, capfd):
    monkeypatch.setattr(cluster, "SCHEDULER_WAIT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(LedgerError, match=r"No Dask scheduler answers at \w+://127"):
            file_ledger.verify(scheduler=form.format(closed.getsockname()[1]))
    assert capfd.readouterr() == ("", "")


def test_workers_that_see_no_ledger_or_another(file_ledger, dask, tmp_path):
    """To a worker on another machine, the same path means another file."""
    database, position = file_ledger._store.database, file_ledger.position()
    file_ledger.backup(tmp_path / "older.db")
    household(file_ledger, "013", [5])
    with Ledger(tmp_path / "other.db", create=True) as other:
        town.populate(other)
        household(other, "013", [6])
    for name, message in (
        ("missing.db", "A worker cannot open the ledger"),
        ("older.db", "A worker finds another ledger, or an older copy"),
        ("other.db", "A worker finds another ledger"),
    ):
        database.location = str(tmp_path / name)
        with pytest.raises(LedgerError, match=message):
            file_ledger.bill(town.THROUGH, on=town.ON, scheduler=dask.address)
    assert file_ledger.position() == position + 3
    assert not (tmp_path / "missing.db").exists()


def test_workers_of_another_release_are_refused(file_ledger, dask, monkeypatch):
    monkeypatch.setattr(cluster, "release", lambda: "0.1")
    with pytest.raises(LedgerError, match=r"and this is 0\.1\. Install the same release"):
        file_ledger.verify(scheduler=dask.address)


def no_such_account(view, numbers):
    return view.account("999")


def test_an_error_on_a_worker_arrives_whole_and_logs_no_password(postgres_url, dask):
    url = signed_in(postgres_url, "postgres:opensesame")
    with Ledger(url, create=True) as ledger:
        town.populate(ledger)
        with pytest.raises(NotFound, match="There is no account 999"):
            list(Runner(ledger._store, scheduler=dask.address).map("", no_such_account, size=9))
    assert "opensesame" not in dask.log.read_text() + repr(worker.Order(url, 1, "", "", b""))


def test_workers_and_a_scheduler_exclude_each_other(file_ledger):
    for options in ({"workers": 0}, {"workers": 2, "scheduler": "tcp://127.0.0.1:1"}):
        with pytest.raises(LedgerError, match="Give either"):
            file_ledger.verify(**options)
