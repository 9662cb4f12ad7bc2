import pytest

from tests.support.office import Office


@pytest.fixture
def office(ledger, tmp_path):
    return Office(ledger, tmp_path)
