"""Every document of a random history is printed, adds up, and is the same from a full replay."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from ledger import Ledger
from tests.simulation.history import History
from tests.support.households import household, publish
from tests.support.ledgers import CORRECT, sql
from tests.support.papers import bill_month, pages, record, text_of
from tests.support.postgres import postgres_url  # noqa: F401

IDS = {"BillIssued": "bill", "SettlementIssued": "settlement", "LateChargeIssued": "late_charge"}


def documents_of(ledger):
    events = ledger.events(after=0, limit=1000)
    return {each.data[IDS[each.type]]: each for each in events if each.type in IDS}


@pytest.mark.parametrize("seed", [1, 8])
def test_a_random_history(ledger, db, tmp_path, seed):
    History(ledger, tmp_path, seed, checked=False).live()
    documents = documents_of(ledger)
    ledger.write_invoices(tmp_path / "resumed.pdf", [x for x in documents if x[-8:].isdigit()])
    for name, event in documents.items():
        if event.type == "SettlementIssued":
            total = sum(line["amount"] for line in event.data["lines"])
            assert f"精算額（税込）{total:,}円".replace("-", "−") in text_of(ledger, name)
        elif event.type == "LateChargeIssued":
            assert f"No.{event.data['bill']}" in text_of(ledger, name)
    sql(db, "DELETE FROM resume_points")
    ledger.write_invoices(tmp_path / "replayed.pdf", [x for x in documents if x[-8:].isdigit()])
    assert (tmp_path / "resumed.pdf").read_bytes() == (tmp_path / "replayed.pdf").read_bytes()


def test_a_ledger_of_the_first_release(tmp_path):
    stored = Path(__file__).parents[2] / "formats" / "1" / "ledger.sqlite"
    with Ledger(shutil.copy(stored, tmp_path)) as ledger:
        bills = [x for x in documents_of(ledger).values() if x.type == "BillIssued"]
        assert bills and ledger.write_invoices(tmp_path / "all.pdf", [*documents_of(ledger)]).pages
        for bill in (each.data for each in bills):
            assert f"今回のガス料金（税込）{bill['price']['total']:,}円" in text_of(
                ledger, bill["bill"]
            )


def test_a_days_issue_and_its_reminders_on_postgresql(postgres_url, tmp_path):  # noqa: F811
    with Ledger(postgres_url, create=True) as ledger:
        publish(ledger)
        household(ledger, "1", [11, 22, 33])
        record(ledger, "past_bills", "1", {"period_end": "2024-01-15", "total": 1, "usage": 9})
        bill_month(ledger, "2024-03")
        record(ledger, "readings", "1", {"date": "2024-02-15", "reading": 1014}, **CORRECT)
        day = date(2024, 4, 16)
        ledger.settle(on=day)
        bill_month(ledger, "2024-04")
        ledger.remind(on=day)
        ledger.write_invoices(tmp_path / "day.pdf", issued_on=day)
    notice, bill, reminder = pages((tmp_path / "day.pdf").read_bytes())
    assert "No.1-S1" in notice and "No.1-R1" in reminder
    assert "91月2024142月193月334月" in bill
