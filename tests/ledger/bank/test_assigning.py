"""What a clerk does with unmatched money."""

from datetime import date

import pytest

from ledger import Ledger, LedgerError, NotFound, Refused
from tests.support.debits import payments
from tests.support.households import FOREVER
from tests.support.ledgers import position_of, sql
from tests.support.statements import Line, notice
from tests.support.transfers import FIRST, HANAKO, TARO

LANDLORD = Line("ｵｵﾔ ｲﾁﾛｳ", 5000)
NEXT_MONTH = notice(LANDLORD._replace(day="060320"))


@pytest.fixture(autouse=True)
def waiting(office):
    office.read(notice(LANDLORD))


def test_assigned_money_counts_from_the_day_that_it_arrived(ledger, office):
    ledger.record("readings", [{"account": TARO, "date": "2024-04-15", "reading": 1020}])
    ledger.bill(FOREVER)
    ledger.assign_transfer(FIRST, TARO, dry_run=True)
    # The second bill is for 60 days: twice the basic charge, and 10 m³.
    assert office.books() == (2000 + 3000, 3000, 5000)
    assert ledger.assign_transfer(FIRST, TARO).transfer.status == "assigned"
    assert payments(ledger, TARO) == [("2024-02-20", 5000, "transfer")]
    ledger.record("readings", [{"account": TARO, "date": "2024-05-15", "reading": 1030}])
    assert ledger.bill(FOREVER).late_charge_total == 0


def test_one_transfer_pays_several_accounts_in_one_step_or_in_two(ledger, office):
    ledger.assign_transfer(FIRST, {TARO: 2000, HANAKO: None}, pays="000456-20240215")
    assert office.books() == (0, 0, 0)
    ledger.unassign_transfer(FIRST, account=HANAKO, reason="not hers")
    assert office.books() == (0, 3000, 3000)
    ledger.assign_transfer(FIRST, {HANAKO: 2500})
    ledger.set_transfer_aside(FIRST, reason="for a stove")
    assert (office.books(), ledger.verify().findings) == ((0, 500, 0), [])


def test_what_cannot_be_assigned_records_nothing(ledger):
    ledger.assign_transfer(FIRST, {TARO: 2000})
    position = ledger.position()
    for message, accounts, options in [
        ("3,000 yen of transfer-20240220-0001 are unmatched", {HANAKO: 3001}, {}),
        ("at least 1 yen", {HANAKO: 0}, {}),
        ("each but one", {HANAKO: None, "9": None}, {}),
        ("already has a part", TARO, {}),
        ("leading zeros", "456", {}),
        ("no document 000123-20240215", HANAKO, {"pays": "000123-20240215"}),
        ("reason", HANAKO, {"move": True}),
    ]:
        with pytest.raises(LedgerError, match=message):
            ledger.assign_transfer(FIRST, accounts, **options)
    with pytest.raises(NotFound, match="transfers list"):
        ledger.assign_transfer("transfer-20240220-0002", HANAKO)
    assert ledger.position() == position


def test_moving_a_transfer_also_forgets_the_name_that_was_wrong(ledger, office):
    ledger.assign_transfer(FIRST, TARO, remember=True)
    assert office.read(NEXT_MONTH, dry_run=True).details[0].assigned[0].account == TARO
    with pytest.raises(LedgerError, match="transfers unassign"):
        ledger.assign_transfer(FIRST, HANAKO)
    done = ledger.assign_transfer(FIRST, HANAKO, move=True, remember=True, reason="her landlord")
    assert [each.code for each in done.warnings] == ["payer_forgotten"]
    assert office.books() == (2000, -2000, 0)
    assert office.read(NEXT_MONTH).details[0].assigned[0].account == HANAKO
    assert ledger.verify().findings == []


def test_two_names_of_one_day_are_both_remembered(ledger, office):
    office.read(notice(Line("ｵｵﾔ ｼﾞﾛｳ", 1)))
    for each in ledger.transfers():
        ledger.assign_transfer(each.transfer, TARO, remember=True)
    assert (
        office.read(notice(Line("ｵｵﾔ ｼﾞﾛｳ", 1, "060320"), Line("ｵｵﾔｲﾁﾛｳ", 1, "060320"))).matched == 2
    )


def test_retracting_the_payment_lets_the_money_wait_again(ledger, office):
    ledger.assign_transfer(FIRST, TARO)
    ledger.retract(position_of(ledger, TARO, reference=FIRST), reason="not his")
    assert office.books() == (2000, 3000, 5000)
    ledger.assign_transfer(FIRST, TARO)
    assert (office.books(), ledger.verify().findings) == ((-3000, 3000, 0), [])


def test_an_import_cannot_change_what_the_bank_said(ledger):
    ledger.assign_transfer(FIRST, TARO)
    row = {"reference": FIRST, "paid_on": "2024-02-20", "amount": 4000}
    for account in (TARO, HANAKO):
        with pytest.raises(Refused, match="transfers assign"):
            ledger.record("payments", [row | {"account": account}], correct=True, reason="less")


@pytest.mark.parametrize("void", [False, True])
def test_setting_aside_can_be_undone(ledger, office, void):
    journal = office.journal("unmatched_money")
    with pytest.raises(LedgerError, match="arrived later"):
        ledger.set_transfer_aside(FIRST, reason="rent", void=void, on=date(2024, 2, 19))
    ledger.set_transfer_aside(FIRST, reason="rent", void=void, on=date(2024, 3, 1))
    assert (office.books(), ledger.transfers()) == ((2000, 3000, 0), [])
    assert [x.status for x in ledger.transfers(everything=True)] == [
        "cancelled" if void else "set_aside"
    ]
    ledger.unassign_transfer(FIRST, reason="gas after all")
    assert (office.journal("unmatched_money"), ledger.verify().findings) == (journal, [])


def test_a_void_transfer_returns_its_payments_and_can_be_brought_back(ledger, office):
    ledger.assign_transfer(FIRST, {TARO: 2000})
    ledger.set_transfer_aside(FIRST, reason="sent back", void=True)
    assert office.books() == (2000, 3000, 0)
    with pytest.raises(LedgerError, match="no money to move"):
        ledger.assign_transfer(FIRST, HANAKO, move=True, reason="hers")
    ledger.unassign_transfer(FIRST, reason="another was sent back")
    ledger.assign_transfer(FIRST, TARO)
    assert (office.books(), ledger.verify().findings) == ((-3000, 3000, 0), [])


@pytest.mark.parametrize("with_account", [True, False])
def test_a_payers_name_can_be_erased_and_does_not_come_back(ledger, db, office, with_account):
    with pytest.raises(LedgerError, match="unmatched"):
        ledger.forget_transfer(FIRST)
    ledger.assign_transfer(FIRST, TARO, remember=with_account)
    if with_account:
        closing = {"account": TARO, "date": "2024-03-15", "kind": "closing", "reading": 1030}
        ledger.record("readings", [closing])
        ledger.bill(FOREVER)
        ledger.forget(TARO)
    else:
        ledger.forget_transfer(FIRST)
    assert (office.read(notice(LANDLORD)).skipped, ledger.transfer(FIRST).payer) == (1, None)
    stored = b"".join(each.read_bytes() for each in db.parent.glob("ledger.db*"))
    assert not any(name.encode() in stored for name in ("ｵｵﾔ", "オオヤ"))
    assert ledger.verify().findings == []


def test_a_backup_keeps_the_unmatched_money_with_its_payer(ledger, tmp_path):
    ledger.export(path := tmp_path / "log.jsonl")
    with Ledger(tmp_path / "copy.db", create=True) as copy:
        copy.restore(path)
        assert copy.transfers() == ledger.transfers()
        assert (copy.transfer(FIRST).payer, copy.verify().findings) == ("ｵｵﾔ ｲﾁﾛｳ", [])


def test_verify_notices_a_changed_payer(ledger, db):
    sql(
        db, "UPDATE personal SET details = replace(details, 'ｵｵﾔ', 'ﾍﾞﾂ') WHERE details LIKE '%ｵｵﾔ%'"
    )
    assert not ledger.verify().ok
