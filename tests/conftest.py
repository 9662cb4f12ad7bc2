import pytest

from ledger import Ledger
from tests.support.command import Command

pytest.register_assert_rewrite("tests.simulation.history", "tests.simulation.promises")


@pytest.fixture
def db(tmp_path):
    return tmp_path / "ledger.db"


@pytest.fixture
def ledger(db):
    with Ledger(db, create=True, actor="test") as opened:
        yield opened


@pytest.fixture
def gasledger(tmp_path, db):
    return Command(tmp_path, db)
