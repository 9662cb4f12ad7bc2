import pytest

from tests.support.debits import Bank, set_up
from tests.support.transfers import Office, two_customers


@pytest.fixture
def bank(ledger, tmp_path):
    set_up(ledger)
    return Bank(ledger, tmp_path)


@pytest.fixture
def office(ledger, tmp_path):
    set_up(ledger)
    two_customers(ledger)
    return Office(ledger, tmp_path)
