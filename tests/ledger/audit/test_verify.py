import pytest

from ledger import Ledger, LedgerError
from ledger.store.chain import GENESIS, link
from projections.read_models import tables
from tests.support.ledgers import position_of, read, sql

FIELDS = "position, stream, version, type, schema, recorded_at, origin, data"


def verified(db, **options):
    with Ledger(db) as ledger:
        return ledger.verify(**options)


def rechain(db):
    previous, statements = GENESIS, []
    for row in sql(db, f"SELECT {FIELDS} FROM events ORDER BY position"):
        previous = link(previous, *row)
        statements.append(("UPDATE events SET hash = ? WHERE position = ?", (previous, row[0])))
    sql(db, *statements, ("UPDATE head SET hash = ?, position = ?", (previous, row[0])))


@pytest.mark.parametrize("column", ["stream", "type", "recorded_at", "origin", "data", "hash"])
def test_a_changed_byte_is_named_and_no_rebuild_hides_it(books, db, column):
    sql(db, f"UPDATE events SET {column} = '~' || substr({column}, 2) WHERE position = 4")
    assert verified(db).first_bad_position == 4
    with pytest.raises(LedgerError, match="Position 4"):
        books.rebuild()


def test_a_byte_that_is_no_text_any_more_is_named(books, db):
    books.close()
    db.write_bytes(db.read_bytes().replace(b'"reading":"1025"', b'"reading":"10\xff5"'))
    assert verified(db).first_bad_position == 13


@pytest.mark.parametrize("which", ["min(position)", "7", "max(position)"])
def test_a_deleted_event_is_named(books, db, which):
    position = sql(db, f"SELECT {which} FROM events")[0][0]
    sql(db, f"DELETE FROM events WHERE position = {position}")
    assert verified(db).first_bad_position == position


def test_a_missing_last_event_is_not_hidden_by_a_rebuild(books, db):
    last = books.position()
    sql(db, f"DELETE FROM events WHERE position = {last}")
    with pytest.raises(LedgerError, match="ends too soon"):
        books.rebuild()
    assert verified(db).first_bad_position == last


def edits(table, row):
    """For one row: each column changed in turn, the row deleted, and a copy of it added."""
    key = {column.name: row[column.name] for column in table.primary_key}
    where = " AND ".join(f"{name} = :{name}" for name in key)
    other = {n: v + 1000 if isinstance(v, int) else f"{v}1" for n, v in row.items()}
    for name in row.keys() - {"marked"}:
        yield f"UPDATE {table.name} SET {name} = :new WHERE {where}", key | {"new": other[name]}
    yield f"DELETE FROM {table.name} WHERE {where}", key
    values = ", ".join(f":{name}" for name in row)
    yield f"INSERT INTO {table.name} VALUES ({values})", row | {n: other[n] for n in key}


@pytest.mark.parametrize(
    "table", [t for t in tables.metadata.sorted_tables if t.name != "debit_requests"], ids=str
)
def test_any_edit_of_a_read_model_is_caught_and_rebuilt(books, db, table):
    whole = f"SELECT * FROM {table.name}"
    rows = sql(db, whole)
    for edit in edits(table, dict(zip(table.columns.keys(), rows[0], strict=True))):
        sql(db, edit)
        assert not books.verify().ok, edit
        books.rebuild()
        assert sql(db, whole) == rows
    assert books.verify().ok


def test_a_debit_request_that_no_event_made_is_caught(books, db):
    sql(db, "INSERT INTO debit_requests VALUES ('D', '001', '2024-05-01', '1', 100, 3)")
    assert "debit_requests" in verified(db).findings[0].message


def test_a_lost_mark_is_caught_and_rebuilt(books, db):
    read(books, "2024-02-15", 1026)
    sql(db, "UPDATE accounts SET marked = 0")
    assert "mark for settlement" in verified(db).findings[0].message
    books.rebuild()
    assert books.settle().replayed == 1


def test_an_altered_snapshot_is_caught_and_a_missing_one_is_no_fault(books, db):
    sql(db, "UPDATE snapshots SET state = replace(state, '1010', '1000')")
    assert "snapshot of account 002" in verified(db).findings[0].message
    sql(db, "DELETE FROM snapshots")
    assert verified(db).ok


@pytest.mark.parametrize("edit", ["UPDATE personal SET details = '{'", "DELETE FROM personal"])
def test_altered_or_missing_details_are_caught(books, db, edit):
    sql(db, edit)
    assert verified(db).first_bad_position == 2


@pytest.mark.parametrize(
    ("document", "old", "new"),
    [
        ({"bill": "001-20240415"}, '"total":2000', '"total":2001'),
        ({"settlement": "001-S1"}, '"amount":500', '"amount":501'),
    ],
)
def test_a_wrong_document_is_caught_under_a_recomputed_chain(books, db, document, old, new):
    position, head = position_of(books, **document), books.verify().head
    sql(
        db,
        ("UPDATE events SET data = replace(data, ?, ?) WHERE position = ?", (old, new, position)),
    )
    rechain(db)
    books.rebuild()
    found = verified(db)
    assert found.first_bad_position == position
    assert "does not follow" in found.findings[0].message
    assert "not in the chain" in verified(db, head=head).findings[0].message


def test_a_kept_head_shows_a_log_that_was_neatly_cut_short(books, db):
    head = books.verify().head
    read(books, "2024-03-15", 1020, "002")
    assert verified(db, head=head.upper()).ok
    sql(db, f"DELETE FROM events WHERE position >= {books.position() - 1}")
    rechain(db)
    books.rebuild()
    assert (verified(db).ok, verified(db, head=head).ok) == (True, False)
    with pytest.raises(LedgerError, match="64 hexadecimal"):
        verified(db, head="abc")
