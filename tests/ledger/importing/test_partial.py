"""On request, the good rows are taken and the bad ones written out."""

import csv

import pytest

from ledger import LedgerError
from tests.support.office import codes

READINGS = "お客様番号,検針日,指針,備考"


def lines_in(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_the_bad_rows_are_mended_and_imported_again(office, tmp_path):
    for account in "23":
        office.open(account)
    rows = ["1,2025/02/10,90,", "2,2025/02/30,90,=1+1", "9,2025/02/10,90,", "3,2025/02/10,90,"]
    assert len(office.refused(READINGS, *rows)) == 2
    done = office.load(READINGS, *rows, rejected=(bad := tmp_path / "bad.csv"))
    assert (done.recorded, done.rejected, done.rejected_files) == (2, 2, [str(bad)])
    header, second, ninth = lines_in(bad)
    assert header[1:] == READINGS.split(",")
    assert "no such date" in second[0] and second[1:] == ["2", "2025/02/30", "90", "'=1+1"]
    assert "no such account" in ninth[0]
    bad.write_text(bad.read_text("utf-8-sig").replace(",2025/02/30", ",2025/02/10"), "utf-8-sig")
    done = office.ledger.import_files(bad, rejected=(again := tmp_path / "again.xlsx"))
    assert (done.recorded, done.rejected) == (1, 1)
    office.open("9")
    assert office.ledger.import_files(again).recorded == 1
    assert office.bill("2025-02-10") == 4 * 10_000
    assert office.ledger.verify().ok


def test_rows_that_rest_on_a_bad_row_go_with_it(office, tmp_path):
    files = [
        office.write("account,accepted_on,tariff", "2,2025-01-10,flta", "3,2025-01-10,flat"),
        office.write(READINGS, "2,2025/01/10,0,", "3,2025/01/10,0,"),
    ]
    done = office.ledger.import_files(files, rejected=tmp_path / "bad.csv")
    assert (done.recorded, done.rejected) == (2, 2)
    assert done.rejected_files == [str(tmp_path / "bad.csv"), str(tmp_path / "bad-2.csv")]


def test_neither_of_two_rows_that_disagree_is_taken(office):
    done = office.load(READINGS, "1,2025/02/10,90,", "1,2025/02/10,91,", partial=True)
    assert (done.recorded, codes(done.problems)) == (0, ["two_values_for_a_key"] * 2)


def test_readings_after_a_faulty_one_are_held_back(office):
    rows = ["1,2025/02/10,90,", "1,2025/03/10,18,", "1,2025/04/10,270,"]
    done = office.load(READINGS, *rows, partial=True)
    assert (done.recorded, codes(done.problems)) == (1, ["reading_below_last", "reading_held_back"])


def test_a_fault_of_the_whole_file_still_refuses_it(office, tmp_path):
    office.refused(READINGS, "1,2025/02/10,90,", '1,2025/03/10,"9', rejected=tmp_path / "bad.csv")
    assert not (tmp_path / "bad.csv").exists()


def test_nothing_is_recorded_unless_the_bad_rows_can_be_kept(office, tmp_path):
    before, rows = office.ledger.position(), ["1,2025/02/10,90,", "9,2025/02/10,90,"]
    for target, cause in [(office.write("mine"), "exists"), (tmp_path / "no/bad.csv", "cannot be")]:
        with pytest.raises(LedgerError, match=cause):
            office.load(READINGS, *rows, rejected=target)
    assert office.ledger.position() == before


def test_a_sound_file_leaves_no_file_of_rejects(office, tmp_path):
    assert office.load(READINGS, "1,2025/02/10,90,", rejected=tmp_path / "bad.csv").rejected == 0
    assert not (tmp_path / "bad.csv").exists()


def test_the_command_says_where_the_rest_is(office, gasledger, tmp_path):
    path = office.write(READINGS, "1,2025/02/10,90,", "9,2025/02/10,90,")
    done = gasledger("--language", "ja", "import", path, "--rejected", "bad.csv", status=1)
    assert "gasledger import bad.csv" in done.stderr
    assert "このお客さま番号はありません" in lines_in(tmp_path / "bad.csv")[1][0]
    assert office.bill("2025-02-10") == 10_000


def test_a_refused_first_import_leaves_no_ledger(gasledger, tmp_path, db):
    (tmp_path / "a.csv").write_text("account,date,reading\n1,2025-02-10,90\n")
    gasledger("import", "a.csv", status=1)
    assert not db.exists()
