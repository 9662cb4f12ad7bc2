"""Reminders, notices of a supply stop, and receipts."""

from datetime import date, timedelta

import pytest

from ledger import Changed, LedgerError, NotFound
from tests.support import debits
from tests.support.households import household
from tests.support.ledgers import CORRECT
from tests.support.papers import NUMBER, bill_month, lacks, pages, pay, record, text_of

# The bill of 2,000 yen is read on 15 February 2024, and due on 18 March.
BILL, REMINDED_ON = "1-20240215", date(2024, 3, 28)


@pytest.fixture
def owing(ledger):
    debits.set_up(ledger)
    ledger.set_issuer("見本ガス（架空）", NUMBER)
    household(ledger, "1", [10], name="見本 花子（架空）")
    bill_month(ledger, "2024-02")
    return ledger


def test_each_stage_goes_out_once_on_its_day(owing):
    owing.set_settings(stop_after_days=70, transfer_to="見本銀行 普通 1111111")
    pay(owing, "1", "2024-03-01", 500)
    sent = []
    for day in (date(2024, 3, 17) + timedelta(n) for n in range(45)):
        sent += [(day, x.stage, x.amount, x.stop_on) for x in owing.remind(on=day).reminders]
    stop = date(2024, 4, 25)  # day 70
    assert sent == [
        (REMINDED_ON, "reminder", 1500, None),
        (date(2024, 4, 10), "first_notice", 1500, stop),
        (date(2024, 4, 20), "second_notice", 1500, stop),
    ]
    pay(owing, "1", "2024-04-22", 1500)
    listed = f"2024年2月分ガス料金{BILL}2024年3月18日1,500円"
    reminder = text_of(owing, "1-R1")
    said = ("お支払いのお願い", "金額1,500円お支払期限2024年4月4日", listed, "1111111")
    assert lacks(reminder, *said, "停止", "適格") == ["停止", "適格"]
    last = text_of(owing, "1-R3")
    assert not lacks(
        last, "予告（最終）", "2024年4月24日までに", "供給停止予定日2024年4月25日", listed
    )
    assert owing.verify().findings == []


def extend(ledger, folder):
    record(ledger, "extensions", "1", {"bill": BILL, "extended_to": "2024-04-30"})


def ask_the_bank(ledger, folder):
    debits.mandate(ledger, "1")
    debits.Bank(ledger, folder).request(date(2024, 3, 26))


def let_to_another(ledger, folder):
    row = {"accepted_on": "2024-03-01", "tariff": "flat", "name": "次の方（架空）"}
    record(ledger, "contracts", "1", row)


@pytest.mark.parametrize("change", [extend, ask_the_bank, let_to_another])
def test_a_debt_that_is_not_to_be_asked_for_gets_none(owing, tmp_path, change):
    assert len(owing.remind(on=REMINDED_ON, dry_run=True).reminders) == 1
    change(owing, tmp_path)
    assert owing.remind(on=REMINDED_ON).reminders == []


def test_a_debt_that_a_settlement_would_lower_waits_for_it(owing):
    record(owing, "readings", "1", {"date": "2024-02-15", "reading": 1004}, **CORRECT)
    run = owing.remind(on=REMINDED_ON)
    assert run.reminders == []
    assert [(x.account, x.reason.code) for x in run.left_out] == [
        ("1", "reminder_awaits_settlement")
    ]
    owing.settle(on=REMINDED_ON)
    assert owing.remind(on=REMINDED_ON).total == 1400


def test_a_payment_after_the_preview_stops_the_run(owing):
    preview = owing.remind(on=REMINDED_ON, dry_run=True)
    pay(owing, "1", "2024-03-27", 500)
    with pytest.raises(Changed):
        owing.remind(on=REMINDED_ON, previewed_at=preview.position)


def test_the_command_previews_issues_and_prints(owing, gasledger, tmp_path):
    on, before = ("--on", "2024-03-28"), owing.position()
    assert gasledger.json("remind", *on, "--dry-run")["reminders"][0]["reminder"] == "1-R1"
    assert owing.position() == before
    assert "Issued 1 document, for 2,000 yen" in gasledger("remind", *on, "-o", "a.pdf").stdout
    assert "No further reminder" in gasledger("remind", *on, "-o", "b.pdf").stdout
    gasledger("invoice", "--issued-on", "2024-03-28", "-o", "c.pdf")
    assert {(tmp_path / f"{x}.pdf").read_bytes() for x in "abc"} == {owing.invoice("1-R1")}


def test_a_receipt_says_what_the_money_paid_and_stays_so(owing, gasledger, tmp_path):
    row = {"reference": "窓口1", "paid_on": "2024-03-01", "amount": 52000, "method": "cash"}
    record(owing, "payments", "1", row)
    gasledger("receipt", "1", "-o", "receipt.pdf")
    issued = (tmp_path / "receipt.pdf").read_bytes()
    assert not lacks(
        pages(issued)[0],
        "見本花子（架空）様",
        "領収金額52,000円領収日2024年3月1日お支払い方法現金",
        f"{BILL}2024年3月18日2,000円お預かり分50,000円合計52,000円",
        "収入印紙",
    )
    record(owing, "readings", "1", {"date": "2024-03-15", "reading": 1020})
    bill_month(owing, "2024-03")
    pay(owing, "1", "2024-03-20", 100)
    assert owing.receipt("1", "窓口1") == issued
    assert lacks(pages(owing.receipt("1"))[0], "領収金額100円", "収入印紙") == ["収入印紙"]


def test_money_that_did_not_stay_gets_no_receipt(owing):
    pay(owing, "1", "2024-03-01", 2000)
    record(owing, "returns", "1", {"reference": "2024-03-01", "returned_on": "2024-03-05"})
    with pytest.raises(LedgerError, match="came back on 2024-03-05"):
        owing.receipt("1", "2024-03-01")
    with pytest.raises(NotFound, match="Record the payment first"):
        owing.receipt("1")
    with pytest.raises(NotFound, match="has no payment other"):
        owing.receipt("1", "other")
