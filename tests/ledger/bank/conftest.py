import pytest

from tests.support.debits import Bank, set_up


@pytest.fixture
def bank(ledger, tmp_path):
    set_up(ledger)
    return Bank(ledger, tmp_path)
