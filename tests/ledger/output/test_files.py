import csv
import io
import json
from datetime import datetime

import openpyxl
import pytest

from ledger import LedgerError
from ledger.i18n.language import ENGLISH
from ledger.output.workbook import write_workbook
from projections.reports import REPORTS
from tests.support.eventful import play
from tests.support.households import FOREVER, household, publish

FORMULAS = ["=1+1", "+81 3", "-1-1", "@SUM(A1)", "＝1+1"]
OTHER_NAMES = ["髙橋 𠮷子（架空）", "{=1+1}", "<r><t>a&</t></r>", 'a "b", c', "https://a.example"]


def written(ledger, name, format, **options):
    file = io.BytesIO()
    ledger.write_report(name, file, format=format, **options)
    return file.getvalue()


def csv_rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def sheet_rows(data):
    header, *rows = openpyxl.load_workbook(io.BytesIO(data)).active
    return [{name.value: cell for name, cell in zip(header, row, strict=True)} for row in rows]


@pytest.fixture
def books(ledger):
    list(play(ledger))
    return ledger


def test_names_stay_text(ledger):
    publish(ledger)
    for number, name in enumerate(FORMULAS + OTHER_NAMES):
        household(ledger, f"00{number}", [10], name=name)
    ledger.bill(FOREVER)
    guarded = [f"'{name}" for name in FORMULAS] + OTHER_NAMES
    assert [row["name"] for row in csv_rows(written(ledger, "aging", "csv"))] == guarded
    cells = [row["name"] for row in sheet_rows(written(ledger, "aging", "xlsx"))]
    assert [cell.value for cell in cells] == FORMULAS + OTHER_NAMES
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    rows = json.loads(written(ledger, "aging", "json"))
    assert [row["name"] for row in rows] == FORMULAS + OTHER_NAMES


def test_cells_have_their_types(books):
    [row] = sheet_rows(written(books, "settlements", "xlsx", account="004"))
    assert (row["account"].value, row["account"].number_format) == ("004", "@")
    assert (row["amount"].value, row["amount"].number_format) == (-1000, "#,##0")
    assert row["period_end"].value == datetime.fromisoformat("2024-03-15")
    assert sheet_rows(written(books, "bills", "xlsx"))[0]["tax_rate"].value == 0.1


def test_negative_numbers_are_not_guarded(books):
    row = csv_rows(written(books, "revenue", "csv", account="004"))[-1]
    assert (row["usage"], row["settled"], row["class"]) == ("-10", "-1000", "")


def test_json_has_whole_yen_as_integers_and_other_numbers_as_text(books):
    row = json.loads(written(books, "bills", "json", japanese=True))[0]
    shown = [row[name] for name in ("account", "total", "usage", "period_end", "discount")]
    assert shown == ["001", 2000, "10", "2024-02-15", None]


def test_japanese_headers_and_words(books):
    data = written(books, "journal", "csv", japanese=True)
    assert data.startswith(b"\xef\xbb\xbf")
    row = csv_rows(data)[0]
    # February: three bills of 2,000 and one of 1,800.
    assert (row["摘要"], row["勘定科目"], row["借方金額"]) == ("ガス料金", "売掛金", "7800")


def test_every_report_in_every_format_has_all_its_rows(books):
    readers = {"csv": csv_rows, "json": json.loads, "xlsx": sheet_rows}
    for name, report in REPORTS.items():
        widths = [len(report.columns)] * len(books.report(name))
        for format, read in readers.items():
            assert list(map(len, read(written(books, name, format, japanese=True)))) == widths
            assert read(written(books, name, format, as_known_at=0)) == []
    with pytest.raises(LedgerError, match="no format pdf"):
        written(books, "bills", "pdf")


@pytest.mark.parametrize(
    ("rows", "sheets"), [(250, [250]), (251, [250, 1]), (600, [250, 250, 100])]
)
def test_rows_past_the_limit_go_on_to_further_sheets(rows, sheets):
    file, values = io.BytesIO(), [(f"{number:04}", 1, 1, 0, 0, 0, 0, "x") for number in range(rows)]
    write_workbook(file, REPORTS["balances"], iter(values), ENGLISH, rows_a_sheet=250)
    found = [list(sheet.values) for sheet in openpyxl.load_workbook(file)]
    assert [(sheet[0][0], len(sheet) - 1) for sheet in found] == [("account", n) for n in sheets]
    assert [row for sheet in found for row in sheet[1:]] == values
