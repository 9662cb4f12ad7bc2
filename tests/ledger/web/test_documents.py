"""The pages for printing, reminders and the company."""

import re
from html import unescape

import pytest

from tests.support.console import words
from tests.support.households import household, publish
from tests.support.papers import NUMBER, bill_month, pages, pay, record


@pytest.fixture
def billed(ledger):
    publish(ledger)
    for account in "12":
        household(ledger, account, [10], name=f"見本 {account}郎（架空）")
    bill_month(ledger, "2024-02")
    return ledger


def linked(client, page, part):
    """The PDF behind the first link that holds these words."""
    address = next(x for x in re.findall('href="(.*?)"', page.text) if part in x)
    return pages(client.get(unescape(address)).content)


def test_a_month_is_printed_and_one_bill_again(billed, sign_in_as):
    clerk = sign_in_as("clerk", "ja")
    assert 'value="2024-02"' in clerk.get("/printing").text
    done = clerk.submit("/printing/month", month="2024/2")
    assert "2件、2ページ" in words(done) and "発行者" in words(done)
    first, second = linked(clerk, done, "/files/")
    assert "No.1-20240215" in first and "No.2-20240215" in second
    assert "発行した書類はありません" in words(
        clerk.submit("/printing/day", issued_on="2024-02-17")
    )
    again = clerk.get("/printing/document", params={"document": "１ー２０２４０２１５"})
    assert pages(again.content) == [first]
    copy = clerk.get("/printing/document", params={"document": "1-20240215", "corrected": "on"})
    assert "訂正版" in pages(copy.content)[0]
    wrong = clerk.get("/printing/document", params={"document": "1-<b>"})
    assert wrong.status_code == 422 and "1-&lt;b&gt;" in wrong.text


def test_the_enquiry_desk_prints_a_receipt_but_no_month(billed, sign_in_as):
    record(billed, "payments", "1", {"reference": "a/b", "paid_on": "2024-03-01", "amount": 700})
    desk = sign_in_as("enquiry")
    listed = desk.get("/receipts", params={"account": "1"})
    assert "見本 1郎" in words(listed)
    assert "領収金額700円" in linked(desk, listed, "/receipts/file")[0]
    assert desk.submit("/printing/month", month="2024-02").status_code == 403


def test_reminders_are_previewed_and_previewed_anew_after_a_payment(billed, clerk):
    assert "10 days after the due date" in words(clerk.get("/reminders"))
    before = billed.position()
    preview = clerk.submit("/reminders", on="2024-03-28")
    assert "見本 2郎" in words(preview) and billed.position() == before
    pay(billed, "1", "2024-03-27", 500)
    pay(billed, "2", "2024-03-27", 2000)
    again = clerk.confirm(preview, "/reminders/confirm")
    assert "has changed" in words(again) and "見本 2郎" not in words(again)
    done = clerk.confirm(again, "/reminders/confirm")
    assert "Reminders issued" in words(done)
    (page,) = linked(clerk, done, "/files/")
    assert "No.1-R1" in page and "合計1,500円" in page


def test_the_company_is_set_and_a_mistake_keeps_what_was_typed(ledger, clerk, sign_in_as):
    wrong = clerk.submit("/settings/issuer", name="見本ガス（架空）", registration_number="T1")
    assert wrong.status_code == 422 and 'value="見本ガス（架空）"' in wrong.text
    clerk.submit("/settings/issuer", name="見本ガス（架空）", registration_number=NUMBER)
    clerk.submit("/settings/bills", transfer_to="見本銀行", debit_day="27", note="")
    assert "from 50 to 732" in words(clerk.submit("/settings/reminders", stop_after_days="30"))
    clerk.submit("/settings/reminders", stop_after_days="60")
    done = clerk.submit("/settings/titles", cash="普通預金", gas_sales="")
    assert "saved" in words(done) and 'value="普通預金"' in done.text
    found = ledger.settings()
    assert (found.transfer_to, found.debit_day, found.stop_after_days) == ("見本銀行", 27, 60)
    assert (found.show_next_reading, found.titles) == (False, {"cash": "普通預金"})
    assert ledger.issuer().registration_number == NUMBER
    assert sign_in_as("clerk").submit("/settings/bills", note="x").status_code == 403
