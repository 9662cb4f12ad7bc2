"""One storage suite, on SQLite and on PostgreSQL."""

import io
import json
import sqlite3
from contextlib import closing
from datetime import date

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import inspect, select

from domain.events.envelope import EVENT_TYPES
from domain.events.inputs import MeterRead
from ledger import Ledger, LedgerError
from ledger.output.plain_data import to_json
from ledger.store import migrations, schema
from ledger.store.bulk import insert_rows
from ledger.store.store import Store
from projections.read_models import tables
from projections.reports import REPORTS
from tests.support import every_event, later_events, town
from tests.support.households import household
from tests.support.town import sql


def answers(ledger):
    """All that can be read from the history with every event."""
    found = {"events": ledger.events(limit=1000), "tariffs": ledger.tariffs()}
    for when in (None, ledger.position() - 12):
        found[f"catalog {when}"] = ledger.history(None, as_known_at=when)
        for name in REPORTS:
            found[f"{name} {when}"] = ledger.report(name, as_known_at=when)
        for account in every_event.BALANCES:
            found[f"{account} {when}"] = [
                ledger.statement(account, as_known_at=when),
                ledger.history(account, as_known_at=when),
                ledger.explain(f"{account}-20240215", as_known_at=when),
            ]
    found["pages"] = ledger.report_page("bills", limit=3).items
    found["search"] = ledger.find_accounts("𠮷")
    found["overview"] = ledger.overview(on=date(2024, 5, 1))
    found["retailer"] = [ledger.issuer(), ledger.collector()]
    found["debits"] = ledger.debit_requests()
    found["quote"] = ledger.quote("flat", month="2024-02", usage=10)
    found["time"] = ledger.position(found["events"][20].recorded_at)
    return json.loads(to_json(found))


def test_every_operation(ledger, tmp_path):
    every_event.play(ledger, tmp_path)
    every_event.assert_amounts(ledger)
    later_events.play(ledger, tmp_path)
    later_events.assert_amounts(ledger)
    before, found = answers(ledger), ledger.verify()
    assert found.findings == []
    assert {event["type"] for event in before["events"]} == set(EVENT_TYPES)
    assert ledger.rebuild() == len(ledger.report("balances"))
    assert ledger.settle(all_accounts=True).accounts == 0
    assert (answers(ledger), ledger.verify()) == (before, found)


def test_files_in_and_out(ledger, tmp_path):
    every_event.play(ledger, tmp_path)
    theirs, csv = tmp_path / "theirs.csv", io.BytesIO()
    theirs.write_text("account,period_end,total\n002,2024-02-15,4001\n")
    found = [(each.theirs, each.ours) for each in ledger.reconcile(theirs).differences]
    assert found == [(None, 1800 + 200), (4001, 4000), (None, 6000), (None, 1500)]
    ledger.write_report("bills", csv, format="csv", account="003")
    assert csv.getvalue().count(b"003-2024") == 2
    assert ledger.invoice("001-20240215").startswith(b"%PDF")
    ledger.write_invoices(tmp_path / "february.pdf", month="2024-02")
    assert (tmp_path / "february.pdf").read_bytes().startswith(b"%PDF")


def test_a_ledger_moves_to_postgresql_and_back(postgres_url, tmp_path):
    there, back = tmp_path / "there.jsonl", tmp_path / "back.jsonl"
    with (
        Ledger(tmp_path / "first.db", create=True) as first,
        Ledger(postgres_url, create=True) as second,
        Ledger(tmp_path / "third.db", create=True) as third,
    ):
        every_event.play(first, tmp_path)
        assert first.export(there) == second.restore(there)
        assert second.export(back) == third.restore(back)
        assert there.read_bytes() == back.read_bytes()
        assert first.verify() == second.verify() == third.verify()
        assert answers(first) == answers(second) == answers(third)
        last = second.position()
        household(second, "005", [])
        assert [event.position for event in second.history("005")] == [last + 1, last + 2]
        assert second.verify(head=first.verify().head).ok


def test_forgotten_details_leave_the_files(ledger, db, tmp_path):
    every_event.play(ledger, tmp_path)
    files = list(tmp_path.glob("ledger.db*"))
    if "://" in str(db):
        ((folder,),) = sql(
            db,
            "CHECKPOINT",
            "SELECT current_setting('data_directory') || '/base/' || oid FROM pg_database "
            "WHERE datname = current_database()",
        )
        files = type(tmp_path)(folder).iterdir()
    stored = b"".join(file.read_bytes() for file in files)
    assert "架空 次郎".encode() in stored
    assert "架空 消去".encode() not in stored


def test_events_cannot_be_changed(ledger, db):
    town.prepare(ledger)
    before = ledger.verify()
    wholesale = "REPLACE INTO events SELECT * FROM events"
    for statement in (
        "UPDATE events SET data = '{}' WHERE position = 2",
        "DELETE FROM events WHERE position = 3",
        "DELETE FROM events",
        "TRUNCATE events" if "://" in str(db) else wholesale,
    ):
        with pytest.raises((sqlite3.Error, psycopg.Error), match="Events are immutable"):
            sql(db, statement)
    assert ledger.verify() == before


def test_the_migrations_make_the_declared_tables(db):
    declared = [schema.metadata, tables.metadata]
    with closing(Store(db, create=True)) as store, store.database.reading() as connection:
        options = {"version_table": migrations.VERSION_TABLE, "compare_type": False}
        context, found = MigrationContext.configure(connection, opts=options), inspect(connection)
        assert compare_metadata(context, declared) == []
        for table in (each for metadata in declared for each in metadata.sorted_tables):
            # Rows are inserted as tuples, and keys decide the order on disk.
            key = found.get_pk_constraint(table.name)["constrained_columns"]
            assert key == table.primary_key.columns.keys()
            made = [(c["name"], kind(c["type"], connection)) for c in found.get_columns(table.name)]
            assert made == [(c.name, kind(c.type, connection)) for c in table.columns]


def kind(column_type, connection):
    name = column_type.compile(connection.dialect)
    return name.replace("BIGINT", "INTEGER") if connection.dialect.name == "sqlite" else name


def test_every_migration_is_listed():
    config = Config()
    config.set_main_option("script_location", migrations.__path__[0])
    found = [each.revision for each in ScriptDirectory.from_config(config).walk_revisions()]
    assert tuple(reversed(found)) == migrations.REVISIONS


def contents(db):
    names = [*schema.metadata.tables, *tables.metadata.tables, migrations.VERSION_TABLE]
    return {name: sorted(sql(db, f"SELECT * FROM {name}"), key=repr) for name in names}


@pytest.mark.parametrize("create", [False, True])
def test_a_newer_format_is_refused_untouched(db, create):
    with Ledger(db, create=True) as ledger:
        town.prepare(ledger)
    sql(db, "UPDATE gasledger_format SET version_num = '99'")
    before = contents(db)
    with pytest.raises(LedgerError, match=r"has format 99, from a newer release.*Upgrade"):
        Ledger(db, create=create)
    assert contents(db) == before


@pytest.mark.parametrize(("name", "value"), [("SCHEMA", 2), ("TYPE", "MeterPhotographed")])
def test_an_event_from_a_newer_release_is_refused_untouched(name, value, ledger, db, monkeypatch):
    town.populate(ledger)
    with monkeypatch.context() as newer:
        newer.setattr(MeterRead, name, value)
        newer.setattr("ledger.store.writer.SNAPSHOT_SCHEMA", 99)
        every_event.record(ledger, "readings", "001", date="2024-04-15", reading=1010)
    before = contents(db)
    for operation in (
        lambda: ledger.statement("001"),
        lambda: ledger.bill(town.THROUGH),
        lambda: ledger.settle(all_accounts=True),
        ledger.rebuild,
        ledger.verify,
    ):
        with pytest.raises(LedgerError, match="comes from a newer release"):
            operation()
    assert contents(db) == before


def test_volumes_thicken_from_position_two_to_the_24th():
    edges = {2**18 - 1: 0, 2**18: 1, 2**24 - 1: 63, 2**24: 64, 2**24 + 2**19 - 1: 64}
    edges |= {2**24 + 2**19: 65, 2**25 - 1: 95, 2**25: 96, 2**32: 320}
    assert {position: schema.volume_of(position) for position in edges} == edges


def test_a_log_of_many_volumes(ledger, db, tmp_path, monkeypatch):
    monkeypatch.setattr(schema, "VOLUME_BITS", 2)
    monkeypatch.setattr(schema, "DOUBLING_BITS", 2)
    town.populate(ledger)
    ledger.bill(date(2024, 2, 29), on=town.ON)
    february = ledger.position()
    ledger.bill(town.THROUGH, on=town.ON)
    town.correct_index(ledger)
    ledger.settle(on=town.ON)
    # 3 + 48 inputs, 24 bills, 2 corrections and 12 settlements: 89 events.
    # Eight volumes of 4 reach position 31, four of 8 reach 63, and 89 is in the second of 16.
    assert sql(db, "SELECT max(position), max(volume) FROM events") == [(89, 13)]
    assert len(ledger.statement("012", as_known_at=february).bills) == 1
    ledger.rebuild()
    town.assert_issued_once(ledger, town.SETTLED)
    ledger.export(tmp_path / "log.jsonl")
    with Ledger(tmp_path / "restored.db", create=True) as restored:
        restored.restore(tmp_path / "log.jsonl")
        assert restored.verify() == ledger.verify()


AWKWARD = ["", "\\N", "a\tb\nc\r", "\\.", "%s ? '\"", "𠮷 \\u0041", "null", "007"]


@pytest.mark.parametrize("size", [2, len(AWKWARD)])  # few rows and many take different ways
def test_bulk_rows_arrive_as_given(size, db):
    texts, big, width = AWKWARD[:size], 2**53 + 1, len(tables.DIMENSIONS)

    def stored(table):
        return sorted(map(tuple, connection.execute(select(table))))

    with closing(Store(db, create=True)) as store, store.database.writing() as connection:
        for known, personal in (("fail", None), ("replace", "")):
            rows = [(t, t, -big, 0, "", personal, big) for t in texts]
            insert_rows(connection, tables.receipts, rows, known)
            assert stored(tables.receipts) == sorted(rows)
        sums = [(*[t] * width, 1, 2, 3, big, -5) for t in texts]
        for given in (sums, sums, sums * 2):
            insert_rows(connection, tables.totals, given, "add")
        added = [(*[t] * width, 4, 8, 12, 4 * big, -20) for t in texts]
        assert stored(tables.totals) == sorted(added)


def test_text_sorts_by_code_point_and_has_ranges(ledger, db):
    town.prepare(ledger)
    for account in ("b", "A1", "B", "a", "10", "9"):
        household(ledger, account, [])
    with closing(Store(db)) as store, store.view() as view:
        within = tables.accounts.c.account.between("9", "a")
        assert view.account_ids(within, limit=9) == ["9", "A1", "B", "a"]
