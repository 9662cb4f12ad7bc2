"""What was known when, and why a bill no longer stands as issued."""

from datetime import UTC, timedelta

import pytest

from ledger import LedgerError, NotFound
from tests.support.households import FLAT, FOREVER, publish
from tests.support.ledgers import CORRECT, billed, pay, position_of, read, settled

BILL = "001-20240215"


def test_an_earlier_position_shows_what_was_known_then(ledger):
    billed(ledger, [30])
    issued = ledger.position()
    known = read(ledger, "2024-02-15", 1025).position
    settled(ledger)
    seen = [ledger.statement("001", as_known_at=at) for at in (issued, str(known), None)]
    assert [(each.balance, each.unsettled) for each in seen] == [(4000, 0), (4000, -500), (3500, 0)]
    assert ledger.explain(BILL, as_known_at=issued).changes == []
    with pytest.raises(NotFound, match=f"at position {issued - 1}"):
        ledger.explain(BILL, as_known_at=issued - 1)
    opened = ledger.history("001")[0].position
    with pytest.raises(NotFound, match=f"at position 1. It was first .* at position {opened}\\."):
        ledger.history("001", as_known_at=1)
    for moment in (999, "yesterday"):
        with pytest.raises(LedgerError):
            ledger.statement("001", as_known_at=moment)


def test_a_time_without_a_zone_is_japans_on_any_machine(ledger, gasledger):
    billed(ledger, [30])
    read(ledger, "2024-02-15", 1025)
    *_, bill, correction = ledger.history("001")
    just_before = correction.recorded_at - timedelta(microseconds=1)
    assert ledger.position(just_before.astimezone(UTC).isoformat()) == bill.position
    assert ledger.position(correction.recorded_at.date()) == correction.position
    assert ledger.position("2001-01-01") == 0
    gasledger.env["TZ"] = "PST8"
    naive = bill.recorded_at.replace(tzinfo=None).isoformat()
    assert gasledger.json("statement", "001", "--as-known-at", naive)["position"] == bill.position


def test_explain_names_who_changed_what_when_why_and_from_which_file(ledger, tmp_path):
    billed(ledger, [30, 20])
    file = tmp_path / "reread.csv"
    file.write_text("account,date,reading\n001,2024-03-15,1051\n001,2024-02-15,1025\n")
    ledger.acting_as("clerk").import_files(file, correct=True, reason="misread")
    pay(ledger, "P", "2024-03-01", 100)
    settled(ledger)
    publish(ledger, FLAT.replace('"flat"', '"other"'))
    publish(ledger, FLAT.replace("= 1000", "= 1200"), **CORRECT)
    found = ledger.explain(BILL)
    assert (found.as_issued.total, found.now.total) == (4000, 3700)
    assert (found.settled, found.unsettled) == (-500, 200)
    assert [(c.type, c.actor, c.reason, c.file, c.line) for c in found.changes] == [
        ("MeterRead", "clerk", "misread", "reread.csv", 3),
        ("TariffPublished", "test", "put right", "tariff.toml", None),
    ]
    assert found.issued.recorded_at < found.changes[0].recorded_at


def test_explain_names_the_reading_that_trued_up_a_bill_turned_estimate(ledger):
    billed(ledger, [30, 30])
    wrong = position_of(ledger, date="2024-03-15")
    read(ledger, "2024-03-15", None, kind="estimated", replaces=wrong)
    last = read(ledger, "2024-04-15", 1040).position
    ledger.bill(FOREVER)
    found = ledger.explain("001-20240315")
    assert (found.now.total, found.changes[-1].position) == (1500, last)  # half of 10 m³
