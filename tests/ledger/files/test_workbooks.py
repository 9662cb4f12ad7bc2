from datetime import date
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from ledger.files import limits

HEADER = ["account", "date", "reading", "meter"]
DAY = date(2024, 1, 5)


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.active.title = "検針"
    book.active.append(HEADER)
    book.active.append(["00123", DAY, 1234.5, "M1"])
    return book


@pytest.fixture
def read_book(read, tmp_path):
    def read_book(book):
        book.save(tmp_path / "book.xlsx")
        return read(tmp_path / "book.xlsx")

    return read_book


def test_each_sheet_gives_the_rows_of_its_clean_file(read, read_book, book):
    sheet = book.create_sheet("原料")
    sheet["B2"] = "原料価格"
    sheet.append([None, "系列", "開始月", "終了月", "値"])
    sheet.append([None, "LNG", date(2023, 8, 1), 202310, 0.1 + 0.2])
    book.create_sheet("empty")
    outcome = read_book(book)
    assert outcome.values == (
        read("account,date,reading,meter\n00123,2024-01-05,1234.5,M1").values
        + read("series,from,to,value\nlng,2023-08,2023-10,0.3").values
    )
    places = [(row.file, row.line) for row in outcome.rows]
    assert places == [("book.xlsx[検針]", 2), ("book.xlsx[原料]", 4)]
    assert outcome.warnings == []


@pytest.mark.parametrize(
    ("code", "account"), [("00000", "00123"), ("00\\-0000", "00-0123"), ("General", "123")]
)
def test_a_number_cell_gives_the_id_that_excel_shows(read_book, book, code, account):
    book.active["A2"] = 123
    book.active["A2"].number_format = code
    assert read_book(book).values[0][1]["account"] == account


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("#N/A", "formula error"),
        ("=A2", "no saved result"),
        (12345678901234567, "15 digits"),
        (1.5, "as a number"),
        (DAY, "as a date"),
    ],
)
def test_a_spoilt_optional_cell_is_refused_and_not_taken_as_empty(read_book, book, value, cause):
    book.active["D2"] = value
    refusal = read_book(book).refusal
    assert (refusal.line, refusal.column) == (2, "meter")
    assert cause in refusal.message


def test_a_formula_gives_its_saved_result_but_not_a_placeholder(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([HEADER, ["1", "2024/1/5"], ["2", "2024/1/5"]]):
            sheet.write_row(line, 0, row)
        sheet.write_formula("C2", "=3+4", value=7)
        sheet.write_formula("C3", "=3+4")
    outcome = read(tmp_path / "book.xlsx")
    assert [row.values["reading"] for row in outcome.rows] == [7]
    assert "no saved result" in outcome.refusal.message


def test_a_cell_merged_down_is_refused(read_book, book):
    book.active.append(["00124", DAY, 5])
    book.active.merge_cells("D2:D3")
    refusal = read_book(book).refusal
    assert refusal.line == 3
    assert "merged" in refusal.message


def test_hidden_sheets_notes_and_hidden_rows_are_named_in_warnings(read_book, book):
    book.copy_worksheet(book.active).sheet_state = "hidden"
    book.create_sheet("説明").append(["毎月入力してください"])
    book.active.row_dimensions[2].hidden = True
    outcome = read_book(book)
    assert len(outcome.values) == 1
    assert [warning.message.split(",")[0] for warning in outcome.warnings] == [
        "Hidden rows were read too (1",
        "This sheet is hidden",
        "This sheet has no known header",
    ]


def test_a_sheet_of_rows_without_a_header_is_refused(read_book, book):
    book.create_sheet("続き").append(["00124", DAY, 5])
    assert read_book(book).refusal.file == "book.xlsx[続き]"


def test_a_workbook_without_a_table_is_refused(read_book):
    assert "No visible sheet" in read_book(openpyxl.Workbook()).refusal.message


def test_limits_are_checked_before_a_sheet_is_loaded(read_book, book, monkeypatch):
    book.active["XFD1048576"] = 1
    assert "stray cells" in read_book(book).refusal.message
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    assert "unpacks to more" in read_book(book).refusal.message


def test_a_workbook_cut_short_is_refused(read, book, tmp_path):
    book.save(tmp_path / "book.xlsx")
    content = (tmp_path / "book.xlsx").read_bytes()
    assert "save it again" in read(content[:-100]).refusal.message


SAVED_AS_CSV = (
    "account,accepted_on,tariff,name\n00123,2025-04-10,home-heating,見本 髙一号（架空）",
    "account,accepted_on,discount\n00123,2025-04-10,set",
    "account,date,reading\n00123,2025-04-10,1000\n00123,2025-05-10,1040\n00123,2025-06-10,1070",
    "series,from,to,value\nlng,2024-12,2025-02,90000\nlpg,2024-12,2025-02,95000\n"
    "lng,2025-01,2025-03,90000\nlpg,2025-01,2025-03,95000",
)


@pytest.mark.parametrize(("name", "warnings"), [("book.xls", 1), ("book.xlsm", 0)])
def test_other_excel_formats_give_the_rows_of_the_clean_files(read, name, warnings):
    outcome = read(Path(__file__).parents[2] / "data" / name)
    assert outcome.values == [row for text in SAVED_AS_CSV for row in read(text).values]
    assert ["Save it as .xlsx" in each.message for each in outcome.warnings] == [True] * warnings
