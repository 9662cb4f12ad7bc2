"""The pages of the reports, and closing a month."""

import re
from html import unescape

import pytest

from tests.support.bookkeeping import play
from tests.support.console import words
from tests.support.eventful import money


@pytest.fixture(autouse=True)
def played(ledger, tmp_path):
    play(ledger, tmp_path, close=lambda _: None)


def href(page, text):
    return unescape(re.search(f'href="([^"]*)">(↓ )?{text}', page.text)[1])


def test_the_bills_open_on_the_latest_month_with_names_and_totals(clerk):
    page = clerk.get("/reports/bills")
    assert "001-20240315" in page.text and "001-20240215" not in page.text
    # 11 m³ twice: 1,000 + 92.5 × 11 = 2,017. And 1,925 less 192 and 110.
    assert "架空 太郎" in page.text and f"{2 * 2017 + 1623:,}" in page.text.partition("<tfoot>")[2]
    assert "bills-2024-03.xlsx" in clerk.get(href(page, "Excel")).headers["content-disposition"]
    assert "001-20240215" in clerk.get("/reports/bills?month_from=&month_to=").text


def test_a_journal_line_leads_to_its_documents_and_the_journal_to_yayoi(sign_in_as):
    client = sign_in_as("viewer", "ja")
    page = client.get("/reports/journal?month_from=2024-02&month_to=2024-02")
    assert "普通預金" in page.text and "10%" in page.text
    behind = words(client.get(href(page, "690")))
    assert "P3" in behind and "架空 花子" in behind and "P1" not in behind
    file = client.get(href(page, "弥生"))
    assert "journal-yayoi-2024-02.csv" in file.headers["content-disposition"]
    assert "課税売上込10%" in file.content.decode("cp932")


def test_a_month_is_closed_after_a_preview_and_only_by_an_operator(ledger, clerk, sign_in_as):
    junior = sign_in_as("clerk")
    preview = junior.submit("/close", month="2024-03")
    assert "not matched" in words(preview) and "Ask an operator" in words(preview)
    assert junior.submit("/close/confirm", preview=preview.url.path[6:]).status_code == 403

    preview = clerk.submit("/close", month="2024-03")
    money(ledger, "payments", "001", "P9", "2024-03-30", 1)
    assert "have changed" in words(clerk.confirm(preview, "/close/confirm"))
    assert ledger.closed_through() is None

    done = clerk.confirm(clerk.submit("/close", month="2024-03"), "/close/confirm")
    assert ledger.closed_through() == "2024-03"
    assert clerk.get(href(done, "Closing record")).content == ledger.closing_record("2024-03")
    assert "not over" in words(clerk.submit("/close", month="2099-01"))
    assert clerk.get("/close/record?month=2024-04").status_code == 404


def test_a_large_ledger_starts_its_accrual_only_for_a_chosen_day(clerk, monkeypatch):
    monkeypatch.setattr("ledger.web.pages.reports.ACCOUNTS_ACCRUED", 2)
    assert "Choose the day" in words(clerk.get("/reports/accrual"))
    assert "Unread days" in words(clerk.get("/reports/accrual?on=2024-03-31"))
