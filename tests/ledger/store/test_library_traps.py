"""Known traps of the eventsourcing library and of pydantic, and why none of them catches us.

| Trap | Where it is tested, or why it cannot be reached |
|---|---|
| Writes land in another open database | here |
| A repeated save succeeds with nothing saved | here |
| With no PERSISTENCE_MODULE, memory is used | here |
| The events table accepts UPDATE | test_both_databases |
| Positions have gaps on PostgreSQL | here |
| The write lock has no timeout; order of commits | runs/test_side_by_side |
| Timestamps run against positions | here |
| Pages of ten; a version past the last | here |
| No subscriptions on SQLite | unreachable: read models are written with the events |
| Topics are import paths, and are inherited | here |
| Table names follow the application's class | unreachable: a migration names them |
| Nothing is validated on reading | here |
| A newer event is accepted; no upcast step | test_both_databases |
| Replay runs formulas again | here |
| Snapshots outlive fixes, and are saved after the events | here |
| A rollback poisons the cache | here, for the one cache we have: the catalog's |
| An unbounded or stale cache | here; accounts are never cached |
| The default transcoder and mapper mangle values | here |
| Floats enter, and decimals lose digits | here |
| Equal decimals are written differently | here |
| Numeric columns are floats on SQLite | here |
"""

from contextlib import closing
from datetime import date, datetime
from decimal import Decimal

import pytest
from pydantic import ValidationError

from domain.dates import JAPAN
from domain.events.base import Event
from domain.events.catalog import IndexPublished
from domain.events.envelope import EVENT_TYPES, Origin
from domain.events.inputs import MeterRead
from ledger import Ledger, LedgerError, NotFound, Refused
from ledger.store import schema, view
from ledger.store.mapper import MAPPER, Record
from ledger.store.store import Store
from projections.read_models import tables
from tests.support import every_event, town
from tests.support.town import sql

APRIL = {"account": "001", "date": "2024-04-15"}


@pytest.fixture
def store(ledger, db):
    town.populate(ledger)
    with closing(Store(db)) as opened:
        yield opened


def test_a_second_ledger_inside_a_transaction_keeps_its_own_events(store, ledger, tmp_path):
    before = ledger.position()
    with store.writer(), Ledger(tmp_path / "other.db", create=True) as other:
        town.prepare(other)
        assert other.position() == 3
    assert ledger.position() == before


def test_a_failed_save_leaves_no_events_no_gap_and_can_be_repeated(store, ledger, monkeypatch):
    def fail(*_):
        raise LedgerError("after the events and before the snapshots")

    before = ledger.position()
    with monkeypatch.context() as broken:
        broken.setattr("ledger.store.writer.Writer.replace_states", fail)
        with pytest.raises(LedgerError):
            ledger.bill(town.THROUGH, on=town.ON)
    assert ledger.position() == before
    ledger.bill(town.THROUGH, on=town.ON)
    assert [event.position for event in ledger.events(limit=999)] == list(range(1, before + 25))
    town.assert_issued_once(ledger)


def test_a_stale_account_cannot_be_saved(store, ledger):
    with store.view() as seen:
        stale = seen.account("001")
    ledger.record("readings", [APRIL | {"reading": 1010}])
    stale.record(MeterRead(date=date(2024, 4, 15), reading=Decimal(1011)), Origin("test"))
    with pytest.raises(LedgerError), store.writer() as writer:
        writer.save_accounts([stale])
    assert ledger.verify().ok


def test_the_librarys_settings_are_ignored(db, monkeypatch):
    monkeypatch.setenv("PERSISTENCE_MODULE", "eventsourcing.popo")
    with Ledger(db, create=True) as ledger:
        town.prepare(ledger)
    assert sql(db, "SELECT count(*) FROM events") == [(3,)]


def test_times_follow_positions_when_the_clock_is_set_back(store, ledger, monkeypatch):
    class Slow(datetime):
        @classmethod
        def now(cls, zone):
            return datetime(2001, 1, 1, tzinfo=JAPAN)

    monkeypatch.setattr("ledger.store.recorder.datetime", Slow)
    ledger.bill(town.THROUGH)
    times = [event.recorded_at for event in ledger.events(limit=999)]
    assert times == sorted(times)
    assert ledger.position("2002-01-01") == 0


def test_long_pages_and_a_position_past_the_end(store, ledger):
    assert [event.position for event in ledger.events(after=5, limit=40)] == list(range(6, 46))
    with pytest.raises(NotFound, match="There is no position 52: the log ends at 51"):
        ledger.statement("001", as_known_at=52)


def test_each_event_class_has_a_name_of_its_own():
    def family(parent):
        return [each for child in parent.__subclasses__() for each in (child, *family(child))]

    named = {each for each in family(Event) if hasattr(each, "TYPE")}
    assert sorted(each.TYPE for each in named) == sorted(EVENT_TYPES)
    assert all(name.isalpha() for name in EVENT_TYPES)


@pytest.mark.parametrize("data", ['{"date":"2024-02-30"}', '{"date":"2024-02-01","x":1}', "{"])
def test_stored_data_is_validated(data):
    record = Record(
        7, "account/1", 1, "MeterRead", 1, "2024-01-01T00:00+09:00", '{"actor":"a"}', data
    )
    with pytest.raises(LedgerError, match="position 7 is damaged"):
        MAPPER.to_domain_event(record)


def test_a_replay_keeps_the_amounts_as_issued(store, ledger):
    ledger.bill(town.THROUGH)
    town.correct_index(ledger)
    ledger.rebuild()
    # 12 and 24 m³, at the 100 yen of the day of issue.
    assert [row["total"] for row in ledger.report("bills", account="012")] == [2200, 3400]


@pytest.mark.parametrize(
    "change",
    [
        "DELETE FROM snapshots",
        "UPDATE snapshots SET state = 'damaged'",
        "UPDATE snapshots SET schema = 0, state = replace(state, '10', '20')",
        "UPDATE snapshots SET version = 1, state = replace(state, '10', '20')",
    ],
)
def test_snapshots_that_are_missing_or_outdated_change_no_bill(change, store, ledger, db):
    sql(db, change)
    ledger.bill(town.THROUGH)
    town.assert_issued_once(ledger)


def test_verify_does_not_trust_snapshots(store, ledger, db):
    sql(db, "UPDATE snapshots SET state = replace(state, '1003', '1004') WHERE account = '001'")
    assert "snapshot of account 001" in ledger.verify().findings[0].message


def test_a_rollback_leaves_nothing_in_the_catalog_cache(store, ledger):
    ledger.record("indices", town.indices(70_000), correct=True, reason="trial", dry_run=True)
    assert ledger.bill(town.THROUGH).total == town.BILLED
    town.correct_index(ledger)
    assert ledger.settle().total == town.SETTLED


def test_the_catalog_cache_follows_other_processes_and_is_bounded(store, ledger, db, monkeypatch):
    assert ledger.bill(town.THROUGH).total == town.BILLED
    with Ledger(db) as other:
        town.correct_index(other)
    assert ledger.settle().total == town.SETTLED
    monkeypatch.setattr(view, "_CATALOGS_KEPT", 2)
    with store.view() as seen:
        assert [seen.catalog_at(version).version for version in range(6)] == list(range(6))
        assert len(seen._cache._built) <= 2


def test_every_event_comes_back_as_it_went_in(ledger, db, tmp_path, monkeypatch):
    saved, to_stored = [], MAPPER.to_stored_event
    monkeypatch.setattr(
        MAPPER, "to_stored_event", lambda entry: saved.append(entry) or to_stored(entry)
    )
    every_event.play(ledger, tmp_path)
    with closing(Store(db)) as store, store.view() as seen:
        read = seen.entries(1, 999)
    # Equal, and so with tuples, dates and decimals where they were.
    assert [(e.data, e.origin) for e in read] == [(e.data, e.origin) for e in saved]
    with pytest.raises(ValidationError, match="frozen"):
        saved[1].data.value = Decimal(1)


def test_floats_are_refused_and_digits_are_kept(store, ledger):
    with pytest.raises(Refused):
        ledger.record("readings", [APRIL | {"reading": 1010.1 + 0.2}])
    value = Decimal("12345678901234567890.123456789")
    event = IndexPublished.model_validate(town.indices(value)[0])
    assert IndexPublished.model_validate_json(event.model_dump_json()).value == value


def test_an_equal_decimal_is_the_same_row(store, ledger):
    ledger.record("readings", [APRIL | {"reading": "1100"}])
    for same in ("1100.0", Decimal("1.1E+3")):
        assert ledger.record("readings", [APRIL | {"reading": same}]).skipped == 1
    assert ledger.record("indices", town.indices("50000.00")).skipped == 2


def test_columns_hold_integers_or_text():
    both = [*schema.metadata.sorted_tables, *tables.metadata.sorted_tables]
    assert {column.type.python_type for table in both for column in table.columns} == {int, str}
