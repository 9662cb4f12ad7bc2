"""The trace of access, the triggers, and clearing old pages, on both databases."""

from contextlib import closing
from datetime import timedelta

import pytest

from ledger import Ledger, LedgerError
from ledger.application.access import RIGHTS, User, access_store, digest
from ledger.store.store import Store
from tests.support import town
from tests.support.forging import codes
from tests.support.postgres import administer, signed_in
from tests.support.town import sql


def trace(ledger):
    found = (each for each in ledger.events(limit=1000) if each.type.startswith("Access"))
    return [(each.type, each.actor, each.data["name"]) for each in found]


def test_creating_and_revoking_leave_a_trace_that_holds_no_secret(ledger, db):
    token = ledger.create_token("counter", role="enquiry")
    ledger.acting_as("chief").revoke_token("counter")
    assert trace(ledger) == [
        ("AccessGranted", "test", "counter"),
        ("AccessRevoked", "chief", "counter"),
    ]
    stored = str(sql(db, "SELECT * FROM events"))
    assert token not in stored and digest(token) not in stored
    assert ledger.verify().ok


def test_a_refused_change_leaves_the_token_and_the_log_as_they_were(ledger):
    token = ledger.create_token("counter", role="viewer")
    with pytest.raises(LedgerError, match="role is"):
        ledger.invite_again("counter", role="king")
    assert (ledger.position(), access_store(ledger).holder(digest(token)).role) == (1, "viewer")


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE tokens SET role = 'operator' WHERE name = 'counter'",
        "UPDATE tokens SET name = 'chief' WHERE name = 'counter'",
        "UPDATE tokens SET digest = 'another' WHERE name = 'counter'",
        "UPDATE tokens SET revoked_at = created_at WHERE name = 'counter'",
        "UPDATE tokens SET revoked_at = NULL",
        "INSERT INTO tokens VALUES ('d', 'nobody', 'operator', '2026-01-01T00:00:00+09:00', NULL)",
    ],
)
def test_a_token_that_was_changed_in_the_table_is_found_and_revoked(ledger, db, edit):
    for name in ("counter", "gone", "kept"):
        ledger.create_token(name, role="viewer")
    ledger.revoke_token("gone")
    sql(db, edit)
    assert codes(ledger.verify()) == ["token_without_trace"]
    ledger.rebuild()
    assert ledger.verify().ok
    in_use = {(each.name, each.role) for each in ledger.tokens() if not each.revoked_at}
    assert in_use - {("counter", "viewer")} == {("kept", "viewer")}


def test_a_link_is_no_session_and_expires(ledger, monkeypatch):
    store, link = access_store(ledger), digest(ledger.invite("one", role="clerk").link)
    assert store.session(link) is None
    assert store.holder(store.redeem(link)) == User("one", "clerk")
    assert store.redeem(link) is None
    monkeypatch.setattr("ledger.store.granting.INVITATION_LIFE", timedelta())
    assert store.redeem(digest(ledger.invite("two", role="clerk").link)) is None


def test_the_released_roles_keep_their_rights_and_the_new_ones_have_fewer():
    assert RIGHTS["operator"] - RIGHTS["clerk"] == {"waive", "close", "tariffs", "people"}
    assert RIGHTS["viewer"] - RIGHTS["enquiry"] == {"audit", "bank_details"}
    assert [role for role in RIGHTS if User("a", role).may_write] == ["operator", "clerk"]
    assert not User("a", "from a newer release").may("read")


def test_an_export_is_restored_where_only_people_were_added(ledger, tmp_path):
    with Ledger(tmp_path / "first.db", create=True, actor="first") as first:
        first.create_token("old", role="viewer")
        town.populate(first)
        count, head = first.export(tmp_path / "log.jsonl"), first.verify().head
    token = ledger.create_token("new", role="operator")
    (tmp_path / "cut.jsonl").write_bytes((tmp_path / "log.jsonl").read_bytes()[:-9])
    with pytest.raises(LedgerError, match="Nothing was restored"):
        ledger.restore(tmp_path / "cut.jsonl")
    assert (ledger.position(), ledger.verify().ok) == (1, True)
    assert ledger.restore(tmp_path / "log.jsonl") == count
    assert trace(ledger) == [("AccessGranted", "first", "old"), ("AccessGranted", "test", "new")]
    assert ledger.verify(head=head).findings == []
    assert access_store(ledger).holder(digest(token)).name == "new"


HARMLESS = "CREATE TRIGGER events_no_update BEFORE UPDATE ON events BEGIN SELECT 1; END"
ON_SQLITE = [["DROP TRIGGER events_no_delete"], ["DROP TRIGGER events_no_update", HARMLESS]]
ON_POSTGRESQL = [
    ["DROP TRIGGER events_immutable ON events"],
    ["ALTER TABLE events DISABLE TRIGGER events_immutable"],
    [
        "CREATE OR REPLACE FUNCTION events_refuse() RETURNS trigger LANGUAGE plpgsql "
        "AS 'BEGIN RETURN NULL; END'"
    ],
]


def test_triggers_that_were_dropped_or_disarmed_are_found_and_put_back(ledger, db):
    town.prepare(ledger)
    head = ledger.verify().head
    for statements in ON_POSTGRESQL if "://" in str(db) else ON_SQLITE:
        sql(db, *statements)
        assert codes(ledger.verify()) == codes(ledger.verify(since=head)) == ["triggers_missing"]
        ledger.rebuild()
        assert ledger.verify().ok
    with pytest.raises(Exception, match="Events are immutable"):
        sql(db, "DELETE FROM events")


def leaver(ledger):
    town.prepare(ledger)
    ledger.record("contracts", town.CONTRACTS[:1])
    opening, closing_reading = town.READINGS[:2]
    ledger.record("readings", [opening, closing_reading | {"kind": "closing"}])


def test_forget_says_so_when_a_reader_keeps_the_old_pages(ledger, db, monkeypatch):
    monkeypatch.setattr("ledger.store.scrubbing.READER_WAIT_SECONDS", 0)
    leaver(ledger)
    refused = pytest.raises(LedgerError, match="a reader keeps old pages")
    with closing(Store(db)) as store, store.view(), refused:
        ledger.forget("001")
    assert ledger.statement("001").name is None
    monkeypatch.undo()
    assert ledger.forget("001") == 0


def test_forget_says_so_when_its_role_may_not_clear_the_old_pages(postgres_url):
    role = f"clerk_{postgres_url.partition('test_')[2][:12]}"
    statistics = "SELECT count(*) FROM pg_stats WHERE most_common_vals::text LIKE '%架空%'"
    with Ledger(postgres_url, create=True) as owner:
        leaver(owner)
        row = town.CONTRACTS[0] | {"address": "架空市"}
        for fix in ({"tariff": "flat"}, {"accepted_on": "2024-01-20"}):
            owner.record("contracts", [row | fix], correct=True, reason="address")
        grant = f"GRANT ALL ON ALL TABLES IN SCHEMA public TO {role}"
        assert administer(
            postgres_url, f"CREATE ROLE {role} LOGIN", grant, "ANALYZE", statistics
        ) != [(0,)]
        refused = pytest.raises(LedgerError, match="only the owner of its tables")
        with Ledger(signed_in(postgres_url, role)) as clerk, refused:
            clerk.forget("001")
        assert owner.forget("001") == 0
        assert administer(postgres_url, statistics) == [(0,)]
        assert owner.verify().ok
