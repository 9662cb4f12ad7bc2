"""One ledger of invented accounts is printed once, and each test reads one account's pages."""

from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from domain.dates import add_months
from ledger import Ledger
from tests.support.households import FLAT, household, publish
from tests.support.papers import (
    EARLY,
    NUMBER,
    bill_month,
    heated_home,
    lng,
    pages,
    pay,
    record,
    subsidy,
)

LONG_NAME = "社会福祉法人髙﨑𠮷田記念会" + "あおぞらの里" * 12 + "（架空）"
SPLIT = FLAT.replace('"flat"', '"split"\nsplit_by_days = true')
FLOW = (
    FLAT.replace('"flat"', '"flow"\ncapacity_fact = "kw"\nheat_value = 45').replace(
        "bands =", "flow_basic = 1200\nbands ="
    )
    + '[facts]\nkw = { type = "list" }\n'
    + '[[discount]]\nid = "unit"\nname = "単価割引"\ntiers = [{ off = 2.5 }]\n'
)


def supply(ledger, account, *rows, tariff="flat", start="2024-01-15"):
    record(ledger, "contracts", account, {"accepted_on": start, "tariff": tariff, "name": "架空"})
    names = ("date", "kind", "reading", "meter", "digits")
    record(ledger, "readings", account, *(dict(zip(names, r, strict=False)) for r in rows))


def open_accounts(ledger):
    for text in (FLAT, EARLY, SPLIT, FLOW):
        publish(ledger, text)
    publish(ledger, SPLIT.replace("2010-01-01", "2024-02-01").replace("unit = 100", "unit = 120"))
    lng(ledger, [60000] * 24)
    subsidy(ledger, "2024-04", 15)
    heated_home(ledger, "home", [30] * 24, name="見本 花子（架空）")
    household(ledger, "early", [10, 20, 10], "early", name=LONG_NAME)
    household(ledger, "credit", [10, 10], name="😀葛\U000e0100城か\u3099す（架空）")
    household(ledger, "refund", [50], name="架空")
    household(ledger, "split", [31], "split", name="架空")
    household(ledger, "flow", [100], "flow", name="架空")
    record(ledger, "facts", "flow", {"fact": "kw", "since": "2024-01-01", "value": "56+71"})
    record(ledger, "discounts", "flow", {"accepted_on": "2024-01-15", "discount": "unit"})
    first, second = "2024-01-15", "2024-02-15"
    supply(
        ledger,
        "guess",
        (first, "regular", 0),
        (second, "regular", 10),
        ("2024-03-15", "estimated"),
        ("2024-04-15", "regular", 35),
    )
    supply(
        ledger,
        "swap",
        (first, "regular", 500),
        ("2024-02-01", "removed", 512),
        ("2024-02-01", "installed", 3),
        (second, "regular", 11),
    )
    supply(ledger, "roll", (first, "regular", 9990), (second, "regular", 5, None, 4))
    two = [(first, "regular", 0, "M1"), (first, "regular", 0, "M2")]
    supply(ledger, "two", *two, (second, "regular", 7, "M1"), (second, "regular", 9, "M2"))
    supply(ledger, "short", ("2024-02-01", "opening", 0), (second, "closing", 5))


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("papers")
    with Ledger(folder / "ledger.db", create=True) as ledger:
        open_accounts(ledger)
        ledger.set_issuer("見本ガス（架空）", NUMBER, address="見本市1-1", phone="000-0000")
        bill_month(ledger, "2024-02")
        pay(ledger, "early", "2024-03-12", 2200)
        pay(ledger, "credit", "2024-03-01", 5000)
        pay(ledger, "refund", "2024-03-01", 6000)
        bill_month(ledger, "2024-03")
        pay(ledger, "home", "2024-04-10", 4051)
        for n in range(22):
            bill_month(ledger, add_months("2024-04", n))
        lost = {"fact": "floor_heating", "since": "2024-01-15", "value": "no"}
        record(ledger, "facts", "home", lost)
        misread = {"date": "2024-02-15", "reading": 1020}
        record(ledger, "readings", "refund", misread, correct=True, reason="misread")
        ledger.settle(on=date(2026, 1, 20))
        ledger.forget("short")
        ids = [
            f"{n}-20240215"
            for n in ["home", "early", "refund", "split", "flow", "swap", "roll", "two", "short"]
        ]
        ids += [f"{n}-20240315" for n in ("early", "credit", "guess")]
        ids += [f"{n}-20240415" for n in ("home", "early", "guess")]
        ids += ["home-20260115", "home-S1", "refund-S1"]
        result = ledger.write_invoices(folder / "all.pdf", ids)
    pdf = (folder / "all.pdf").read_bytes()
    found = {"pdf": pdf, "warnings": result.warnings}
    for page in pages(pdf):
        found.setdefault(page.rpartition("No.")[2][:-3], []).append(page)
    return found


def shows(printed, document, *texts):
    (page,) = printed[document]
    assert [text for text in texts if text not in page] == []


def test_a_bill_has_every_item_of_a_qualified_invoice(printed):
    # 1,000 + 108.80 × 30 = 4,264; 5% is 213; 4,051 holds 368 of tax.
    shows(
        printed,
        "home-20240215",
        "適格請求書",
        f"見本ガス（架空）登録番号{NUMBER}",
        "見本花子（架空）様",
        "2024年1月16日～2024年2月15日（31日間）",
        "1,0001,03030m³",
        "100.00円+8.80円108.80円",
        "床暖房割引4,264円×5%−213円",
        "10%対象3,683円368円4,051円",
        "お支払期限2024年3月18日（月）",
    )


def test_a_bill_shows_the_balance_of_its_own_day(printed):
    shows(printed, "home-20240215", "の分）0円お支払い合計4,051円")
    shows(printed, "refund-20240215", "1,0001,05050m³", "お支払い合計6,000円")


def test_interest_and_arrears_stay_outside_the_tax(printed):
    # 1,000 + 93.80 × 30 = 3,814, less 190. Interest: 3,683 × 23 days × 0.000274 = 23.
    shows(
        printed,
        "home-20240415",
        "+8.80円−15.00円93.80円",
        "10%対象3,295円329円3,624円",
        "延滞利息（非課税）23円繰越額（お支払い前の分）4,051円お支払い合計7,698円",
    )


def test_the_late_price_that_a_bill_announces_is_the_one_charged(printed):
    # 2,000 × 1.03 = 2,060, plus tax 206.
    shows(printed, "early-20240215", "早収期限2024年3月6日", "遅収料金2,266円（うち消費税等206円）")
    shows(
        printed,
        "early-20240315",
        "消費税等相当額3,000円×10%300円",
        "10%対象3,000円300円3,300円",
        "No.early-20240215",
        "2,200円200円2,266円206円+66円+6円",
        "お支払い合計3,366円",
    )


@pytest.mark.parametrize(
    ("document", "text"),
    [
        ("early-20240415", "100.00円−13.64円86.36円"),  # 15 ÷ 1.1, rounded up
        ("credit-20240315", "−3,000円差引残高（お預かり分）−1,000円"),
        ("credit-20240315", "お支払い合計0円"),
        ("guess-20240315", "10m³（推定）"),
        ("guess-20240415", "103525m³推定した期間の分−10m³"),
        ("swap-20240215", "（取替前）50051212m³メーター2（取替後）3118m³"),
        ("roll-20240215", "（4桁の指針が一巡）9,990515m³"),
        ("two-20240215", "M1077m³M2099m³"),
        ("two-20240215", "1,000.00円×メーター2個2,000.00円"),
        ("short-20240215", "1,000.00円×15日÷30日500.00円"),
        ("split-20240215", "100.00円×16m³（16日分）1,600円従量料金（改定後）120.00円×15m³"),
        ("flow-20240215", "流量1,200.00円×契約使用可能量9m³/時11,800.00円"),  # 4 + 5 m³ an hour
        ("flow-20240215", "100.00円−2.50円97.50円"),
        ("home-20260115", "302月2025303月304月305月306月307月308月309月3010月3011月3012月301月"),
    ],
)
def test_each_kind_of_period_shows_its_working(printed, document, text):
    shows(printed, document, text)


def test_a_long_settlement_names_every_bill_over_two_pages(printed):
    first, second = printed["home-S1"]
    assert first.endswith("1/2") and second.endswith("2/2")
    assert "対象の請求書" in second
    for n in range(24):
        assert f"No.home-{add_months('2024-02', n).replace('-', '')}15" in first + second
    # The tax is 387 − 368, the difference of two invoices.
    assert "床暖房割引→割引なし10%4,051円368円4,264円387円+213円+19円" in first
    # 23 × 4,264 + 3,814 = 101,886, or 92,624 without tax; × 1.03 = 95,402; plus 9,540.
    assert "+3,056円+278円" in second
    assert "精算額（税込）8,145円" in first  # 23 × 213 + 190 + 3,056


def test_a_refund_is_also_a_return_invoice(printed):
    shows(
        printed,
        "refund-S1",
        "適格返還請求書",
        "お返しする金額3,000円返還日2026年1月20日",
        "ご使用量の訂正50m³→20m³",
        "10%対象6,000円545円3,000円272円−3,000円−273円",
    )


def test_names_are_whole_and_what_the_font_lacks_is_reported(printed):
    shows(printed, "early-20240215", LONG_NAME + "様")
    shows(printed, "credit-20240315", "〓葛城がす（架空）様")
    shows(printed, "short-20240215", "ご契約者様お客さま番号short")
    variant, emoji, erased = printed["warnings"]
    assert "U+E0100" in variant and "U+1F600" in emoji and "short has no name" in erased


def test_the_font_is_embedded(printed):
    (font,) = PdfReader(BytesIO(printed["pdf"])).pages[0]["/Resources"]["/Font"].values()
    descriptor = font["/DescendantFonts"][0]["/FontDescriptor"]
    assert any(key.startswith("/FontFile") for key in descriptor)
