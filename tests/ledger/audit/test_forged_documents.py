"""A document that the facts do not give is found, however well the forger covers the tracks."""

import shutil
from datetime import date, timedelta
from pathlib import Path

import pytest

from ledger import Ledger, LedgerError
from tests.support.forging import append, codes, cover_tracks, forge, last_event, verified
from tests.support.ledgers import sql

FORMAT_1 = Path(__file__).parents[2] / "formats" / "1" / "ledger.sqlite"


def days(count):
    return lambda day: str(date.fromisoformat(day) + timedelta(count))


def plus(yen):
    return lambda amount: amount + yen


def twice(items):
    return items * 2


CODES = {
    "BillIssued": "bill",
    "LateChargeIssued": "late_charge",
    "SettlementIssued": "settlement",
    "UnderchargeWaived": "settlement",
    "DebitRequested": "debit",
    "DebitFailed": "debit",
    "ReminderIssued": "reminder",
    "TakeoverConfirmed": "takeover",
}
FORGERIES = [
    ("BillIssued", "003", {"price.total": plus(1)}),
    ("BillIssued", "003", {"price.lines.0.amount": "999", "price.lines.1.amount": "1001"}),
    ("BillIssued", "003", {"runs.0.start": "2010", "runs.0.end": "2020"}),
    ("BillIssued", "003", {"due_on": days(-6)}),
    ("BillIssued", "003", {"issued_on": "2024-03-14"}),
    ("BillIssued", "003", {"estimated": True}),
    ("BillIssued", "003", {"catalog_version": 99}),
    ("BillIssued", "002", {"early_until": days(6)}),
    # It replaces a bill, so its 30 days run from its issue and not from 14 March.
    ("BillIssued", "005", {"due_on": "2024-04-15"}),
    ("LateChargeIssued", "001", {"amount": plus(1)}),
    ("LateChargeIssued", "001", {"figures.parts.0.days": plus(1)}),
    ("LateChargeIssued", "001", {"payments": []}),
    ("LateChargeIssued", "001", {"bill": "001-20240315"}),
    ("LateChargeIssued", "001", {"due_on": days(-1)}),
    ("LateChargeIssued", "002", {"tax": plus(-1)}),
    ("LateChargeIssued", "002", {"kind": "interest"}),
    ("LateChargeIssued", "002", {"issued_with": None}),
    ("SettlementIssued", "002", {"lines.0.amount": plus(1)}),
    ("SettlementIssued", "002", {"lines.0.amount": plus(-100), "lines.0.waived": plus(100)}),
    ("SettlementIssued", "002", {"lines.0.tax": plus(-1), "lines.0.waived_tax": plus(1)}),
    ("SettlementIssued", "002", {"lines.0.causes": ["index_changed"]}),
    ("SettlementIssued", "002", {"lines": twice}),
    ("SettlementIssued", "002", {"due_on": days(-10)}),
    ("UnderchargeWaived", "002", {"lines.0.amount": 500, "lines.0.waived": 0}),
    ("UnderchargeWaived", "002", {"lines.0.waived": plus(1)}),
    ("DebitRequested", "003", {"amount": plus(1)}),
    ("DebitRequested", "003", {"amount": plus(-1)}),
    ("DebitRequested", "003", {"documents": ["003-20240215"]}),
    ("DebitRequested", "003", {"customer_number": "4".zfill(20)}),
    ("DebitRequested", "003", {"mandate_digest": "0" * 64}),
    ("DebitRequested", "003", {"new_code": "0"}),
    ("DebitRequested", "003", {"bank": "9998"}),
    ("DebitFailed", "003", {"request": "debit-20240226-2"}),
    ("ReminderIssued", "004", {"arrears.0.amount": plus(1)}),
    ("ReminderIssued", "004", {"stage": "first_notice", "stop_on": "2024-06-20"}),
    ("TakeoverConfirmed", "004", {"bills.0.accepted": plus(1)}),
    ("TakeoverConfirmed", "004", {"bills.0.price.usage": "9"}),
]


def named(value):
    return ",".join(value) if isinstance(value, dict) else value


def assert_found(db, position, event_type, **options):
    found = verified(db, **options)
    assert (found.first_bad_position, codes(found)[:1]) == (
        position,
        [f"{CODES[event_type]}_does_not_follow"],
    )


@pytest.mark.parametrize(("event_type", "account", "changes"), FORGERIES, ids=named)
def test_a_forged_document_is_found(full, february, event_type, account, changes):
    position = forge(full, event_type, account, changes)
    assert_found(full, position, event_type)
    if event_type != "TakeoverConfirmed":
        assert_found(full, position, event_type, since=february)


def test_a_deadline_may_be_a_few_days_off_for_a_changed_holiday_law(full):
    forge(full, "BillIssued", "003", {"due_on": days(3)})
    assert verified(full).ok


def test_a_second_copy_of_a_document_is_found(full):
    _, late = last_event(full, "LateChargeIssued", "001")
    position = append(full, "LateChargeIssued", "account/001", 2, late | {"late_charge": "001-L2"})
    assert_found(full, position, "LateChargeIssued")


def test_a_waiver_that_nobody_gave_a_reason_for_is_found(full):
    position, _ = last_event(full, "UnderchargeWaived", "002")
    sql(full, f"""UPDATE events SET origin = '{{"actor":"a"}}' WHERE position = {position}""")
    cover_tracks(full)
    assert_found(full, position, "UnderchargeWaived")


def test_a_rerating_that_moves_money_is_found(full):
    _, waiver = last_event(full, "UnderchargeWaived", "002")
    position = append(full, "PeriodsRerated", "account/002", 1, waiver)
    assert_found(full, position, "UnderchargeWaived")


def test_a_debit_is_still_checked_after_its_bank_details_are_erased(full):
    with Ledger(full) as ledger:
        ledger.withdraw_debit_request("debit-20240527-1", reason="never sent")
        closing = {"account": "003", "date": "2024-06-15", "reading": 1030, "kind": "closing"}
        ledger.record("readings", [closing])
        ledger.forget("003")
        assert ledger.verify().findings == []
    assert_found(full, forge(full, "DebitRequested", "003", {"amount": plus(1)}), "DebitRequested")


@pytest.mark.parametrize(
    ("event_type", "stream", "changes"),
    [
        ("ReceiptAssigned", "receipt/", {"account": "001"}),
        ("ReceiptAssigned", "receipt/", {"amount": plus(-1)}),
        ("ReceiptRecorded", "receipt/", {"received_on": days(1)}),
        ("PaymentReceived", "005", {"amount": plus(1)}),
        ("PaymentReceived", "001", {"reference": "transfer-20240301-0001"}),
    ],
    ids=named,
)
def test_a_bank_receipt_must_agree_with_its_payments(full, february, event_type, stream, changes):
    forge(full, event_type, stream, changes)
    assert "receipt_differs" in codes(verified(full))
    assert "receipt_differs" in codes(verified(full, since=february))


def test_an_event_that_cannot_be_applied_is_a_finding_and_no_traceback(full):
    with pytest.raises(LedgerError, match="do not fit together"):
        forge(full, "SettlementIssued", "002", {"lines.0.period_end": "2020-01-01"})
    assert codes(verified(full))[:2] == ["settlement_does_not_follow", "event_does_not_fit"]


def test_an_event_that_cannot_be_read_is_a_finding(full):
    with pytest.raises(LedgerError, match="is damaged"):
        forge(full, "BillIssued", "003", {"due_on": "never"})
    assert verified(full).first_bad_position == last_event(full, "BillIssued", "003")[0]


def test_the_leniency_of_format_1_cannot_be_claimed_later(full, february):
    nothing = {"late_charge": "003-L1", "bill": "003-20240215", "kind": "interest", "amount": 0}
    dates = {"issued_on": "2024-06-03", "due_on": "2024-07-03"}
    late = nothing | dates | {"tax": 0, "payments": [], "working": "not paid late"}
    position = append(full, "LateChargeIssued", "account/003", 1, late)
    for found in (verified(full), verified(full, since=february)):
        assert (found.first_bad_position, codes(found)) == (position, ["old_format_after_new"])


@pytest.mark.parametrize(
    ("event_type", "account", "changes"),
    [
        ("BillIssued", "002", {"price.total": plus(1)}),
        ("BillIssued", "002", {"runs.0.end": "1071"}),
        ("BillIssued", "002", {"due_on": days(6)}),
        ("LateChargeIssued", "002", {"amount": plus(1)}),
        ("LateChargeIssued", "002", {"amount": -36}),
        ("LateChargeIssued", "002", {"payments": []}),
        ("LateChargeIssued", "002", {"bill": "002-20240315"}),
        ("SettlementIssued", "001", {"lines.0.amount": plus(1)}),
        ("SettlementIssued", "001", {"lines.0.amount": plus(-50), "lines.0.waived": 50}),
        ("UnderchargeWaived", "003", {"lines.0.amount": 500, "lines.0.waived": 0}),
        ("DebitRequested", "003", {"amount": plus(1)}),
        ("DebitRequested", "003", {"amount": plus(-1)}),
    ],
    ids=named,
)
def test_a_forged_document_of_format_1_is_found(tmp_path, event_type, account, changes):
    db = shutil.copy(FORMAT_1, tmp_path / "old.db")
    assert verified(db).findings == []
    assert sql(db, "SELECT max(schema) FROM events") == [(1,)]
    assert_found(db, forge(db, event_type, account, changes), event_type)
