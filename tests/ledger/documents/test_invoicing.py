from datetime import date
from pathlib import Path

import pytest

from ledger import LedgerError, NotFound
from ledger.documents import run, selection
from tests.support.households import FLAT, household, publish
from tests.support.papers import EARLY, NUMBER, bill_month, pages, pay, record


@pytest.mark.parametrize("typed", [NUMBER, "9000000000000", "ｔ９－００００－００００－００００"])
def test_the_same_issuer_again_writes_no_event(ledger, typed):
    ledger.set_issuer("見本ガス（架空）", NUMBER)
    assert ledger.set_issuer(" 見本ガス（架空）", typed).registration_number == NUMBER
    assert ledger.position() == 1
    ledger.set_issuer("見本ガス（架空）", typed, phone="000")
    assert (ledger.position(), ledger.issuer().phone) == (2, "000")


@pytest.mark.parametrize(
    ("name", "number", "said"),
    [
        ("架空", "T8000000000000", "check digit"),
        ("架空", "T900000000000", "13 digits"),
        (" ", NUMBER, "empty"),
        ("架" * 101, NUMBER, "100 characters"),
    ],
)
def test_a_bad_issuer_is_refused(ledger, name, number, said):
    with pytest.raises(LedgerError, match=said):
        ledger.set_issuer(name, number)
    assert ledger.issuer() is None


def test_without_an_issuer_the_command_writes_a_plain_bill_and_warns(ledger, gasledger, tmp_path):
    publish(ledger)
    for number in ("02", "01"):
        household(ledger, number, [10, 20], name="架空")
    bill_month(ledger, "2024-03")
    done = gasledger("invoice", "--month", "2024-03", "--output", "run.pdf")
    assert "Wrote 2 documents" in done.stdout and done.stderr.count("issuer set") == 1
    first, second = pages((tmp_path / "run.pdf").read_bytes())
    assert "No.01-20240315" in first and "No.02-20240315" in second
    assert "適格" not in first and "登録番号" not in first
    gasledger("invoice", "--output", "run.pdf", status=2)
    gasledger("issuer", "set", "見本ガス（架空）", NUMBER)
    assert gasledger.json("issuer", "show")["registration_number"] == NUMBER


def test_what_cannot_be_printed_leaves_the_old_file(ledger, tmp_path):
    publish(ledger)
    for number in "abc":
        household(ledger, number, [10])
    bill_month(ledger, "2024-02")
    file = tmp_path / "run.pdf"
    file.write_text("old")
    with pytest.raises(NotFound, match="a-20240216"):
        ledger.write_invoices(file, ["a-20240215", "a-20240216"])
    with pytest.raises(NotFound, match="Nothing was issued for the reading month 2024-03"):
        ledger.write_invoices(file, month="2024-03")
    with pytest.raises(NotFound, match="nobody-20240215"):
        ledger.write_invoices(file, "nobody-20240215")
    with pytest.raises(LedgerError, match="There is no part 2: the last is 1"):
        ledger.write_invoices(file, month="2024-02", part=2)
    assert file.read_text() == "old"


def test_a_large_run_splits_itself_and_workers_write_the_same_files(ledger, tmp_path, monkeypatch):
    publish(ledger)
    for number in "edcba":
        household(ledger, number, [10])
    bill_month(ledger, "2024-02")
    monkeypatch.setattr(selection, "ACCOUNTS_IN_A_FILE", 3)
    monkeypatch.setattr(run, "ACCOUNTS_A_BATCH", 2)
    printed = ledger.write_invoices(tmp_path / "run.pdf", month="2024-02")
    assert (printed.documents, printed.pages) == (5, 5)
    assert printed.files == (str(tmp_path / "run-1.pdf"), str(tmp_path / "run-2.pdf"))
    files = [Path(each).read_bytes() for each in printed.files]
    numbers = [[page.rpartition("No.")[2][0] for page in pages(each)] for each in files]
    assert numbers == [["a", "b", "c"], ["d", "e"]]
    ledger.write_invoices(tmp_path / "last.pdf", month="2024-02", part=2)
    assert (tmp_path / "last.pdf").read_bytes() == files[1]
    shared = ledger.write_invoices(tmp_path / "shared.pdf", month="2024-02", workers=1)
    assert [Path(each).read_bytes() for each in shared.files] == files
    assert shared.warnings == printed.warnings


def test_a_days_issue_holds_a_change_of_rate_a_waiver_and_a_late_notice(ledger, tmp_path):
    publish(ledger, FLAT)
    publish(ledger, EARLY)
    ledger.set_issuer("見本ガス（架空）", NUMBER)
    for number, tariff in (("rate", "flat"), ("waived", "flat"), ("gone", "early")):
        record(ledger, "contracts", number, {"accepted_on": "2019-09-01", "tariff": tariff})
        start = {"date": "2019-09-30", "reading": 0}
        record(ledger, "readings", number, start, {"date": "2019-10-30", "reading": 10})
    closing = {"date": "2019-11-30", "kind": "closing", "reading": 10}
    record(ledger, "readings", "gone", closing)
    ledger.bill(date(2019, 11, 30), on=date(2019, 11, 30))
    fix = {"correct": True, "reason": "misread"}
    record(ledger, "readings", "waived", {"date": "2019-10-30", "reading": 15}, **fix)
    ledger.settle("waived", waive_undercharges=True, reason="goodwill", on=date(2019, 12, 1))
    record(ledger, "readings", "waived", {"date": "2019-10-30", "reading": 17}, **fix)
    # Supply that began after the change of tax takes the new rate at once.
    (baseline,) = [e for e in ledger.history("rate") if str(e.data.get("date")) == "2019-09-30"]
    ledger.retract(baseline.position, reason="wrong day")
    record(ledger, "readings", "rate", {"date": "2019-10-01", "kind": "opening", "reading": 0})
    # Its usage changes too: a re-rating to the same total gets no notice.
    record(ledger, "readings", "rate", {"date": "2019-10-30", "reading": 12}, **fix)
    pay(ledger, "gone", "2019-12-05", 2160)
    day = date(2019, 12, 10)
    ledger.settle(on=day)
    ledger.bill(day, on=day)
    ledger.write_invoices(tmp_path / "day.pdf", issued_on=day)
    gone, rate, waived = pages((tmp_path / "day.pdf").read_bytes())
    # 2,000 × 1.03 = 2,060, plus 8%.
    assert "遅収加算額のお知らせ" in gone and "8%2,160円160円2,224円164円+64円+4円" in gone
    assert "10%対象0円0円2,200円200円+2,200円+200円8%対象2,000円148円0円0円−2,000円−148円" in rate
    assert "8%→10%2,000円148円2,200円200円+200円+52円" in rate
    assert "差額のうち500円はご請求しません" in waived and "精算額（税込）200円" in waived
    assert "適格" not in rate  # the supply was before October 2023


def test_one_invoice_is_addressed_to_the_holder_of_its_period(ledger):
    publish(ledger)
    household(ledger, "1", [10], name="先代（架空）")
    record(ledger, "successions", "1", {"succeeded_on": "2024-03-01", "name": "後継（架空）"})
    ledger.bill(date(2024, 3, 5), on=date(2024, 3, 5))
    (page,) = pages(ledger.invoice("1-20240215"))
    assert "先代（架空）様" in page


def test_hangul_whose_glyph_numbers_are_surrogates_is_printed(ledger, tmp_path):
    publish(ledger)
    household(ledger, "1", [10], name="이정희 최현우（架空）")
    ledger.set_issuer("見本ガス（架空）", NUMBER)
    bill_month(ledger, "2024-02")
    printed = ledger.write_invoices(tmp_path / "bill.pdf", "1-20240215")
    assert (printed.pages, printed.warnings) == (1, ())
