"""A closed month's reports never change, and closing changes no sum."""

from collections import Counter
from datetime import date

import pytest

from domain.dates import DAY, month_of
from ledger import Changed, Ledger, LedgerError
from ledger.application.base import today
from tests.support.agreement import check_agreement
from tests.support.bookkeeping import books_through, record
from tests.support.eventful import bill, misread, money
from tests.support.households import household, publish
from tests.support.papers import pages


def test_a_closed_month_stays_through_late_news_rebuild_and_restore(closing_books, tmp_path):
    ledger, at_closing = closing_books
    ledger.export(tmp_path / "export.jsonl")
    ledger.rebuild()
    with Ledger(tmp_path / "restored.db", create=True) as restored:
        restored.restore(tmp_path / "export.jsonl")
        for each in (ledger, restored):
            assert {month: books_through(each, month) for month in at_closing} == at_closing
            assert each.verify().findings == []


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("journal", ["ledger_account", "sub_account", "tax_category"]),
        ("tax", ["tax_rate"]),
        ("revenue", ["tariff"]),
        ("discounts", ["discount"]),
        ("subsidy", ["rate"]),
    ],
)
def test_all_months_together_equal_a_ledger_that_closed_none(
    closing_books, open_books, name, labels
):
    def sums(ledger):
        found = Counter()
        for row in ledger.report(name, by="issue"):
            row |= {"debit": row.pop("debit") - row.pop("credit")} if name == "journal" else {}
            for column, value in row.items():
                if type(value) is int:
                    found[*(row[each] for each in labels), column] += value
        return {key: value for key, value in found.items() if value}

    closed = closing_books[0]
    assert sums(closed) == sums(open_books) != {}
    assert closed.report(name, by="use") == open_books.report(name, by="use") or name == "journal"


def test_both_ledgers_agree_within_themselves(closing_books, open_books):
    for ledger in (closing_books[0], open_books):
        check_agreement(ledger)
    assert closing_books[0].report("balances") == open_books.report("balances")


def test_what_comes_late_is_booked_in_the_first_open_month(closing_books):
    ledger = closing_books[0]
    booked = {(x["document"], str(x["date"]), x["booked_month"]) for x in ledger.report("postings")}
    assert {
        ("P3", "2024-02-28", "2024-03"),
        ("003-20240315", "2024-03-15", "2024-04"),
        ("P6", "2024-05-28", "2024-06"),
    } <= booked
    rows = ledger.report("receivables")
    assert [(row["month"][5:], row["closed"]) for row in rows] == [
        *((f"0{month}", True) for month in range(1, 6)),
        ("06", False),
    ]
    # The method of a payment of February is corrected in April.
    lines = ledger.report("journal", account="002", month_from="2024-04")
    assert [(x["sub_account"], x["debit"], x["credit"]) for x in lines] == [
        ("cash", 1000, 0),
        ("card", 0, 1000),
    ]


def test_a_closed_month_keeps_its_titles(closing_books):
    cash = [row for row in closing_books[0].report("journal") if row["ledger_account"] == "cash"]
    assert {row["month"] for row in cash if row["title"] == "普通預金"} == {"2024-06"}


@pytest.fixture
def billed(ledger):
    publish(ledger)
    household(ledger, "001", [10, 10])
    bill(ledger, 3)
    return ledger


def test_a_dry_run_lists_what_is_open_and_records_nothing(billed, tmp_path):
    household(billed, "002", [10])
    bill(billed, 3)
    household(billed, "003", [10, 10])
    household(billed, "004", [10, 9000])
    misread(billed, "001", "2024-03-15", 1021)
    bank = {"bank_code": "9999", "branch_code": "001", "account_number": "1234567"}
    billed.set_collector("0000000001", "ｶｸｳｶﾞｽ", **bank)
    mandate = {"accepted_on": "2024-01-15", "account_type": "ordinary", "holder": "ｶｸｳ"}
    record(billed, "mandates", "002", **mandate, **bank)
    billed.request_debits(date(2024, 3, 27), tmp_path / "request.txt")
    (tmp_path / "bank.csv").write_text("日付,入金額,摘要\n2024/03/05,777,ﾌﾒｲ\n", encoding="utf-8")
    billed.import_transfers(tmp_path / "bank.csv")
    position = billed.position()

    found = {
        x.kind: (x.count, x.amount or x.ids)
        for x in billed.close_month("2024-03", dry_run=True).still_open
    }
    assert found == {
        "unread": (1, ["002"]),
        "unbilled": (2, ["003", "004"]),
        "held": (1, ["004"]),
        "unsettled": (1, ["001"]),
        "debits": (1, 2000),
        "unmatched": (1, 777),
    }
    assert billed.close_month("2024-01", dry_run=True).still_open == []
    assert (billed.position(), billed.closed_through()) == (position, None)


def test_closing_again_records_nothing(billed):
    first = billed.close_month("2024/3")
    assert (first.position, first.head) == (billed.position(), billed.verify().head)
    for month in ("2024-03", "2024-02"):
        again = billed.close_month(month)
        assert (again.already_closed, again.position) == (True, first.position)
    assert (first.already_closed, billed.position()) == (False, first.position)


@pytest.mark.parametrize(
    ("month", "words"), [(month_of(today() + DAY), "not over"), ("2024-13", "month")]
)
def test_only_a_month_that_is_over_closes(billed, month, words):
    with pytest.raises(LedgerError, match=words):
        billed.close_month(month)
    assert billed.closed_through() is None


def test_totals_that_changed_under_a_preview_are_not_closed(billed):
    preview = billed.close_month("2024-03", dry_run=True)
    money(billed, "payments", "001", "P1", "2024-03-01", 2000)
    with pytest.raises(Changed):
        billed.close_month("2024-03", previewed=preview)
    assert billed.closed_through() is None


def test_the_command_writes_a_record_of_one_page(billed, gasledger, tmp_path):
    gasledger("close", "2024-03", "--output", "nowhere/record.pdf", status=1)
    assert "would close" in gasledger("close", "2024-03", "--dry-run").stdout
    assert billed.closed_through() is None and not list(tmp_path.glob("*.pdf"))
    done = gasledger.json("close", "2024-03")
    assert (done["month"], done["position"]) == ("2024-03", billed.position())
    assert billed.verify(head=done["head"]).findings == []
    [page] = pages((tmp_path / "closing-2024-03.pdf").read_bytes())
    # Two bills of 2,000, and March's holds 181 of tax.
    for text in ("2024年2月〜2024年3月", done["head"], "4,000", "1,819", "181"):
        assert text in page
