"""A payment on the wrong account moves in one step."""

import pytest

from ledger import LedgerError, Refused
from tests.support.ledgers import CORRECT
from tests.support.office import codes

LIST = "お客様番号,入金番号,入金日,入金額"
WRONG = "1,0007,2025/02/20,10000"


@pytest.fixture
def wrong(office):
    """The position of account 2's payment, which was keyed to account 1."""
    office.open("2")
    office.put("readings", account="2", date="2025-02-10", reading=90)
    office.bill("2025-02-10")
    return office.load(LIST, WRONG).position


def test_it_counts_on_the_right_account_from_its_own_day(office, wrong):
    office.ledger.move_payment(wrong, "2", reason="wrong account", dry_run=True)
    assert office.ledger.position() == wrong
    office.ledger.move_payment(wrong, "2", reason="wrong account")
    moved = office.last("PaymentReceived", "2")
    assert (str(moved.data["paid_on"]), moved.reason) == ("2025-02-20", "wrong account")
    assert (office.balance("1"), office.balance("2")) == (0, 0)
    with pytest.raises(LedgerError, match="already retracted"):
        office.ledger.move_payment(wrong, "2", reason="twice")
    assert office.ledger.verify().ok


def test_the_old_file_does_not_bring_it_back(office, wrong):
    office.ledger.move_payment(wrong, "2", reason="wrong account")
    for row in (WRONG, WRONG.replace("0007", "7")):
        done = office.load(LIST, row)
        assert (done.recorded, codes(done)) == (0, ["payment_was_moved"])
    office.ledger.move_payment(office.ledger.position(), "1", reason="it was right")
    assert (office.balance("1"), office.balance("2")) == (-10_000, 10_000)


def test_a_row_moves_it_by_replaces_and_can_be_read_twice(office, wrong):
    lines = [f"{LIST},訂正対象", f"2,,2025/02/20,10000,{wrong}"]
    assert codes(office.refused(*lines)) == ["replacing_needs_correct"]
    assert office.load(*lines, **CORRECT).recorded == 1
    assert office.load(*lines, **CORRECT).skipped == 1
    assert (office.balance("1"), office.balance("2")) == (0, 0)


def test_two_payments_change_places(office, wrong):
    other = office.load(LIST, "2,0008,2025/02/21,300").position
    rows = [f"2,0007,2025/02/20,10000,{wrong}", f"1,0008,2025/02/21,300,{other}"]
    office.load(f"{LIST},訂正対象", *rows, **CORRECT)
    assert (office.balance("1"), office.balance("2")) == (-300, 0)
    assert office.ledger.verify().ok


def test_it_never_takes_the_place_of_the_right_accounts_own_payment(office, wrong):
    office.load(LIST, "2,0007,2025/02/15,400")
    lines = [f"{LIST},訂正対象", f"2,0007,2025/02/20,10000,{wrong}"]
    assert codes(office.refused(*lines, **CORRECT)) == ["moved_reference_taken"]
    office.ledger.move_payment(wrong, "2", reason="wrong account")
    assert (office.balance("1"), office.balance("2")) == (0, -400)
    assert codes(office.load(LIST, WRONG)) == ["payment_was_moved"]


def test_one_payment_cannot_be_moved_to_two_accounts(office, wrong):
    office.open("3")
    rows = [f"2,0007,2025/02/20,10000,{wrong}", f"3,0007,2025/02/20,10000,{wrong}"]
    assert codes(office.refused(f"{LIST},訂正対象", *rows, **CORRECT)) == ["already_retracted"]


def test_what_is_no_money_or_has_nowhere_to_go_stays(office, wrong):
    for position, account, cause in [
        (2, "2", "no payment"),
        (wrong, "9", "no account 9"),
        (wrong, "1", "already"),
    ]:
        with pytest.raises(LedgerError, match=cause):
            office.ledger.move_payment(position, account, reason="slip")
    office.put("returns", reference="0007", returned_on="2025-02-22")
    with pytest.raises(Refused, match="came back"):
        office.ledger.move_payment(wrong, "2", reason="slip")


def test_the_command(office, wrong, gasledger):
    gasledger("move-payment", wrong, "2", status=2)
    said = gasledger("move-payment", wrong, "2", "--reason", "wrong account").stdout
    assert "Moved the payment 0007 of 10,000 yen on 2025-02-20 to account 2." in said
