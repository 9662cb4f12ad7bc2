"""Every release must open, verify and carry on each ledger that is stored here."""

import json
import shutil
from datetime import date
from pathlib import Path

import pytest

from domain.events.envelope import EVENT_TYPES
from ledger import Ledger
from ledger.store.migrations import REVISIONS
from tests.support import every_event, later_events
from tests.support.postgres import location  # noqa: F401

HERE = Path(__file__).parent


def lines(revision):
    return [
        json.loads(line) for line in (HERE / revision / "export.jsonl").read_bytes().splitlines()
    ]


def check_and_carry_on(ledger, revision):
    recorded, found = json.loads((HERE / revision / "head.json").read_text()), ledger.verify()
    assert found.findings == []
    assert {"position": found.position, "head": found.head} == recorded
    every_event.assert_amounts(ledger)
    if revision != "1":
        later_events.assert_amounts(ledger)
    assert ledger.settle(all_accounts=True).accounts == 0
    every_event.record(ledger, "readings", "002", date="2024-04-15", reading=1095)
    # 1,000 + 25 m³ × 100
    assert ledger.bill(date(2024, 4, 30), on=date(2024, 4, 16)).total == 3500
    ledger.rebuild()
    assert ledger.verify(head=recorded["head"]).findings == []


@pytest.mark.parametrize("revision", REVISIONS)
def test_the_file(revision, tmp_path):
    with Ledger(shutil.copy(HERE / revision / "ledger.sqlite", tmp_path)) as ledger:
        check_and_carry_on(ledger, revision)


@pytest.mark.parametrize("revision", REVISIONS)
def test_the_export(revision, location):  # noqa: F811
    with Ledger(location, create=True) as ledger:
        ledger.restore(HERE / revision / "export.jsonl")
        check_and_carry_on(ledger, revision)


def test_the_newest_holds_every_event_type_at_its_schema():
    stored = {(line["type"], line["schema"]) for line in lines(REVISIONS[-1])}
    assert stored == {(name, each.SCHEMA) for name, each in EVENT_TYPES.items()}


@pytest.mark.parametrize("revision", REVISIONS)
def test_no_login_or_path_is_inside(revision):
    origins = [json.loads(line["origin"]) for line in lines(revision)]
    assert {origin["actor"] for origin in origins} == {"clerk"}
    assert not [origin for origin in origins if "/" in origin.get("file", "")]
