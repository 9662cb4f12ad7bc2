import pytest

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
