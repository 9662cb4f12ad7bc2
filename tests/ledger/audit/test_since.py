"""`verify --since`: all that follows a kept head is checked, and little else is read."""

from contextlib import closing
from datetime import date

import pytest

from ledger import Ledger
from ledger.audit.account_check import check_accounts
from ledger.audit.receipt_check import check_receipts
from ledger.store import mapper
from ledger.store.store import Store
from tests.support.forging import codes, last_event, verified
from tests.support.households import household, publish
from tests.support.ledgers import pay, read, sql


def test_every_earlier_head_will_do(full):
    with Ledger(full) as ledger:
        for position, head in [(0, "0" * 64), *sql(full, "SELECT position, hash FROM events")]:
            found = ledger.verify(since=head)
            assert (found.findings, found.since) == ([], position)


def test_it_says_what_it_took_on_trust(full, february, gasledger):
    sql(full, 'UPDATE events SET origin = \'{"actor":"another"}\' WHERE position = 5')
    assert verified(full).first_bad_position == 5
    found = gasledger.json("verify", "--since", february, "--db", full)
    assert (found["ok"], found["taken_on_trust_code"]) == (True, "taken_on_trust")
    said = gasledger("verify", "--since", february, "--db", full).stdout
    assert f"Taken on trust: the events up to position {found['since']}," in said
    assert f"Verified {found['position'] - found['since']} events" in said


@pytest.mark.parametrize("after", [0, 1, 9])
def test_a_changed_event_from_the_head_on_is_named(full, february, after):
    position = verified(full, since=february).since + after
    sql(full, f"UPDATE events SET data = data || ' ' WHERE position = {position}")
    assert verified(full, since=february).first_bad_position == position


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE bills SET due_on = '2030-01-01' WHERE month = '2024-04'",
        "UPDATE bills SET account = 'X' WHERE month = '2024-04' AND account = '001'",
        "INSERT INTO corrections VALUES ('001', 'readings', 999)",
        "DELETE FROM postings WHERE document = 'P1'",
        "UPDATE totals SET amount = amount + 1 WHERE kind = 'bill' AND month = '2024-04'",
        "UPDATE totals SET amount = amount + 1 WHERE kind = 'payment'",
        "UPDATE tallies SET balance = balance + 1",
        "UPDATE accounts SET balance = 0 WHERE account = '003'",
        "UPDATE accounts SET position = 1 WHERE account = '003'",
        "DELETE FROM accounts WHERE account = '003'",
        "UPDATE snapshots SET state = replace(state, '2000', '1000') WHERE account = '003'",
        "UPDATE resume_points SET state = state || ' ' WHERE month = '2024-03'",
        "UPDATE customers SET name = 'X' WHERE account = '003'",
        "UPDATE personal SET details = replace(details, '1234567', '7654321')",
        "UPDATE receipts SET waiting = 1",
        "UPDATE tokens SET role = 'operator'",
    ],
)
def test_an_edit_of_what_follows_from_later_events_is_caught(full, february, edit):
    sql(full, edit)
    assert not verified(full, since=february).ok


def test_a_missing_end_is_caught(full, february):
    position, _ = last_event(full, "ReminderIssued", "004")
    sql(full, f"DELETE FROM events WHERE position = {position}")
    assert codes(verified(full, since=february)) == ["log_ends_too_soon"]


def test_it_reads_no_more_events_for_a_longer_history(ledger, monkeypatch):
    publish(ledger)
    for account, first, months in (("001", "2023-11", 2), ("002", "2019-01", 60)):
        household(ledger, account, [10] * months, first=first)
        pay(ledger, "all", f"{first}-20", 2000 * months, account=account)
    ledger.bill(date(2024, 1, 15))
    head = ledger.verify().head
    for account in ("001", "002"):
        read(ledger, "2024-02-15", 1610, account)
    ledger.bill(date(2024, 2, 15))
    decoded, decode = [], mapper.event_from
    monkeypatch.setattr(mapper, "event_from", lambda x, y: decoded.append(x.TYPE) or decode(x, y))
    assert ledger.verify(since=head).ok
    assert sorted(decoded) == ["BillIssued"] * 2 + ["MeterRead"] * 2


def test_a_worker_finds_no_fault_in_what_was_written_after_its_run_began(full):
    with closing(Store(full)) as store:
        ((last,),), ((receipt,),) = (
            sql(full, query)
            for query in ("SELECT position FROM head", "SELECT receipt FROM receipts")
        )
        months = [month for (month,) in sql(full, "SELECT DISTINCT month FROM resume_points")]
        # Each of these heads ends a transaction.
        ends = "SELECT max(position) FROM events WHERE type IN ('MonthClosed', 'ReceiptRecorded')"
        for (position,) in sql(full, f"{ends} GROUP BY type"):
            assert position < last
            with store.view(position) as view:
                assert check_accounts(view, ["001", "002", "005"], 0, months).findings == []
                assert check_receipts(view, [receipt], 0).findings == []
