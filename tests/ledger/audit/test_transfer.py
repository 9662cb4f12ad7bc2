import hashlib
import json

import pytest

from ledger import Ledger, LedgerError, Refused
from tests.support.households import FOREVER
from tests.support.ledgers import read, settled


@pytest.fixture
def log(books, tmp_path):
    books.export(tmp_path / "log.jsonl")
    return tmp_path / "log.jsonl"


@pytest.fixture
def copy(tmp_path):
    with Ledger(tmp_path / "copy.db", create=True) as opened:
        yield opened


def test_an_export_is_checked_without_our_code(books, log):
    head = "0" * 64
    names = ["position", "stream", "version", "type", "schema", "recorded_at", "origin", "data"]
    for line in map(json.loads, log.read_bytes().splitlines()):
        text = "\n".join([head, *(str(line[name]) for name in names)])
        head = hashlib.sha256(text.encode()).hexdigest()
        assert head == line["hash"]
    assert head == books.verify().head


def test_a_restored_ledger_is_the_same_and_carries_on(books, copy, tmp_path):
    read(books, "2024-02-15", 1012, "002")
    first, second = tmp_path / "1.jsonl", tmp_path / "2.jsonl"
    assert books.export(first) == copy.restore(first) == copy.export(second)
    assert first.read_bytes() == second.read_bytes()
    assert copy.statement("001") == books.statement("001")
    assert settled(copy) == [200]
    read(copy, "2024-03-15", 1020, "002")
    assert copy.bill(FOREVER).total == 1800
    assert copy.verify(head=books.verify().head).ok


def respaced(text):
    return "".join(json.dumps(json.loads(x), sort_keys=True) + "\n\n" for x in text.splitlines())


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.rstrip().encode("utf-16"),
        lambda text: respaced(text).encode(),
    ],
)
def test_a_file_saved_again_by_another_program_restores(books, log, copy, save):
    log.write_bytes(save(log.read_text("utf-8")))
    copy.restore(log)
    assert copy.verify() == books.verify()


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda text: text[:-40], "no line that `export` wrote"),
        (lambda text: "".join(text.splitlines(True)[:-1]), "short of 16"),
        (lambda text: "".join(text.splitlines(True)[1:]), "Position 1 is missing"),
        (lambda text: text + text, "Position 17 is missing"),
        (lambda text: text.replace('"1025', '"1026'), "Position 13 is missing or altered"),
        (lambda text: text.replace("花子", "桃子"), "details were altered"),
        (lambda text: text.replace('"personal": {', '"note": {'), "details were taken out"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "newer release"),
        (lambda text: "account,date\n", "no line that `export` wrote"),
        (lambda text: "", "ends at position 0"),
    ],
)
def test_a_spoilt_file_restores_nothing(log, copy, spoil, said):
    whole = log.read_text("utf-8")
    log.write_text(spoil(whole), "utf-8")
    with pytest.raises(Refused, match=said):
        copy.restore(log)
    log.write_text(whole, "utf-8")
    assert copy.restore(log) == 16


def test_neither_direction_overwrites_a_ledger(books, db, log):
    with pytest.raises(LedgerError, match="already holds events"):
        books.restore(log)
    with pytest.raises(LedgerError, match="is a database"):
        books.export(db)
    assert books.verify().ok
