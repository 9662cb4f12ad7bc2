"""The workers that `--workers` starts can hold up no run for ever."""

import sys
from threading import Thread

import pytest

from ledger import Ledger, LedgerError
from ledger.i18n import JAPANESE
from ledger.runs import cluster
from ledger.runs.batches import Runner
from ledger.store.store import Store
from tests.support import town


@pytest.fixture
def path(tmp_path):
    with Ledger(tmp_path / "ledger.db", create=True) as ledger:
        town.populate(ledger)
    return tmp_path / "ledger.db"


def test_a_worker_that_lives_but_never_answers_ends_the_run(path, monkeypatch):
    monkeypatch.setattr(cluster, "_SERVE", "import time; time.sleep(600)")
    monkeypatch.setattr(cluster, "START_WAIT_SECONDS", 1)
    with Ledger(path) as ledger, pytest.raises(LedgerError, match="leave out --workers") as caught:
        ledger.verify(workers=1)
    assert caught.value.code == "workers_silent"
    assert JAPANESE(caught.value.message).startswith("ワーカーが1秒間応答しません。")


def standard_input_is_free(view, account_ids):
    """A thread that is reading holds the buffer's lock. On Windows it holds up the pipe too."""
    other = Thread(target=sys.stdin.buffer.close, daemon=True)
    other.start()
    other.join(10)
    return not other.is_alive()


def test_no_thread_of_a_worker_sits_reading_standard_input(path):
    runner = Runner(Store(path), workers=1)
    assert [answer for _, answer in runner.map("", standard_input_is_free, size=99)] == [True]
