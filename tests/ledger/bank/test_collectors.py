"""A bank that takes only its own customers has a collector, and a file, of its own."""

import pytest

from ledger import LedgerError, NotFound
from tests.support.debits import FIRST, answered, payer


def add_collector(ledger, bank_code, **options):
    details = {"bank_code": bank_code, "branch_code": "1", "account_number": "2"}
    ledger.set_collector(bank_code, "ミホン", **details, own_customers_only=True, **options)


@pytest.fixture(autouse=True)
def three_banks(ledger, bank):
    for account, usage in (("1", 10), ("2", 20), ("3", 30)):
        payer(ledger, account, [usage], bank_code=account)
    add_collector(ledger, "2")


def codes(file):
    """The collector's code, and the bank of each payer."""
    header, *debits, _, _ = file.splitlines()
    return header[4:14], [each[1:5] for each in debits]


def test_each_payer_is_in_the_file_of_one_collector(ledger, bank):
    general = bank.request()
    assert codes(general) == (b"1234567890", [b"0001", b"0003"])
    assert [(x.bank, x.debits, x.total) for x in bank.run.other_files] == [("0002", 1, 3000)]
    own = bank.request(bank="2")
    assert (codes(own), bank.run.already_open) == ((b"0000000002", [b"0002"]), [])
    ledger.remove_collector("2", reason="the contract ended")
    ledger.write_debit_file("debit-20240226-2", again := bank.path())
    assert again.read_bytes() == own
    assert [bank.send(answered(each)).paid_total for each in (own, general)] == [3000, 6000]
    assert [(x.request, x.bank) for x in ledger.debit_requests()] == [
        ("debit-20240226-2", "0002"),
        (FIRST, None),
    ]
    assert ledger.verify().findings == []


def test_a_payer_whose_bank_has_no_collector_is_listed(ledger, bank):
    ledger.remove_collector(reason="direct contracts only")
    assert codes(bank.request())[1] == [b"0002"]
    assert [(x.account, x.reason.code) for x in bank.run.left_out] == [
        ("1", "bank_without_collector"),
        ("3", "bank_without_collector"),
    ]
    add_collector(ledger, "3")
    with pytest.raises(LedgerError, match="--bank: 0002, 0003"):
        bank.request()
    with pytest.raises(NotFound, match="Bank 0001 has no collector"):
        bank.request(bank="1")


def test_a_dry_run_records_no_collector(ledger):
    add_collector(ledger, "3", dry_run=True)
    assert [each.bank_code for each in ledger.collectors()] == ["9999", "0002"]


def test_collectors_at_the_command_line(gasledger):
    own = ["debit", "collector", "--own-customers-only", "--bank-code", "2"]
    assert gasledger.json(*own, "--code", "77")["account_number"] == "0000002"
    assert "nothing was recorded" in gasledger(*own, "--code", "88", "--dry-run").stdout
    listed = gasledger.json("debit", "collectors")
    assert [each["code"] for each in listed] == ["1234567890", "0000000077"]
    said = gasledger("debit", "request", "--on", "2024-02-26", "--output", "a.txt").stdout
    assert "debit request --on 2024-02-26 --bank 0002 --output" in said
