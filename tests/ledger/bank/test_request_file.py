"""The request file, and that it never comes apart from the recorded request."""

import os
import signal
import subprocess
import sys
from datetime import date

import pytest

from ledger import LedgerError, NotFound, Refused
from tests.support.debits import FEB_26, FIRST, answered, payer
from tests.support.households import FOREVER
from tests.support.ledgers import sql


def record(*fields):
    """From fields given as (position from 1, bytes). All else is spaces."""
    data = bytearray(b" " * 120)
    for position, value in fields:
        data[position - 1 : position - 1 + len(value)] = value
    assert len(data) == 120
    return bytes(data)


MIHON = b"\xd0\xce\xdd"
EXPECTED = [
    record(
        (1, b"1"),
        (2, b"91"),
        (4, b"0"),
        (5, b"1234567890"),
        (15, MIHON + b"\xb6\xde\xbd(\xb6"),
        (55, b"0226"),
        (59, b"9999"),
        (63, MIHON),
        (78, b"012"),
        (81, b"\xce\xdd\xc3\xdd"),
        (96, b"2"),
        (97, b"0765432"),
    ),
    record(
        (1, b"2"),
        (2, b"9998"),
        (6, MIHON),
        (21, b"345"),
        (24, b"\xb4\xb7\xcf\xb4"),
        (43, b"1"),
        (44, b"1234567"),
        (51, MIHON + b" \xc0\xdb\xb3"),
        (81, b"0000002000"),  # 1,000 + 10 × 100
        (91, b"1"),
        (92, b"00000000000000000123"),
        (112, b"0"),
    ),
    record(
        (1, b"2"),
        (2, b"0001"),  # its name is in kanji, and is left blank
        (21, b"345"),
        (43, b"3"),
        (44, b"0000042"),
        (51, b"\xb1" + b"\xb6\xde" * 14 + b"\xb6"),  # cut at 30 bytes
        (81, b"0000004500"),  # 1,000 + 35 × 100
        (91, b"1"),
        (92, b"00000000000000000777"),
        (112, b"0"),
    ),
    record(
        (1, b"8"),
        (2, b"000002"),
        (8, b"000000006500"),
        (20, b"000000"),
        (26, b"000000000000"),
        (38, b"000000"),
        (44, b"000000000000"),
    ),
    record((1, b"9")),
]


@pytest.fixture
def two_payers(ledger, bank):
    payer(ledger, "00123", bank_name="ミホン", branch_name="えきまえ")
    payer(
        ledger,
        "B-7",
        [35],
        bank_code="1",
        bank_name="見本銀行",
        account_type="3",
        account_number="42",
        holder="ア" + "ガ" * 20,
        customer_number="777",
    )


@pytest.mark.parametrize(("separators", "ending"), [(True, b"\r\n"), (False, b"")])
def test_the_file_byte_by_byte(bank, two_payers, separators, ending):
    assert bank.request(separators=separators) == b"".join(each + ending for each in EXPECTED)


def test_the_file_is_written_again_as_it_was_whatever_has_changed(ledger, bank, two_payers):
    original = bank.request()
    bank.send(answered(original, "1"))
    ledger.set_collector("5", "ベツ", bank_code="1", branch_code="1", account_number="1")
    row = {"account": "00123", "accepted_on": "2024-01-15", "bank_code": "2", "branch_code": "2"}
    row |= {"account_type": "2", "account_number": "2", "holder": "ベツ"}
    ledger.record("mandates", [row], correct=True, reason="test")
    position = ledger.position()
    ledger.write_debit_file(FIRST, again := bank.path())
    assert (again.read_bytes(), ledger.position()) == (original, position)
    with pytest.raises(NotFound, match="debit list"):
        ledger.write_debit_file("debit-20240226-2", bank.path())


def test_a_file_with_erased_details_is_not_written_again(ledger, bank):
    payer(ledger, "1")
    bank.request()
    closing = {"account": "1", "date": "2024-03-15", "kind": "closing", "reading": 1020}
    ledger.record("readings", [closing])
    ledger.bill(FOREVER)
    ledger.withdraw_debit_request(FIRST, reason="never sent")
    ledger.forget("1")
    with pytest.raises(LedgerError, match="erased"):
        ledger.write_debit_file(FIRST, path := bank.path())
    assert not path.exists()
    assert bank.request(date(2024, 3, 26)) is None
    assert [each.reason for each in bank.run.lapsed] == ["the bank details were erased"]


@pytest.mark.parametrize("name", ["missing/request.txt", "taken.txt", "ledger.db", "."])
def test_a_file_that_cannot_be_written_records_nothing(ledger, two_payers, tmp_path, name):
    (tmp_path / "taken.txt").write_text("mine")
    position = ledger.position()
    with pytest.raises(LedgerError, match=r"cannot be written|overwrites nothing"):
        ledger.request_debits(FEB_26, tmp_path / name)
    assert (ledger.position(), (tmp_path / "taken.txt").read_text()) == (position, "mine")


KILLED = """
import datetime, os, pathlib, signal, sys
from ledger import Ledger
def die(*_): os.kill(os.getpid(), signal.SIGKILL)
{step} = die
Ledger(sys.argv[1]).request_debits(datetime.date(2024, 2, 26), sys.argv[2])
"""


@pytest.mark.parametrize(("step", "recorded"), [("os.fsync", 0), ("pathlib.Path.replace", 1)])
def test_a_kill_leaves_no_file_without_its_request(ledger, db, bank, two_payers, step, recorded):
    path = bank.path()
    done = subprocess.run([sys.executable, "-c", KILLED.format(step=step), db, path], check=False)
    assert done.returncode == -signal.SIGKILL
    assert (path.exists(), len(ledger.debit_requests())) == (False, recorded)
    run = ledger.request_debits(FEB_26, path)
    assert run.already_open == [FIRST] * recorded
    for request in run.already_open:
        ledger.write_debit_file(request, path)
    assert path.read_bytes().splitlines() == EXPECTED


def test_a_full_disk_records_nothing(ledger, bank, two_payers, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(LedgerError, match="No space left"):
        bank.request()
    assert ledger.debit_requests() == []
    assert all(each.name.startswith("ledger.db") for each in tmp_path.iterdir())


def test_the_collector_is_checked_and_recorded_once(ledger):
    details = {"bank_code": "1", "branch_code": "２", "account_number": "3"}
    with pytest.raises(LedgerError, match="debit collector"):
        ledger.request_debits(FEB_26, dry_run=True)
    with pytest.raises(Refused) as caught:
        ledger.set_collector("12345678901", "見本", **details, account_type="3", bank_name="ガ" * 8)
    faults = [problem.message.split(" '")[0] for problem in caught.value.problems]
    assert faults == ["code", "name", "account type", "bank name"]
    for _ in range(2):
        ledger.set_collector("7", "みほん", **details)
    found = ledger.collector()
    assert (found.code, found.name, found.branch_code) == ("0000000007", "ﾐﾎﾝ", "002")
    assert ledger.position() == 1


def test_a_bank_account_that_was_altered_is_never_written(ledger, db, bank):
    payer(ledger, "1", [10, 10])
    bank.request()
    ledger.bill(FOREVER)
    sql(db, "UPDATE personal SET details = replace(details, '1234567', '7654321')")
    with pytest.raises(LedgerError, match="account 1 were altered"):
        ledger.write_debit_file(FIRST, path := bank.path())
    with pytest.raises(LedgerError, match="account 1 were altered"):
        ledger.request_debits(date(2024, 3, 26), path)
    assert (path.exists(), len(ledger.debit_requests())) == (False, 1)


def test_a_japan_post_passbook_is_written_as_a_debit_needs_it(ledger, bank):
    payer(ledger, "1", bank_code="9900", branch_code="12340", account_number="87654321")
    debit = bank.request().splitlines()[1]
    assert (debit[1:5], debit[20:23], debit[43:50]) == (b"9900", b"234", b"8765432")
