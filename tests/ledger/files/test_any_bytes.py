"""Whatever a file holds, the reader gives rows or says why not. It never raises."""

from hypothesis import given, seed, settings
from hypothesis import strategies as st

from ledger.files import KINDS, template

PIECES = [
    *',,,;\t\n\r"\0\x1a+-.¥円¨　',
    *("00123", "2024-01-05", "R6.1", "1,234", "9" * 30, "推定", "合計", "髙", "account", "1e9"),
]
cells = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=3).map("".join)
lines = st.lists(cells, max_size=11).map(",".join)
tables = st.builds(
    lambda kind, japanese, lines, codec: (template(kind, japanese) + "\n".join(lines)).encode(
        codec, "replace"
    ),
    st.sampled_from(list(KINDS)),
    st.booleans(),
    st.lists(lines, max_size=4),
    st.sampled_from(["utf-8", "cp932", "euc_jp", "utf-16", "utf-16-be"]),
)
marks = st.sampled_from([b"", b"\xef\xbb\xbf", b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"])
noise = st.binary(max_size=60)


@seed(2024)
@settings(max_examples=400, deadline=None, database=None)
@given(content=tables | st.tuples(tables | marks, noise).map(b"".join))
def test_any_bytes_give_rows_or_a_clear_refusal(read, content):
    outcome = read(content)
    for problem in outcome.refusals + outcome.warnings:
        assert problem.file == "input.csv"
        assert problem.message.endswith(".")
        assert str(problem).replace("　", " ").isprintable()
    for row in outcome.rows:
        required = {column.name for column in KINDS[row.kind].columns if column.required}
        assert required <= row.values.keys()
        assert not any(isinstance(value, float) or value == "" for value in row.values.values())
