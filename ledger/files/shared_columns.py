"""The columns that several kinds of file have, and how a kind is declared."""

from dataclasses import replace

from ledger.files import numbers
from ledger.files.columns import (
    Column,
    Kind,
    column,
    id_column,
    lenient,
    optional,
    text_column,
)

ACCOUNT = id_column(
    "account",
    "お客さま番号 顧客番号 需要家番号 顧客コード お客さまコード 顧客ID "
    "| 消費者番号 契約番号 ガス番号 account_id customer_id customer_no",
)
NAME = text_column(
    "name",
    "氏名 お客さま名 顧客名 名前 お名前 契約者名 名義 "
    "| 顧客氏名 顧客名称 氏名漢字 漢字氏名 顧客名漢字 契約名義 消費者名 customer_name",
)
ADDRESS = optional(
    text_column(
        "address", "住所 ご住所 使用場所 所在地 | 使用場所住所 供給先住所 設置場所 顧客住所"
    )
)
REPLACES = optional(column("replaces", "integer", numbers.parse_position, "訂正対象"))
ACCEPTED = "承諾日 受付日 申込受付日 申込承諾日"
USAGE = column(
    "usage", "decimal", numbers.parse_reading, "使用量 | 今回使用量 ガス使用量 使用ガス量"
)


def minor_kind(name: str, key: str, *columns: Column, checks: tuple[Column, ...] = ()) -> Kind:
    """A kind that gives way when a header also has another kind's telltales."""
    if ACCOUNT in columns and all(each.name != "name" for each in columns):
        checks = (*checks, NAME)
    return Kind(name, tuple(key.split()), (*columns, REPLACES), tuple(map(lenient, checks)))


def main_kind(name: str, key: str, *columns: Column, checks: tuple[Column, ...] = ()) -> Kind:
    """A kind that its required columns settle. An export of readings may well show a charge."""
    telltales = tuple(each.name for each in columns if each.in_header or each.name == "reference")
    return replace(minor_kind(name, key, *columns, checks=checks), telltales=telltales)
