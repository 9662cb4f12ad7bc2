"""Exports as billing systems and handsets write them."""

from datetime import date
from decimal import Decimal

import pytest

READING = ("readings", {"account": "1", "date": date(2025, 2, 10), "reading": Decimal(90)})
PAYMENTS = "お客様番号,整理番号,入金日,金額"


def codes(problems):
    return [each.code for each in problems]


@pytest.mark.parametrize(
    "text",
    [
        "お客様番号,検針日時,指針\n1,2025/02/10 9:32,90",
        "お客様番号,検針日時,指針\n1,2025-02-09T15:30:00Z,90",
        "お客様番号,検針日時,指針\n1,令和7年2月10日 午後3時5分,90",
        "お客様番号,メーター号数,今回検針日,今回指針\n1,4,2025/02/10,90",
        "お客様番号,検針日,指針,使用量,\n1,2025/02/10,90,120,",
        "得意先コード,当月検針日,当月指示数\n1,20250210,90",
        "お客様番号,検針日,指針,,使用量\n,,前回,今回,\n1,2025/02/10,0,90,90",
        "お客様,前回,,今回,\n番号,検針日,指針,検針日,指針\n1,2025/01/10,0,2025/02/10,90",
        "お客様番号,検針日,指針\n,年/月/日,(m3)\n1,2025/02/10,90",
    ],
)
def test_each_gives_the_same_reading(read, text):
    assert read(text).values == [READING]


def test_the_previous_figures_of_a_two_row_header_are_kept_to_be_checked(read):
    [row] = read("お客様番号,検針日,指針,,使用量\n,,前回,今回,\n1,2025/02/10,5,90,85").rows
    assert row.checks == {"previous_reading": 5, "usage": 85}


def test_a_unit_that_changes_the_figures_is_not_passed_over(read):
    assert read(f"{PAYMENTS}\n,,,千円\n1,2,2025/02/26,5").refusal.code == "unknown_header"


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("住所1,住所2", "見本市本町1-2,見本荘101"),
        ("市区町村,町名,番地,建物名", "見本市,本町,1-2,見本荘101"),
    ],
)
def test_an_address_in_several_columns_is_joined(read, header, cells):
    [(_, values)] = read(f"お客様番号,契約日,料金プラン,{header}\n1,2025/01/10,t,{cells}").values
    assert values["address"] == "見本市本町1-2 見本荘101"


@pytest.mark.parametrize(
    ("header", "normal", "bad"),
    [
        ("振替結果", "振替済", "資金不足"),
        ("振替結果コード", "0", "1"),
        ("備考", "", "残高不足"),
        ("摘要", "", "振替不能（資金不足）"),
        ("収納区分", "確報", "速報取消"),
        ("取消フラグ", "0", "1"),
        ("赤黒区分", "黒", "赤"),
        ("入金区分", "入金", "返金"),
        ("状態", "確定", "取消"),
        ("status", "paid", "FAILED"),
    ],
)
def test_a_row_that_says_it_is_no_payment_is_refused(read, header, normal, bad):
    outcome = read(f"{PAYMENTS},{header}\n1,1,2025/02/26,5000,{normal}\n1,2,2025/02/26,5000,{bad}")
    assert (outcome.refusal.line, outcome.refusal.value) == (3, bad)
    assert [row.line for row in outcome.rows] == [2]


@pytest.mark.parametrize(
    ("header", "value"), [("異動区分", "閉栓"), ("閉栓フラグ", "1"), ("備考", "推定")]
)
def test_a_reading_that_is_said_to_be_no_regular_one_is_refused(read, header, value):
    refusal = read(f"お客様番号,検針日,指針,{header}\n1,2025/02/10,90,{value}").refusal
    assert refusal.code == "row_is_not_ordinary"


def test_a_status_that_agrees_with_its_row_or_is_part_of_a_name_says_nothing(read):
    outcome = read(
        "お客様番号,検針日,検針区分,指針,状態,建物名\n1,2025/02/10,閉栓,90,閉栓,認定こども園"
    )
    assert (len(outcome.values), codes(outcome.warnings)) == (1, ["ignored_columns"])


def test_an_unknown_status_is_warned_of(read):
    outcome = read(f"{PAYMENTS},処理状況\n1,1,2025/02/26,5000,保留")
    assert (len(outcome.values), codes(outcome.warnings)) == (1, ["unknown_status"])


@pytest.mark.parametrize(
    ("total", "figures"),
    [
        ("合計,,,300", []),
        ("合計,2件,,300", []),
        ("合計,,,450", ["450", "300"]),
        ("合計,3件,,300", ["3 rows", "are 2"]),
    ],
)
def test_a_total_line_is_checked_against_the_rows(read, total, figures):
    outcome = read(f"{PAYMENTS}\n1,1,2025/02/26,100\n2,2,2025/02/26,200\n{total}")
    assert (len(outcome.values), len(outcome.warnings)) == (2, bool(figures))
    assert all(each in outcome.warnings[0].message for each in figures)


def test_subtotals_cover_their_own_rows(read):
    lines = ["1,1,2025/02/26,100", "小計,,,100", "2,2,2025/02/27,200", "小計,,,200", "総合計,,,300"]
    assert read("\n".join([PAYMENTS, *lines])).warnings == []


@pytest.mark.parametrize(
    ("passbook", "numbers"),
    [
        ("12340,12345671", ("234", "1234567")),
        ("12340-2,345671", ("234", "0034567")),
        ("234,1234567", ("234", "1234567")),
    ],
)
def test_a_japan_post_passbook_gives_the_numbers_of_a_debit(read, passbook, numbers):
    header = "お客様番号,承諾日,金融機関コード,支店コード,口座番号,預金種目,口座名義"
    [(_, values)] = read(f"{header}\n1,2025/01/10,9900,{passbook},普通,ﾐﾎﾝ").values
    assert (values["branch_code"], values["account_number"]) == numbers
