import pickle
import tracemalloc
from datetime import date
from decimal import Decimal

import pytest

from ledger.files import KINDS, THEIR_BILLS, limits, read_rows, template

HEADER = "account,date,reading,kind\n"
FIRST = "00123,2024-01-05,1234.5,opening\n"
SECOND = "00124,2024-01-06,56,\n"
CLEAN = HEADER + FIRST + SECOND

FORMS = {
    "title": '"1月" 検針一覧\n出力日,2024-01-31\n\n' + CLEAN,
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "empty rows": HEADER + "\n,,,\n" + FIRST + "　, ,,\n" + SECOND + "\n\n",
    "no last line end": CLEAN.rstrip(),
    "order": "kind,reading,date,account\nopening,1234.5,2024-01-05,00123\n,56,2024-01-06,00124\n",
    "case and width": " Account ,ＤＡＴＥ,Reading (m³),KIND\n" + FIRST + SECOND,
    "header on two lines": '"お客様\n番号",検針日,指針,検針区分\n' + FIRST + SECOND,
    "repeated header": HEADER + FIRST + "\ufeff" + HEADER + SECOND,
    "total": CLEAN + "合　計,,1290.5,\n",
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "short line": HEADER + FIRST + "00124,2024-01-06,56\n",
    "decimal comma": CLEAN.replace(",", ";").replace(".", ","),
    "japanese": "顧客番号,検針日,指示数,区分\n"
    '００１２３,R6.1.5,"1,234.50",開栓\n00124,20240106,５６,-\n',
    "guarded zeros": CLEAN.replace("00123", '="00123"').replace("00124", "'00124"),
}


def test_a_clean_file_gives_typed_values_and_leaves_out_empty_ones(read):
    assert [values for _, values in read(CLEAN).values] == [
        {
            "account": "00123",
            "date": date(2024, 1, 5),
            "reading": Decimal("1234.5"),
            "kind": "opening",
        },
        {"account": "00124", "date": date(2024, 1, 6), "reading": Decimal(56)},
    ]


@pytest.mark.parametrize("form", FORMS)
def test_each_layout_gives_the_clean_rows(read, form):
    assert read(FORMS[form]).values == read(CLEAN).values


SAMPLE_CELLS = {"date": "2024-01-05", "month": "2024-01", "id": "012", "text": "sample"}
SAMPLE_CELLS |= {"postcode": "060-0001", "phone": "011-000-0000"}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_known_by_its_english_and_japanese_headers(read, kind):
    columns = [
        column for column in KINDS[kind].columns if column.name != "replaces" and not column.lenient
    ]
    line = ",".join(
        c.choices[0] if c.choices else SAMPLE_CELLS.get(c.name) or SAMPLE_CELLS.get(c.type, "5")
        for c in columns
    )
    english = read(template(kind) + line).values
    assert [(name, len(values)) for name, values in english] == [(kind, len(columns))]
    assert read((template(kind, japanese=True) + line).encode("cp932")).values == english
    assert read(template(kind)).values == []


def test_ignored_columns_and_totals_are_named_in_warnings(read):
    outcome = read("series,from,to,value,source,note\nlng,2023-08,2023-10,88310,a,b\n合計,,,1,,\n")
    assert len(outcome.values) == 1
    assert "source, note" in outcome.warnings[0].message
    assert (outcome.warnings[1].line, outcome.warnings[1].value) == (3, "1")
    assert "88,310" in outcome.warnings[1].message


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", None, "empty"),
        (FIRST, 1, "No header"),
        ("account,reference,paid_on\n", 1, "payments, which also needs: amount"),
        ("account,reference,paid_on,amount,returned_on\n", 1, "payments and returns"),
        ("account,date,reading,指針\n", 1, "Both"),
        ("account,date,指針(前回)\n", 1, "also needs: reading"),
        ("account,fact,since,value,lerned_on\n", 1, "close to learned_on"),
        ("account,date,reading,kidn\n", 1, "close to kind"),
        (FIRST + CLEAN, 1, "above the header"),
        (CLEAN + "account,notified_on\n1,2024-01-05\n", 4, "different header"),
        (CLEAN + "1,2024-01-05,5,,x\n", 4, "more cells"),
        ("account,date,reading,\n1,2024-01-05,1,234\n", 2, "split at its comma"),
        ("account,date,reading,meter\n1,2024-01-05,1,234,\n", 2, "split at its comma"),
        ("account,date,reading,note\n1,2024-01-05,5\n2,2024-01-05,1,234\n", 3, "split"),
        ("account,reference,paid_on,amount,method\n1,P,2024-01-05,8,937\n", 2, "split"),
        ("account;date;reading\n1;2024-01-05;1,234\n", 2, "1234 or 1.234"),
        ("account;date;reading\n1;2024-01-05;1.234\n", 2, "1234 or 1.234"),
        (HEADER + '"' + FIRST + SECOND, 2, "never closed"),
        ('account,notified_on,note\n1,2024-01-05,"a\n2,2024-01-05,b"\n', 2, "swallows"),
        (HEADER + "1,2024-01-05,,\n", 2, "empty"),
        (HEADER + "1,2024-01-05,5,推定\n", 2, "no reading"),
        ("%PDF-1.7\n", None, "PDF"),
    ],
)
def test_a_doubtful_layout_is_refused_with_its_cause(read, text, line, cause):
    refusal = read(text).refusal
    assert cause in refusal.message
    assert (refusal.file, refusal.line) == ("input.csv", line)


def test_every_bad_cell_is_reported_and_good_rows_go_on(read):
    outcome = read("お客さま番号,検針日,指針\n00123,2024/2/30,ＮａＮ\n00124,2024/1/5,7\n")
    assert [(p.line, p.column, p.key, p.value) for p in outcome.refusals] == [
        (2, "date (検針日)", "account 00123, date 2024/2/30", "2024/2/30"),
        (2, "reading (指針)", "account 00123, date 2024/2/30", "ＮａＮ"),
    ]
    assert [row.line for row in outcome.rows] == [3]


def test_a_row_points_to_its_physical_line_even_after_pickling(read):
    text = 'account,accepted_on,tariff,address\n1,2024/1/5,a,"見本市\r\n1-2"\n２,2024/1/6,a,\n'
    first, second = pickle.loads(pickle.dumps(read(text).rows))
    assert first.values["address"] == "見本市 1-2"
    assert str(second.problem("account", "Unknown.")) == (
        'input.csv, line 4, column account, value "２" '
        "(account 2, accepted_on 2024-01-06): Unknown."
    )


def test_another_systems_bills_may_be_zero_or_negative(read):
    text = "account,period_end,total\n1,2024-01-05,0\n2,2024-01-05,▲120\n"
    assert [values["total"] for _, values in read(text, kinds=THEIR_BILLS).values] == [0, -120]


def test_what_is_no_file_is_refused(read, tmp_path):
    assert "no such file" in read(tmp_path / "absent.csv").refusal.message
    assert "directory" in read(tmp_path).refusal.message


def test_limits_are_named(read, monkeypatch):
    assert "256 KB" in read(HEADER + "x" * 600_000).refusal.message
    refusal = read(f"account,accepted_on,tariff,name\n1,2024-01-05,a,{'x' * 501}\n").refusal
    assert "500 characters" in refusal.message
    assert len(refusal.value) < 100
    monkeypatch.setattr(limits, "CSV_BYTES", 10)
    assert "larger than the limit" in read(CLEAN).refusal.message


def test_memory_does_not_grow_with_the_file(tmp_path):
    path = tmp_path / "long.csv"
    line = "1,2024-01-05," + "見本" * 100 + "\n"
    path.write_text("account,notified_on,note\n" + line * 25_000, "cp932")
    tracemalloc.start()
    count = sum(1 for _ in read_rows(path, refuse=pytest.fail, warn=lambda _: None))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert count == 25_000
    assert peak < path.stat().st_size / 3
