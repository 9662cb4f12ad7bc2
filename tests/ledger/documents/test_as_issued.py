"""A reprint is the document as it went out, and is addressed to whom it concerns."""

from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from ledger import NotFound
from tests.support.households import household, publish
from tests.support.ledgers import CORRECT, sql
from tests.support.papers import NUMBER, bill_month, lacks, pay, record, text_of

BILL = "1-20240215"
FIRST = {"name": "先代（架空）", "address": "見本市旧町1"}
OTHER_NUMBER = "T1180301018771"


def rename(ledger, **details):
    row = {"accepted_on": "2024-01-15", "tariff": "flat", **details}
    record(ledger, "contracts", "1", row, **CORRECT)


def contact(ledger, since, **details):
    record(ledger, "contacts", "1", {"since": since, **details})


@pytest.fixture
def home(ledger):
    publish(ledger)
    ledger.set_issuer("見本ガス（架空）", NUMBER)
    household(ledger, "1", [10], **FIRST)
    return ledger


def test_a_reprint_is_the_same_file_and_a_corrected_copy_says_that_it_is_one(home):
    home.set_settings(transfer_to="見本銀行 普通 1111111", note="冬のお知らせ")
    bill_month(home, "2024-02")
    issued = home.invoice(BILL)
    home.set_issuer("新見本ガス（架空）", OTHER_NUMBER)
    home.set_settings(transfer_to="別の銀行 普通 2222222", note="")
    rename(home, name="改名（架空）", address="見本市新町2")
    contact(home, "2024-01-15", mailing_address="別宅3", postcode="999-9999")
    pay(home, "1", "2024-02-20", 2000)
    assert home.invoice(BILL) == issued
    old = ("先代（架空）", "旧町1", NUMBER, "1111111")
    new = (
        "改名（架空）",
        "〒999-9999別宅3",
        "ご使用場所見本市新町2",
        OTHER_NUMBER,
        "2222222",
        "訂正版",
    )
    assert lacks(text_of(home, BILL), *old, *new) == list(new)
    corrected = text_of(home, BILL, corrected=True)
    assert lacks(corrected, *old, *new, "お支払い合計2,000円", "冬のお知らせ") == list(old)


def test_what_was_not_yet_recorded_is_the_first_recorded_afterwards(ledger):
    publish(ledger)
    household(ledger, "1", [10])
    ledger.set_settings(remind_after_days=20)
    bill_month(ledger, "2024-02")
    ledger.set_issuer("見本ガス（架空）", NUMBER)
    assert "適格" not in text_of(ledger, BILL)
    rename(ledger, **FIRST)
    ledger.set_settings(transfer_to="見本銀行 普通 1111111")
    first = text_of(ledger, BILL)
    assert not lacks(first, "適格請求書", "見本市旧町1先代（架空）様", NUMBER, "1111111")
    ledger.set_issuer("新見本ガス（架空）", OTHER_NUMBER)
    ledger.set_settings(transfer_to="別の銀行 普通 2222222")
    rename(ledger, name="改名（架空）", address="見本市新町2")
    assert text_of(ledger, BILL) == first


def test_an_erased_name_stays_away_when_another_is_recorded(home):
    record(home, "readings", "1", {"date": "2024-03-15", "kind": "closing", "reading": 1020})
    bill_month(home, "2024-03")
    pay(home, "1", "2024-03-17", 4000)
    home.forget("1")
    record(
        home,
        "contracts",
        "1",
        {"accepted_on": "2024-05-01", "tariff": "flat", "name": "次の方（架空）"},
    )
    page = text_of(home, BILL)
    assert lacks(page, "ご契約者様", "先代", "次の方", "適格") == ["先代", "次の方", "適格"]


def test_the_final_bill_says_so_and_goes_to_the_forwarding_address(home):
    bill_month(home, "2024-02")
    record(home, "readings", "1", {"date": "2024-03-15", "kind": "closing", "reading": 1020})
    contact(home, "2024-04-01", mailing_address="転居先4", addressee="見本商事 経理部 御中")
    bill_month(home, "2024-03")
    final, before = text_of(home, "1-20240315"), text_of(home, BILL)
    said = (
        "転居先4見本商事経理部御中お客さま番号1",
        "請求書（最終）",
        "最終のご請求",
        "ご契約者先代（架空）様",
    )
    assert lacks(final, *said, "次回検針") == ["次回検針"]
    assert lacks(before, *said, "次回検針予定日", "3月15日ごろ") == list(said)


def test_a_former_holders_bill_does_not_go_to_the_next_holders_address(home):
    contact(home, "2024-01-15", mailing_address="先代の別宅")
    record(home, "successions", "1", {"succeeded_on": "2024-02-15", "name": "後継（架空）"})
    contact(home, "2024-02-15", mailing_address="後継の別宅")
    record(home, "readings", "1", {"date": "2024-03-15", "reading": 1020})
    bill_month(home, "2024-03")
    assert "先代の別宅先代（架空）様" in text_of(home, BILL)
    assert "後継の別宅後継（架空）様" in text_of(home, "1-20240315")


def test_the_caches_change_no_document_and_a_later_correction_no_chart(ledger, db):
    publish(ledger)
    household(ledger, "1", [11, 22, 33], **FIRST)
    for month in ("2024-02", "2024-03"):
        bill_month(ledger, month)
        pay(ledger, "1", f"{month}-20", 1500)
    march = ledger.invoice("1-20240315")
    record(ledger, "readings", "1", {"date": "2024-02-15", "reading": 1014}, **CORRECT)
    ledger.settle(on=date(2024, 4, 1))
    bill_month(ledger, "2024-04")
    assert "142月193月334月" in text_of(ledger, "1-20240415")
    assert "112月223月" in text_of(ledger, "1-20240315")
    documents = ["1-20240315", "1-S1", "1-20240415"]
    resumed = [ledger.invoice(each) for each in documents]
    sql(db, "DELETE FROM resume_points")
    assert [ledger.invoice(each) for each in documents] == resumed
    assert resumed[0] == march


def test_past_bills_feed_the_chart_and_get_no_invoice(ledger):
    publish(ledger)
    household(ledger, "1", [10], **FIRST)
    past = [("2023-02-15", 77), ("2023-12-15", 41), ("2024-01-15", 52)]
    record(ledger, "past_bills", "1", *({"period_end": d, "total": 1, "usage": u} for d, u in past))
    bill_month(ledger, "2024-02")
    assert not lacks(text_of(ledger, BILL), "77m³10m³", "4112月521月2024102月")
    with pytest.raises(NotFound, match="system before this one"):
        ledger.invoice("1-20240115")


def placed(pdf):
    """Each line of text, with the millimetres from the page's left and top edges to its start."""
    found = []

    def note(text, page, line, *_):
        if text.strip():
            x, y = page[4] + line[4], page[5] + line[5]
            found.append((text.strip(), x * 25.4 / 72, 297 - y * 25.4 / 72))

    PdfReader(BytesIO(pdf)).pages[0].extract_text(visitor_text=note)
    return found


@pytest.mark.parametrize(("left", "top"), [(22, 16), (5, 5), (60, 20), (120, 16), (60, 120)])
def test_only_the_address_shows_in_the_window_wherever_that_is(home, left, top):
    contact(home, "2024-01-15", postcode="999-9999", mailing_address="見本県" * 20)
    bill_month(home, "2024-02")
    home.set_settings(address_left=left, address_top=top)
    lines = placed(home.invoice(BILL))
    inside = [t for t, x, y in lines if left - 1 <= x <= left + 80 and top <= y <= top + 36]
    assert (
        "".join("".join(inside).split()) == f"〒999-9999{'見本県' * 20}先代（架空）様お客さま番号1"
    )
