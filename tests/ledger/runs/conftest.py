"""Here `db` is each database in turn, and a run over the town takes four batches."""

import pytest

from tests.support import town
from tests.support.postgres import location as db  # noqa: F401
from tests.support.postgres import postgres_url  # noqa: F401


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    town.small_batches(monkeypatch.setattr)
