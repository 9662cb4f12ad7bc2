"""What a bill lists, how it says to pay, and what a settlement notice tells the customer."""

from datetime import date

from tests.support import debits
from tests.support.households import FLAT, household, publish
from tests.support.papers import NUMBER, bill_month, lacks, pay, record, text_of

# The prices of https://sugai-gas.com/lpgas_price.html, where 12 m³ cost 11,075 yen.
LP = """
id = "lp"
name = "LPガス（架空）"
retailer = "Invented Gas"
effective_from = 2010-01-01
usage_step = 0.1
tax = { included = false }
rounding = { tax = "half_up" }

[[table]]
basic = 2000
blocks = [{ up_to = 10, unit = 674 }, { unit = 664 }]

[[fee]]
id = "equipment"
name = "設備料金"
yen = 0
"""
STACKED = (
    FLAT
    + """
[[discount]]
id = "bath"
name = "浴室乾燥割引"
percent = 5
conditions = [{ fact = "bath_dryer", is = "yes", loss = "retroactive" }]

[[discount]]
id = "web"
name = "ウェブ明細割引"
group = "paper"
yen = 55

[facts]
bath_dryer = { type = "yes_no", name = "浴室暖房乾燥機" }
"""
)
BY_DEBIT = "ご指定の口座から振替いたします"


def charge(ledger, item, amount, **more):
    row = {"reference": item, "charged_on": "2024-02-01", "item": item, "amount": amount}
    record(ledger, "charges", "1", row | more)


def with_discounts(ledger, usages):
    publish(ledger, STACKED)
    ledger.set_issuer("見本ガス（架空）", NUMBER)
    household(ledger, "1", usages, name="架空")
    for discount in ("bath", "web"):
        record(ledger, "discounts", "1", {"accepted_on": "2024-01-15", "discount": discount})


def test_an_lp_bill_has_its_three_parts_and_each_block(ledger):
    publish(ledger, LP)
    household(ledger, "1", [12], "lp")
    bill_month(ledger, "2024-02")
    assert not lacks(
        text_of(ledger, "1-20240215"),
        "基本料金2,000.00円従量料金",
        "674.00円×10m³＝6,740.00円",
        "664.00円×2m³＝1,328.00円8,068.00円設備料金0円",
        "10,068円×10%1,007円ガス料金（税込）11,075円",
    )


def test_stacked_discounts_and_other_charges_are_taxed_once_for_each_rate(ledger):
    with_discounts(ledger, [10])
    charge(ledger, "警報器リース", 335)
    charge(ledger, "お詫び", -100, tax="outside")
    charge(ledger, "保険料", 500, tax="exempt")
    bill_month(ledger, "2024-02")
    # The gas, 2,000 − 100 − 55 = 1,845, holds 167 and the lease 30. Their sum, 2,180, holds 198.
    assert not lacks(
        text_of(ledger, "1-20240215"),
        "浴室乾燥割引2,000円×5%−100円ウェブ明細割引定額の割引−55円",
        "警報器リース10%対象・税込335円",
        "10%対象1,982円198円2,180円",
        "不課税−100円0円−100円",
        "非課税500円0円500円",
        "お支払い合計2,580円",
    )


def test_a_charge_that_comes_late_is_settled_in_its_own_tax_class(ledger):
    with_discounts(ledger, [10])
    bill_month(ledger, "2024-02")
    charge(ledger, "保険料", 500, tax="exempt")
    ledger.settle(on=date(2024, 3, 1))
    assert not lacks(text_of(ledger, "1-S1"), "保険料", "非課税0円0円500円0円+500円0円")


def test_a_notice_names_the_bath_dryer_and_heads_with_the_amount_to_pay(ledger):
    with_discounts(ledger, [10, 10])
    bill_month(ledger, "2024-03")
    pay(ledger, "1", "2024-03-17", 1845)
    record(ledger, "facts", "1", {"fact": "bath_dryer", "since": "2024-01-10", "value": "no"})
    ledger.settle(on=date(2024, 3, 20))
    # March's 1,845 is unpaid, and each of two bills loses 100.
    assert not lacks(
        text_of(ledger, "1-S1"),
        "2024年1月10日から「浴室暖房乾燥機」が「なし」",
        "お支払い合計2,045円今回分200円のお支払期限",
        "浴室乾燥割引→割引なし",
        "精算額（税込）200円",
    )


def test_a_notice_names_the_old_systems_bill(ledger):
    with_discounts(ledger, [10, 10])
    old = [{"period_end": "2024-02-15", "number": "A-778"}, {"period_end": "2024-03-15"}]
    record(ledger, "past_bills", "1", *(each | {"total": 1845} for each in old))
    ledger.confirm_takeover(reason="checked")
    record(ledger, "facts", "1", {"fact": "bath_dryer", "since": "2024-01-10", "value": "no"})
    ledger.settle(on=date(2024, 3, 20))
    page = text_of(ledger, "1-S1")
    said = (
        "No.A-778（旧システム発行）",
        "2024年3月分（旧システム発行）",
        "1,845円167円1,945円176円+100円+9円",
    )
    assert lacks(page, *said, "1-2024") == ["1-2024"]


def test_no_document_asks_for_both_a_period_and_its_replacement(ledger):
    publish(ledger)
    household(ledger, "1", [10])
    bill_month(ledger, "2024-02")
    ledger.retract(ledger.history("1")[2].position, reason="wrong day")
    record(ledger, "readings", "1", {"date": "2024-02-14", "reading": 1012})
    bill_month(ledger, "2024-03")
    assert not lacks(text_of(ledger, "1-S1"), "お支払い合計0円", "精算額（税込）−2,000円")
    assert not lacks(
        text_of(ledger, "1-20240214"), "の分）0円お支払い合計2,200円", "あらためてご請求"
    )


def test_a_bill_tells_of_the_debit_day_the_last_payment_and_a_failure(ledger, tmp_path):
    debits.set_up(ledger)
    ledger.set_settings(debit_day=24, transfer_to="見本銀行 本店 普通 1111111", note="点検のお願い")
    household(ledger, "1", [10, 10, 10, 10])
    debits.mandate(ledger, "1")
    bank = debits.Bank(ledger, tmp_path)
    bill_month(ledger, "2024-02")
    bank.collect(date(2024, 2, 26))
    bill_month(ledger, "2024-03")
    bank.collect(date(2024, 3, 25), "1")
    bill_month(ledger, "2024-04")
    bank.request(date(2024, 5, 24))
    bill_month(ledger, "2024-05")
    february, march, april, may = (text_of(ledger, f"1-20240{n}15") for n in "2345")
    # 24 February 2024 is a Saturday.
    said = (BY_DEBIT, "振替予定日は2024年2月26日（月）", "お知らせ点検のお願い")
    assert lacks(february, *said, "1111111", "ご入金2024") == ["1111111", "ご入金2024"]
    assert "前回のご入金2024年2月26日2,000円" in march
    assert "2024年3月25日の口座振替（2,000円）は、残高不足" in april and "前回のご入金" not in april
    # May's file went to the bank before the bill.
    assert not lacks(may, "振替予定日は2024年6月24日", "繰越額のうち4,000円は、口座振替の手続き中")


def test_a_mandate_that_the_request_would_not_use_is_not_promised(ledger):
    publish(ledger)
    ledger.set_settings(transfer_to="見本銀行 本店 普通 1111111")
    kept, ended, moved = "123"
    for account in (kept, ended, moved):
        household(ledger, account, [10], name="先代（架空）")
        debits.mandate(ledger, account, **({"ended_on": "2024-02-01"} if account == ended else {}))
    next_tenant = {"accepted_on": "2024-01-20", "tariff": "flat", "name": "次の方（架空）"}
    record(ledger, "contracts", moved, next_tenant)
    bill_month(ledger, "2024-02")
    assert BY_DEBIT in text_of(ledger, f"{kept}-20240215")
    for account in (ended, moved):
        page = text_of(ledger, f"{account}-20240215")
        said = ("お振込先見本銀行本店普通1111111", f"お名前の前にお客さま番号{account}を")
        assert lacks(page, *said, "振替") == ["振替"]
