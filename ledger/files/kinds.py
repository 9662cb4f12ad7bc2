"""The kinds of input file: their columns, keys and headers."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ledger.files import dates, numbers, text, words


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    type: str
    parse: Callable[[str], object]
    japanese: str
    aliases: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    required: bool = True
    """Whether every row must give a value."""
    in_header: bool = True
    """Whether every file must have the column."""


@dataclass(frozen=True, slots=True, eq=False)
class Kind:
    name: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]


def _column(name: str, type: str, parse: Callable[[str], object], headers: str) -> Column:
    japanese, *aliases = headers.split()
    return Column(name, type, parse, japanese, tuple(aliases))


def _date(name: str, headers: str) -> Column:
    return _column(name, "date", dates.parse_date, headers)


def _id(name: str, headers: str) -> Column:
    return _column(name, "id", text.parse_account, headers)


def _name(name: str, headers: str) -> Column:
    return _column(name, "text", text.parse_name, headers)


def _code(name: str, width: int, headers: str) -> Column:
    return _column(name, "id", text.code_parser(width), headers)


def _amount(headers: str) -> Column:
    return _column("amount", "yen", numbers.parse_amount, f"{headers} 金額")


def _choice(name: str, parse: Callable[[str], str], known: dict[str, str], headers: str) -> Column:
    choices = tuple(dict.fromkeys(known.values()))
    return replace(_column(name, "choice", parse, headers), choices=choices)


def _optional(column: Column) -> Column:
    return replace(column, required=False, in_header=False)


_ACCOUNT = _id("account", "お客さま番号 顧客番号 需要家番号 顧客コード お客さまコード 顧客ID")
_NAME = _name("name", "氏名 お客さま名 顧客名 名前 お名前 契約者名 名義")
_ADDRESS = _optional(_name("address", "住所 ご住所 使用場所 所在地"))
_REPLACES = _optional(_column("replaces", "integer", numbers.parse_position, "訂正対象"))
_ACCEPTED = "承諾日 受付日 申込受付日 申込承諾日"
_REFERENCE = "整理番号 参照番号 伝票番号 取引番号"


def _kind(name: str, key: str, *columns: Column) -> Kind:
    return Kind(name, tuple(key.split()), (*columns, _REPLACES))


_ALL = (
    _kind(
        "contracts",
        "account accepted_on",
        _ACCOUNT,
        _date("accepted_on", f"{_ACCEPTED} 契約日"),
        _column("tariff", "text", words.parse_word, "料金プラン 料金メニュー 料金表 約款 プラン"),
        _optional(_column("class", "text", words.parse_class, "種別 契約種別 料金種別")),
        _optional(_NAME),
        _ADDRESS,
        _optional(_id("supply_point", "供給地点特定番号 供給地点番号 供給地点")),
    ),
    _kind(
        "discounts",
        "account accepted_on",
        _ACCOUNT,
        _date("accepted_on", f"{_ACCEPTED} 契約日"),
        _column("discount", "text", words.parse_discount, "割引 割引種別 割引名 割引制度"),
    ),
    _kind(
        "cancellations",
        "account notified_on",
        _ACCOUNT,
        _date("notified_on", "解約申出日 解約通知日 解約受付日 解約届出日 通知日"),
    ),
    _kind(
        "facts",
        "account fact since",
        _ACCOUNT,
        _column("fact", "text", words.parse_word, "項目 項目名 事実 条件"),
        _date("since", "発生日 開始日 適用開始日 変更日"),
        _column("value", "fact", words.parse_fact_value, "値 内容"),
        _optional(_date("learned_on", "判明日 把握日 確認日")),
    ),
    _kind(
        "readings",
        "account date kind meter",
        _ACCOUNT,
        _date("date", "検針日 検針年月日 今回検針日 日付 reading_date"),
        _optional(
            _choice(
                "kind",
                words.parse_reading_kind,
                words.READING_KINDS,
                "検針区分 検針種別 区分 種別 種類 reading_kind",
            )
        ),
        # An estimated row has no reading, but a file without the column is not of this kind.
        replace(
            _column(
                "reading",
                "decimal",
                numbers.parse_reading,
                "指針 指示数 今回指針 今回指示数 指針値",
            ),
            required=False,
        ),
        _optional(_id("meter", "メーター番号 メーター 計器番号 meter_number meter_id meter_no")),
        _optional(_column("digits", "integer", numbers.parse_digits, "桁数 メーター桁数")),
    ),
    _kind(
        "indices",
        "series from to",
        _column("series", "text", words.parse_series, "系列 指標 原料 品目"),
        _column("from", "month", dates.parse_month, "開始月 開始年月 自"),
        _column("to", "month", dates.parse_month, "終了月 終了年月 至"),
        _column("value", "decimal", numbers.parse_index_value, "値 価格 平均価格"),
    ),
    _kind(
        "payments",
        "account reference",
        _ACCOUNT,
        _id("reference", f"入金番号 {_REFERENCE}"),
        _date("paid_on", "入金日 支払日 収納日"),
        _amount("入金額 入金金額 支払額 支払金額"),
        _optional(_column("method", "text", words.parse_method, "支払方法 入金方法 収納方法")),
    ),
    _kind(
        "refunds",
        "account reference",
        _ACCOUNT,
        _id("reference", f"返金番号 {_REFERENCE}"),
        _date("refunded_on", "返金日 還付日"),
        _amount("返金額 還付額"),
    ),
    _kind(
        "write_offs",
        "account reference",
        _ACCOUNT,
        _id("reference", f"償却番号 {_REFERENCE}"),
        _date("written_off_on", "償却日 貸倒日"),
        _amount("償却額 貸倒額"),
    ),
    _kind(
        "returns",
        "account reference",
        _ACCOUNT,
        _id("reference", f"入金番号 {_REFERENCE}"),
        _date("returned_on", "入金取消日 返戻日 組戻日"),
    ),
    _kind(
        "successions",
        "account succeeded_on",
        _ACCOUNT,
        _date("succeeded_on", "承継日 名義変更日"),
        _NAME,
        _ADDRESS,
    ),
    _kind(
        "mandates",
        "account accepted_on",
        _ACCOUNT,
        _date("accepted_on", _ACCEPTED),
        _code("bank_code", 4, "金融機関コード 銀行コード 銀行番号"),
        _code("branch_code", 3, "支店コード 支店番号 店番"),
        _choice(
            "account_type",
            words.parse_account_type,
            words.ACCOUNT_TYPES,
            "預金種目 預金種別 口座種別 科目",
        ),
        _code("account_number", 7, "口座番号"),
        _name("holder", "口座名義 口座名義人 預金者名"),
        _optional(_name("bank_name", "金融機関名 銀行名")),
        _optional(_name("branch_name", "支店名")),
        _optional(_code("customer_number", 20, "振替顧客番号 収納顧客番号")),
        _optional(_date("ended_on", "終了日 振替終了日")),
    ),
)

KINDS = {kind.name: kind for kind in _ALL}

THEIR_BILLS = {
    "bills": Kind(
        "bills",
        ("account", "period_end"),
        (
            _ACCOUNT,
            _date("period_end", "期間終了日 使用期間終了日 検針日 今回検針日"),
            _column("total", "yen", numbers.parse_total, "請求額 請求金額 ガス料金 合計 金額"),
        ),
    )
}


def template(kind: str, japanese: bool = False) -> str:
    """The header line of an empty CSV file, with its line ending."""
    columns = [column for column in KINDS[kind].columns if column is not _REPLACES]
    return ",".join(column.japanese if japanese else column.name for column in columns) + "\n"
