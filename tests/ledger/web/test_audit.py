"""The audit page: verifying, rebuilding, backups and forgetting."""

import re

import pytest

from ledger import Ledger
from tests.support.console import discounted_household, words
from tests.support.households import FOREVER
from tests.support.ledgers import pay, read, sql


@pytest.fixture(autouse=True)
def household(ledger):
    discounted_household(ledger)


def test_a_failed_verification_is_told_and_mended(db, clerk):
    sql(db, "UPDATE accounts SET balance = 1")
    assert "Verification failed" in words(clerk.submit("/audit/verify"))
    assert "row in accounts of account 001" in words(clerk.get("/audit"))
    assert "rebuilt from their events: 1" in words(clerk.submit("/audit/rebuild"))
    assert "The chain is whole" in words(clerk.submit("/audit/verify"))


def test_verifying_since_a_head_says_what_it_took_on_trust(ledger, clerk):
    kept = ledger.verify()
    pay(ledger, "P", "2024-05-01", 2700)
    said = words(clerk.submit("/audit/verify", head=kept.head, since="on"))
    assert f"Taken on trust: the events up to position {kept.position}," in said
    assert ledger.verify().head in said
    assert "Taken on trust" not in words(clerk.submit("/audit/verify", head=kept.head))
    assert "not in the chain" in words(clerk.submit("/audit/verify", head="a" * 64))
    refused = clerk.submit("/audit/verify", since="on")
    assert (refused.status_code, "64 hexadecimal digits" in words(refused)) == (422, True)


def test_the_page_opens_on_a_damaged_log(db, clerk):
    sql(db, "UPDATE events SET data = '{' WHERE position = 3")
    said = words(clerk.submit("/audit/verify"))
    assert "#3 : The event does not match its hash" in said


def download(client, page):
    return client.get(re.search(r'href="(/jobs/\w+/files/[^"]+)"', page.text)[1])


def test_a_clerk_downloads_a_backup_and_an_export(ledger, sign_in_as, tmp_path):
    clerk, viewer = sign_in_as("clerk"), sign_in_as("viewer")
    first = clerk.submit("/audit/backup")
    (tmp_path / "copy.db").write_bytes(download(clerk, first).content)
    assert download(viewer, first).status_code == viewer.submit("/audit/backup").status_code == 403
    exported = download(clerk, clerk.submit("/audit/backup", export="1"))
    (tmp_path / "log.jsonl").write_bytes(exported.content)
    assert download(clerk, first).status_code == 404
    with Ledger(tmp_path / "copy.db") as copy, Ledger(tmp_path / "new.db", create=True) as new:
        new.restore(tmp_path / "log.jsonl")
        assert copy.verify() == new.verify() == ledger.verify()


def test_forgetting_shows_whose_details_go_and_waits_for_a_second_click(ledger, clerk, sign_in_as):
    asked = {"account": "001", "reason": "asked for"}
    assert "still supplied" in words(clerk.submit("/audit/forget", **asked))
    read(ledger, "2024-05-15", 1100, kind="closing")
    ledger.bill(FOREVER)
    assert sign_in_as("clerk").submit("/audit/forget", **asked, confirmed="1").status_code == 403
    preview = clerk.submit("/audit/forget", **asked)
    # 2,700 + 3,600 + 4,500 + 1,800
    assert "見本 太郎" in words(preview)
    assert "still owes 12,600 yen" in words(preview)
    assert ledger.statement("001").name
    assert "account 001 are erased" in words(clerk.confirm(preview, "/audit/forget"))
    assert ledger.statement("001").name is None
