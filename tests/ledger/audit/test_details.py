import json

import pytest

from ledger import Ledger, LedgerError
from ledger.application.access import access_store
from tests.support.ledgers import CORRECT, net, pay, position_of, read

CONTRACT = {"account": "001", "accepted_on": "2024-01-15", "tariff": "flat"}


def on_disk(db, text):
    return any(text.encode() in file.read_bytes() for file in db.parent.iterdir())


def test_a_forgotten_name_is_gone_from_the_file_and_from_the_past(books, db, tmp_path):
    books.record("contracts", [CONTRACT | {"name": "架空 華子"}], **CORRECT)
    head, before = books.verify().head, books.position()
    assert on_disk(db, "花子")
    assert [books.forget("001", reason="asked") for _ in range(2)] == [2, 0]
    assert books.position() == before + 1
    books.export(tmp_path / "log.jsonl")
    assert not any(on_disk(db, text) for text in ("花子", "華子", "一丁目"))
    assert books.statement("001", as_known_at=before).name is None
    assert (books.statement("002").name, net(books)) == ("架空 太郎", [3500, 3500, 2000])
    with Ledger(tmp_path / "copy.db", create=True) as copy:
        copy.restore(tmp_path / "log.jsonl")
        assert books.verify(head=head).ok
        assert copy.verify(head=head).ok


@pytest.mark.parametrize("retracted", [False, True])
def test_an_old_file_does_not_bring_the_name_back(books, db, retracted):
    if retracted:
        books.retract(position_of(books, tariff="flat"), reason="a slip")
    books.forget("001")
    for options in ({}, CORRECT):
        books.record("contracts", [CONTRACT | {"name": "架空 花子"}], **options)
    assert not on_disk(db, "花子")
    assert books.verify().ok


def test_a_new_holder_of_a_forgotten_account_can_be_named(books):
    books.forget("001")
    row = CONTRACT | {"accepted_on": "2025-01-10"}
    books.record("contracts", [row])
    books.record("contracts", [row | {"name": "架空 次郎"}], **CORRECT)
    assert books.statement("001").name == "架空 次郎"
    assert books.verify().ok


def test_an_account_in_supply_is_not_forgotten(books):
    with pytest.raises(LedgerError, match="still supplied"):
        books.forget("002")
    assert books.statement("002").name == "架空 太郎"


def test_a_corrected_name_keeps_the_address_and_the_past(books):
    before = books.position()
    done = books.record("contracts", [CONTRACT | {"name": "架空 華子"}], **CORRECT)
    now = books.statement("001")
    assert (now.name, now.address, done.awaiting_settlement) == ("架空 華子", "架空市一丁目", 0)
    assert books.statement("001", as_known_at=before).name == "架空 花子"
    assert books.verify().ok


def test_a_successor_takes_over_the_contract_and_its_balance(books):
    row = {"account": "002", "succeeded_on": "2024-03-01", "name": "架空 次郎"}
    position = books.record("successions", [row]).position
    now = books.statement("002")
    assert (now.name, now.balance, len(now.contracts)) == ("架空 次郎", 2000, 1)
    books.retract(position, reason="the wrong account")
    assert books.statement("002").name == "架空 太郎"
    assert books.verify().ok


def test_contacts_payers_and_bank_receipts_are_forgotten_too(full):
    texts = (
        "000-0000-0001",
        "00000000001",
        "カクウ イチ",
        "カクウイチ",
        "カクウ ゴ",
        "カクウゴ",
        "ｶｸｳｺﾞ",
    )
    with Ledger(full) as ledger:
        read(ledger, "2024-04-15", 1030, "005", kind="closing")
        assert on_disk(full, "カクウ ゴ") and on_disk(full, "000-0000-0001")
        # A contract and a contact; a contract, a payer and a receipt.
        assert [ledger.forget(account) for account in ("001", "005")] == [2, 3]
        assert [text for text in texts if on_disk(full, text)] == []
        assert ledger.find_accounts("カクウ") == []
        assert ledger.verify().findings == []


def test_forget_warns_of_a_debt_and_can_be_tried_first(books, gasledger):
    # 3,500 + 3,500 + 2,000 were billed, and 4,000 paid.
    tried = gasledger.json("forget", "001", "--dry-run")
    assert (tried["records"], tried["warnings_codes"]) == (1, ["forget_with_debt"])
    assert books.statement("001").name
    assert "still owes 5,000 yen" in gasledger("forget", "001").stderr
    pay(books, "Q", "2024-03-02", 5000)
    assert books.forget("001").warnings == []


def test_forget_is_refused_while_a_debit_is_open(full):
    with Ledger(full) as ledger:
        read(ledger, "2024-06-15", 1030, "003", kind="closing")
        with pytest.raises(LedgerError, match="debit-20240527-1 of account 003 is still open"):
            ledger.forget("003")
        assert ledger.statement("003").name


def test_an_answer_that_the_api_kept_goes_if_it_quotes_the_name(books, db):
    store = access_store(books)
    for key, name in (("1", "架空 花子"), ("2", "架空 太郎")):
        store.save_answer("system", key, "request", json.dumps({"warnings": [f"Is it {name}?"]}))
    books.forget("001")
    assert [bool(store.answer("system", key)) for key in "12"] == [False, True]
