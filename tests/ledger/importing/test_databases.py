"""The import's own queries give the same answers on both databases."""

from tests.support.office import codes
from tests.support.postgres import location as db  # noqa: F401


def test_names_supplies_and_moved_payments_are_found(office):
    office.open("2", supply_point="90000000000000001")
    master = ["account,accepted_on,tariff,supply_point", "3,2025-01-25,flat,90000000000000001"]
    assert codes(office.load(*master)) == ["supply_not_closed"]
    payment = ["account,name,paid_on,amount", "1,架空 花子,2025-02-20,745"]
    done = office.load(*payment)
    assert codes(done) == ["name_differs"]
    office.ledger.move_payment(done.position, "2", reason="wrong account")
    assert codes(office.load(*payment)) == ["payment_was_moved", "name_differs"]
    assert office.ledger.verify().ok
