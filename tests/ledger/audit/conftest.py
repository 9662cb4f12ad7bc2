import shutil

import pytest

from ledger import Ledger
from tests.support import forging
from tests.support.households import FOREVER
from tests.support.ledgers import billed, pay, read, settled


@pytest.fixture
def books(ledger):
    """Two accounts. 001 has a payment and a settlement, and has moved out."""
    billed(ledger, [30, 20], name="架空 花子", address="架空市一丁目")
    billed(ledger, [10], account="002", name="架空 太郎")
    pay(ledger, "P", "2024-03-01", 4000)
    read(ledger, "2024-02-15", 1025)
    settled(ledger)
    read(ledger, "2024-04-15", 1060, kind="closing")
    ledger.bill(FOREVER)
    return ledger


@pytest.fixture(scope="session")
def _full_ledger(tmp_path_factory):
    folder = tmp_path_factory.mktemp("full")
    with Ledger(folder / "ledger.db", create=True) as opened:
        february = forging.play(opened, folder)
        assert opened.verify().findings == opened.verify(since=february).findings == []
    return folder / "ledger.db", february


@pytest.fixture
def full(_full_ledger, tmp_path):
    """A copy of the ledger that has every kind of document."""
    return shutil.copy(_full_ledger[0], tmp_path / "full.db")


@pytest.fixture
def february(_full_ledger):
    """That ledger's head after its first bills."""
    return _full_ledger[1]
