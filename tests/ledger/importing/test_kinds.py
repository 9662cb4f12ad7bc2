"""The kinds of input beyond contracts, readings and payments, and the columns that name things."""

import pytest

from ledger import LedgerError, Refused
from tests.support.households import FLAT, publish
from tests.support.ledgers import CORRECT
from tests.support.office import codes

PAST = "お客様番号,期間終了日,請求額,未収額,請求番号"
GROUPED = f"""{FLAT.replace('"flat"', '"grouped"')}
[[discount]]
id = "paperless"
name = "Web明細割引"
group = "billing"
yen = 55
"""


@pytest.mark.parametrize(
    ("header", "row", "wrong", "right", "event"),
    [
        (
            "お客様番号,請求番号,延長後の支払期限",
            "1,1-20250210,2025/06/30",
            "06/30",
            "07/31",
            "BillExtended",
        ),
        (
            "お客様番号,整理番号,計上日,品目,金額,税区分",
            "1,C1,2025/03/01,警報器,330,課税",
            "330",
            "▲110",
            "ChargeRecorded",
        ),
        (PAST, "1,2024/12/10,5000,5000,A-9", "A-9", "A-8", "PastBillRecorded"),
        (
            "お客様番号,整理番号,基準日,移行残高",
            "1,Z,2025/01/10,1200",
            "1200",
            "-300",
            "OpeningBalanceRecorded",
        ),
        (
            "お客様番号,適用開始日,郵便番号,送付先住所",
            "1,2025/03/01,600001,見本市1",
            "市1",
            "市2",
            "ContactRecorded",
        ),
        (
            "お客様番号,適用開始日,振込依頼人名",
            "1,2025/03/01,ﾐﾎﾝ ｲﾁﾛｳ",
            "ｲﾁﾛｳ",
            "ﾊﾅｺ",
            "PayerConfirmed",
        ),
    ],
)
def test_each_is_recorded_once_corrected_and_retracted(office, header, row, wrong, right, event):
    office.put("readings", date="2025-02-10", reading=90)
    office.bill("2025-02-10")
    position = office.load(header, row).position
    assert office.last(event).position == position
    assert office.load(header, row).skipped == 1
    assert codes(office.refused(header, row.replace(wrong, right))) == ["key_already_recorded"]
    assert office.load(header, row.replace(wrong, right), **CORRECT).corrected == 1
    assert office.ledger.verify().findings == []
    assert office.ledger.retract(position, reason="slip").type == event
    assert (office.balance(), office.ledger.verify().findings) == (10_000, [])


def test_a_customer_master_holds_several_kinds(office):
    header = "お客様番号,氏名,契約日,料金プラン,金融機関コード,支店コード,預金種目,口座番号,"
    header += "口座名義,検針日,指針,電話番号"
    rows = [
        "2,見本 二郎,2025/01/10,flat,9999,999,普通,1234567,ﾐﾎﾝ ｼﾞﾛｳ,2025/01/10,500,011-000-0000",
        "3,見本 三郎,2025/01/10,flat,0000,000,,0000000,,2025/01/10,700,",
    ]
    done = office.load(header, *rows)
    assert done.kinds == {"contracts": 2, "contacts": 1, "readings": 2, "mandates": 1}
    assert (done.warnings, office.load(header, *rows).skipped) == ([], 6)


def test_a_payment_names_a_document_as_either_system_numbered_it(office):
    office.load(PAST, "1,2024/11/10,4000,4000,0081", "1,2024/12/10,5000,5000,0082")
    office.put("opening_balances", reference="Z", as_of="2025-01-10", amount=700)
    for given, document in [
        ("1-20241210",) * 2,
        ("0082", "1-20241210"),
        ("82", "1-20241210"),
        ("Z", "opening Z"),
    ]:
        office.put("payments", reference=f"P{given}", paid_on="2025-01-20", amount=1, pays=given)
        assert office.last("PaymentReceived").data["pays"] == document
    office.put("extensions", bill="0081", extended_to="2025-06-30")
    assert office.last("BillExtended").data["bill"] == "1-20241110"


def test_an_unknown_document_is_refused_only_where_the_column_is_surely_meant(office):
    header, row = "お客様番号,入金番号,入金日,入金額,", "1,1,2025/02/20,100,77"
    assert codes(office.refused(header + "pays", row)) == ["no_such_document"]
    assert codes(office.load(header + "請求番号", row)) == ["pays_unknown_document"]
    assert office.balance() == -100


def test_a_discounts_group_comes_from_its_tariff(office):
    publish(office.ledger, GROUPED)
    office.put("contracts", account="2", accepted_on="2025-01-10", tariff="grouped")
    office.load("お客様番号,承諾日,割引", "2,2025/01/10,Web明細割引")
    assert office.last("DiscountChanged", "2").data["group"] == "billing"
    ended = {"account": "2", "accepted_on": "2025-03-01", "discount": "none"}
    assert codes(office.put("discounts", {"dry_run": True}, **ended)) == ["none_without_group"]
    with pytest.raises(Refused, match="Did you mean billing"):
        office.put("discounts", **ended, group="biling")
    assert office.put("discounts", **ended, group="billing").warnings == []


def test_a_past_bill_that_was_settled_here_cannot_be_withdrawn(office):
    office.put("readings", date="2025-02-10", reading=90)
    position = office.put("past_bills", period_end="2025-02-10", total=10_100).position
    office.ledger.confirm_takeover(reason="checked", settle_differences=True)
    office.ledger.settle()
    assert office.balance() == -100
    with pytest.raises(LedgerError, match="has been settled"):
        office.ledger.retract(position, reason="slip")
    with pytest.raises(Refused, match="has been settled"):
        office.put("past_bills", CORRECT, period_end="2025-02-11", total=1, replaces=position)


def test_money_of_a_closed_month_says_where_it_is_booked(office):
    office.put("payments", reference="P", paid_on="2025-02-20", amount=100)
    office.ledger.close_month("2025-02")
    rows = ["1,Q,2025/02/28,100", "1,R,2025/03/01,100", "1,P,2025/03/02,100"]
    done = office.load("お客様番号,入金番号,入金日,入金額", *rows, **CORRECT)
    later = [each for each in done.warnings if each.code == "booked_in_later_month"]
    assert sorted(each.line for each in later) == [2, 4]
    assert "2025-02 is closed, so this is booked in 2025-03" in later[0].message


def test_a_dry_run_shows_its_first_rows_as_they_were_read(office):
    rows = ["1,R7.2.10,９０．５", "1,R7.3.10,100"]
    [row] = office.load("お客様番号,検針日,指針", *rows, dry_run=True, first_rows=1).first_rows
    assert (row.line, row.values) == (2, {"account": "1", "date": "2025-02-10", "reading": "90.5"})


def test_spare_columns_never_refuse_a_file_of_contracts(office):
    header = "お客様番号,契約日,料金プラン,電話番号"
    office.load(header, "2,2025/01/10,flat,011-000-0000")
    [warning] = office.load(header, "2,2025/01/10,flat,011-000-0001").warnings
    assert "011-000-0000" in warning.message and "without its contacts" in warning.message
