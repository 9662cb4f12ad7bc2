import pytest

from ledger import Ledger, LedgerError
from projections.read_models import tables
from tests.support.forging import codes, forge, rechain, verified
from tests.support.ledgers import read, sql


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
    for name in row:
        yield f"UPDATE {table.name} SET {name} = :new WHERE {where}", key | {"new": other[name]}
    yield f"DELETE FROM {table.name} WHERE {where}", key
    values = ", ".join(f":{name}" for name in row)
    yield f"INSERT INTO {table.name} VALUES ({values})", row | {n: other[n] for n in key}


@pytest.mark.parametrize("table", tables.metadata.sorted_tables, ids=str)
def test_any_edit_of_a_read_model_is_caught_and_rebuilt(full, table):
    whole = f"SELECT * FROM {table.name}"
    rows = sql(full, whole)
    put_back = [f"DELETE FROM {table.name}"] + [
        (f"INSERT INTO {table.name} VALUES ({', '.join('?' * len(row))})", row) for row in rows
    ]
    with Ledger(full) as ledger:
        *others, last = edits(table, dict(zip(table.columns.keys(), rows[0], strict=True)))
        for edit in others:
            sql(full, edit)
            assert not ledger.verify().ok, edit
            sql(full, *put_back[edit[0].startswith("DELETE") and len(rows) == 1 :])
        sql(full, last)
        assert not ledger.verify().ok
        ledger.rebuild()
        assert (sql(full, whole), ledger.verify().findings) == (rows, [])


@pytest.mark.parametrize("mark", ["NULL", "'2024-04-01'"])
def test_a_mark_that_is_lost_or_too_late_is_caught_and_rebuilt(books, db, mark):
    head = books.verify().head
    read(books, "2024-02-15", 1026)
    sql(db, f"UPDATE accounts SET unsettled_from = {mark} WHERE account = '001'")
    for found in (verified(db), verified(db, since=head)):
        assert "mark for settlement" in found.findings[0].message
    books.rebuild()
    assert books.settle().replayed == 1


@pytest.mark.parametrize(
    "edit",
    ["state = replace(state, '1010', '1000')", "position = 1", "version = 1", "account = 'X'"],
)
def test_an_altered_resume_point_is_caught_and_a_missing_one_is_no_fault(books, db, edit):
    sql(db, f"UPDATE resume_points SET {edit} WHERE account = '002'")
    assert "resume" in verified(db).findings[0].message
    sql(db, "DELETE FROM resume_points")
    assert verified(db).ok


def test_an_altered_snapshot_is_caught_and_a_missing_one_is_no_fault(books, db):
    sql(db, "UPDATE snapshots SET state = replace(state, '1010', '1000')")
    assert "snapshot of account 002" in verified(db).findings[0].message
    sql(db, "DELETE FROM snapshots")
    assert verified(db).ok


@pytest.mark.parametrize("edit", ["UPDATE personal SET details = '{'", "DELETE FROM personal"])
def test_altered_or_missing_details_are_caught(books, db, edit):
    sql(db, edit)
    assert verified(db).first_bad_position == 2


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


def test_a_kept_head_shows_a_log_that_was_rewritten_whole(full):
    head = verified(full).head
    forge(full, "PaymentReceived", "001", {"method": "cash"})
    assert verified(full).ok
    assert (
        codes(verified(full, head=head))
        == codes(verified(full, since=head))
        == ["head_not_in_chain"]
    )
