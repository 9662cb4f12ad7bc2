"""The kinds of input file: their columns, keys and headers."""

from dataclasses import replace

from domain.events.inputs import ACCOUNT_INPUTS
from domain.events.layouts import STATEMENT
from domain.messages import Message, term
from ledger.files import bank_numbers, contact_details, dates, numbers, words
from ledger.files.columns import (
    Column,
    Kind,
    choice_column,
    column,
    date_column,
    id_column,
    lenient,
    optional,
    text_column,
)

_ACCOUNT = id_column(
    "account",
    "お客さま番号 顧客番号 需要家番号 顧客コード お客さまコード 顧客ID "
    "| 消費者番号 契約番号 ガス番号 account_id customer_id customer_no",
)
_NAME = text_column(
    "name",
    "氏名 お客さま名 顧客名 名前 お名前 契約者名 名義 "
    "| 顧客氏名 顧客名称 氏名漢字 漢字氏名 顧客名漢字 契約名義 消費者名 customer_name",
)
_ADDRESS = optional(
    text_column(
        "address", "住所 ご住所 使用場所 所在地 | 使用場所住所 供給先住所 設置場所 顧客住所"
    )
)
_REPLACES = optional(column("replaces", "integer", numbers.parse_position, "訂正対象"))
_ACCEPTED = "承諾日 受付日 申込受付日 申込承諾日"
_REFERENCE = "整理番号 参照番号 伝票番号 取引番号"
_BILL_NUMBER = "請求番号 請求書番号"
_USAGE = column(
    "usage", "decimal", numbers.parse_reading, "使用量 | 今回使用量 ガス使用量 使用ガス量"
)
_DUE_ON = optional(date_column("due_on", "支払期限 | 支払期日 支払期限日 納期限 入金期限"))
_SINCE = date_column("since", "適用開始日 開始日 変更日 | 適用日 発生日 届出日 登録日")
_PAYMENT_REFERENCE = id_column(
    "reference",
    f"入金番号 {_REFERENCE} | 入金伝票番号 収納番号 領収書番号 領収番号",
    term("header", "Payment reference"),
)


def _amount(headers: str, title: Message) -> Column:
    return column("amount", "yen", numbers.parse_amount, headers, title)


def _kind(name: str, key: str, *columns: Column, checks: tuple[Column, ...] = ()) -> Kind:
    """A kind that gives way when a header also has another kind's telltales."""
    if _ACCOUNT in columns and all(each.name != "name" for each in columns):
        checks = (*checks, _NAME)
    return Kind(name, tuple(key.split()), (*columns, _REPLACES), tuple(map(lenient, checks)))


def _main_kind(name: str, key: str, *columns: Column, checks: tuple[Column, ...] = ()) -> Kind:
    """A kind that its required columns settle. An export of readings may well show a charge."""
    telltales = tuple(each.name for each in columns if each.in_header or each.name == "reference")
    return replace(_kind(name, key, *columns, checks=checks), telltales=telltales)


_CONTRACTS = (
    _main_kind(
        "contracts",
        "account accepted_on",
        _ACCOUNT,
        date_column("accepted_on", f"{_ACCEPTED} 契約日 | 契約開始日 申込日 供給開始日 使用開始日"),
        column(
            "tariff",
            "text",
            words.parse_word,
            "料金プラン 料金メニュー 料金表 約款 プラン "
            "| 料金プラン名 プラン名 契約プラン 料金メニュー名 契約メニュー 適用約款 "
            "料金コード プランコード",
        ),
        optional(column("class", "text", words.parse_class, "種別 契約種別 料金種別")),
        optional(_NAME),
        _ADDRESS,
        optional(id_column("supply_point", "供給地点特定番号 供給地点番号 供給地点")),
    ),
    _main_kind(
        "discounts",
        "account accepted_on",
        _ACCOUNT,
        date_column(
            "accepted_on",
            f"{_ACCEPTED} 契約日 | 割引承諾日 割引申込日 割引開始日 割引適用日 申込日 適用開始日",
        ),
        column(
            "discount",
            "text",
            words.parse_discount,
            "割引 割引種別 割引名 割引制度 | 割引プラン 適用割引 割引区分",
        ),
        lenient(column("group", "text", words.parse_word, "割引グループ | グループ")),
    ),
    _main_kind(
        "cancellations",
        "account notified_on",
        _ACCOUNT,
        date_column(
            "notified_on", "解約申出日 解約通知日 解約受付日 解約届出日 通知日 | 解約申込日"
        ),
    ),
    _main_kind(
        "facts",
        "account fact since",
        _ACCOUNT,
        column("fact", "text", words.parse_word, "項目 項目名 事実 条件 | 適用条件"),
        date_column(
            "since", "発生日 開始日 適用開始日 変更日 | 適用日", term("header", "True since")
        ),
        column("value", "fact", words.parse_fact_value, "値 内容"),
        optional(date_column("learned_on", "判明日 把握日 確認日")),
    ),
)

_READINGS = _main_kind(
    "readings",
    "account date kind meter",
    _ACCOUNT,
    date_column(
        "date",
        "検針日 検針年月日 今回検針日 日付 reading_date | 検針実施日 最終検針日 read_on read_at",
    ),
    optional(
        choice_column(
            "kind",
            words.parse_reading_kind,
            words.READING_KINDS,
            "検針区分 検針種別 区分 種別 種類 reading_kind | 検針区分名 検針種別名",
        )
    ),
    # An estimated row has no reading, but a file without the column is not of this kind.
    replace(
        column(
            "reading",
            "decimal",
            numbers.parse_reading,
            "指針 指示数 今回指針 今回指示数 指針値 "
            "| メーター指針 今回メーター指針 最終指針 current_reading meter_reading",
        ),
        required=False,
    ),
    optional(id_column("meter", "メーター番号 メーター 計器番号 meter_number meter_id meter_no")),
    optional(column("digits", "integer", numbers.parse_digits, "桁数 メーター桁数")),
    checks=(
        date_column("previous_date", "前回検針日 | 前回日 previous_reading_date prev_date"),
        column(
            "previous_reading",
            "decimal",
            numbers.parse_reading,
            "前回指針 | 前回メーター指針 prev_reading last_reading",
        ),
        _USAGE,
    ),
)

_INDICES = _main_kind(
    "indices",
    "series from to",
    column("series", "text", words.parse_series, "系列 指標 原料 品目"),
    column("from", "month", dates.parse_month, "開始月 開始年月 自"),
    column("to", "month", dates.parse_month, "終了月 終了年月 至"),
    column("value", "decimal", numbers.parse_index_value, "値 価格 平均価格 | 原料価格 調整額"),
)

_MONEY = (
    _main_kind(
        "payments",
        "account reference",
        _ACCOUNT,
        optional(_PAYMENT_REFERENCE),
        date_column(
            "paid_on", "入金日 支払日 収納日 | 領収日 集金日 振込日 振替日 引落日 決済日 日付"
        ),
        _amount(
            "入金額 入金金額 支払額 支払金額 金額 | 収納額 領収額 集金額 振込額 振替額 引落額",
            term("header", "Amount paid"),
        ),
        optional(column("method", "text", words.parse_method, "支払方法 入金方法 収納方法")),
        lenient(id_column("pays", f"入金対象 | 充当先 対象請求番号 {_BILL_NUMBER}")),
    ),
    _main_kind(
        "refunds",
        "account reference",
        _ACCOUNT,
        id_column("reference", f"返金番号 {_REFERENCE}", term("header", "Refund reference")),
        date_column("refunded_on", "返金日 還付日"),
        _amount("返金額 還付額 金額", term("header", "Amount refunded")),
    ),
    _main_kind(
        "write_offs",
        "account reference",
        _ACCOUNT,
        id_column("reference", f"償却番号 {_REFERENCE}", term("header", "Write-off reference")),
        date_column("written_off_on", "償却日 貸倒日 | 貸倒償却日"),
        _amount("償却額 貸倒額 金額 | 貸倒償却額", term("header", "Amount written off")),
    ),
    _main_kind(
        "returns",
        "account reference",
        _ACCOUNT,
        _PAYMENT_REFERENCE,
        date_column("returned_on", "入金取消日 返戻日 組戻日"),
    ),
)

_SUCCESSIONS = _main_kind(
    "successions",
    "account succeeded_on",
    _ACCOUNT,
    date_column("succeeded_on", "承継日 名義変更日"),
    replace(_NAME, loose_headers=("新名義", "新氏名", "新顧客名", *_NAME.loose_headers)),
    _ADDRESS,
)

_MANDATES = _main_kind(
    "mandates",
    "account accepted_on",
    _ACCOUNT,
    date_column(
        "accepted_on",
        f"{_ACCEPTED} | 口座振替申込日 振替申込日 口座振替開始日 振替開始日 口座登録日",
    ),
    column("bank_code", "id", bank_numbers.parse_bank_code, "金融機関コード 銀行コード 銀行番号"),
    column(
        "branch_code",
        "id",
        bank_numbers.parse_branch_code,
        "支店コード 支店番号 店番 | 店番号 店舗番号 通帳記号 記号",
    ),
    choice_column(
        "account_type",
        words.parse_account_type,
        words.ACCOUNT_TYPES,
        "預金種目 預金種別 口座種別 科目 | 口座種目 預金種類 預金科目 種目",
    ),
    column("account_number", "id", bank_numbers.parse_account_number, "口座番号 | 通帳番号 番号"),
    text_column(
        "holder",
        "口座名義 口座名義人 預金者名 | 口座名義カナ 口座名義人カナ 預金者名カナ 名義人カナ 名義人",
    ),
    optional(text_column("bank_name", "金融機関名 銀行名")),
    optional(text_column("branch_name", "支店名")),
    optional(
        column(
            "customer_number", "id", bank_numbers.parse_customer_number, "振替顧客番号 収納顧客番号"
        )
    ),
    optional(date_column("ended_on", "終了日 振替終了日")),
    lenient(
        column("in_use", "bool", words.parse_flag, "振替利用中 | 利用中 使用中 振替中 振替実績")
    ),
)

_PERIOD_END = date_column("period_end", "期間終了日 使用期間終了日 | 使用期間至 検針日 今回検針日")
_BILLS = (
    _kind(
        "extensions",
        "account bill",
        _ACCOUNT,
        id_column("bill", f"{_BILL_NUMBER} | 対象請求番号"),
        date_column(
            "extended_to",
            "延長後の支払期限 | 延長後支払期限 延長後期限 延長後の期限 延長期限 新支払期限",
        ),
    ),
    _kind(
        "charges",
        "account reference",
        _ACCOUNT,
        id_column("reference", f"{_REFERENCE} | 売上番号 明細番号"),
        date_column("charged_on", "計上日 | 売上日 発生日 作業日 販売日 請求日 日付"),
        text_column("item", "品目 | 品名 商品名 項目 項目名 費目 名目 内容 摘要"),
        column("amount", "yen", numbers.parse_charge, "金額 | 税込額 売上額 請求額"),
        optional(date_column("until", "継続終了日 | 終了日 適用終了日 最終日")),
        optional(
            choice_column("tax", words.parse_tax, words.TAXES, "税区分 | 課税区分 消費税区分")
        ),
    ),
    _kind(
        "past_bills",
        "account period_end",
        _ACCOUNT,
        _PERIOD_END,
        column(
            "total",
            "yen",
            numbers.parse_billed,
            "請求額 請求金額 | 今回請求額 請求合計 合計額 合計 ガス料金 金額",
        ),
        optional(_USAGE),
        optional(
            column(
                "unpaid",
                "yen",
                numbers.parse_billed,
                "未収額 | 未収金 未収残高 未入金額 未納額 未払額 請求残高 残額",
            )
        ),
        _DUE_ON,
        optional(id_column("number", f"{_BILL_NUMBER} | 旧請求番号 伝票番号")),
    ),
    _kind(
        "opening_balances",
        "account reference",
        _ACCOUNT,
        id_column("reference", f"{_REFERENCE} | 残高番号"),
        date_column("as_of", "基準日 | 残高基準日 移行日 残高日"),
        column(
            "amount",
            "yen",
            numbers.parse_total,
            "移行残高 | 繰越残高 期首残高 開始残高 売掛残高 未収残高 残高 繰越額 金額",
            term("header", "Opening balance"),
        ),
        _DUE_ON,
    ),
)

_CONTACT_DETAILS = (
    column(
        "postcode",
        "id",
        contact_details.parse_postcode,
        "郵便番号 | 送付先郵便番号 請求先郵便番号 〒 zip zip_code postal_code",
    ),
    text_column(
        "mailing_address", "送付先住所 | 送付先 請求書送付先 請求先住所 郵送先 転居先住所 住所"
    ),
    text_column("addressee", "宛名 | 送付先宛名 送付先氏名 送付先名 請求先名"),
    text_column("kana", "フリガナ | ふりがな カナ 氏名カナ カナ氏名 顧客名カナ 顧客カナ"),
    column(
        "phone",
        "id",
        contact_details.parse_phone,
        "電話番号 | 電話 TEL 電話番号1 連絡先電話番号 自宅電話番号 携帯電話番号 携帯番号 携帯電話",
    ),
)
_PEOPLE = (
    replace(
        _kind("contacts", "account since", _ACCOUNT, _SINCE, *map(optional, _CONTACT_DETAILS)),
        one_of=tuple(each.name for each in _CONTACT_DETAILS),
    ),
    _kind(
        "payers",
        "account since",
        _ACCOUNT,
        _SINCE,
        column(
            "payer",
            "text",
            contact_details.parse_payer,
            "振込依頼人名 | 振込依頼人 振込名義 振込人名 振込人名義 振込名義カナ 依頼人名",
        ),
    ),
)

ALL_KINDS = {
    kind.name: kind
    for kind in (
        *_CONTRACTS,
        _READINGS,
        _INDICES,
        *_MONEY,
        _SUCCESSIONS,
        _MANDATES,
        *_BILLS,
        *_PEOPLE,
    )
}
KINDS = {name: kind for name, kind in ALL_KINDS.items() if name in (*ACCOUNT_INPUTS, "indices")}

THEIR_BILLS = {
    "bills": Kind(
        "bills",
        ("account", "period_end"),
        (
            _ACCOUNT,
            date_column("period_end", "期間終了日 使用期間終了日 検針日 今回検針日 | 使用期間至"),
            column("total", "yen", numbers.parse_total, "請求額 請求金額 ガス料金 合計 金額"),
        ),
        telltales=("account", "period_end", "total"),
    )
}


STATEMENTS = {
    STATEMENT: Kind(
        STATEMENT,
        ("booked_on", "number"),
        (
            date_column("booked_on", "勘定日 | 取引日 取扱日 入出金日 日付"),
            replace(
                column(
                    "money_in",
                    "yen",
                    numbers.parse_total,
                    "入金金額 | 預入額 預り額 預かり額 入金 預入 入出金額 取引額 金額",
                ),
                required=False,
            ),
            optional(
                column(
                    "money_out",
                    "yen",
                    numbers.parse_total,
                    "出金金額 | 支払額 引出額 払戻額 出金 引出",
                )
            ),
            optional(
                choice_column(
                    "direction", words.parse_direction, words.DIRECTIONS, "入払区分 | 入出金区分"
                )
            ),
            optional(text_column("payer", "振込依頼人名 | 振込依頼人 依頼人名 振込人名 振込名義")),
            optional(id_column("payer_code", "振込依頼人コード | 依頼人コード")),
            optional(text_column("note", "摘要 | 摘要内容 取引内容 内容 EDI情報")),
            optional(id_column("number", "照会番号 | 番号 取引番号 明細番号")),
            optional(text_column("bank_account", "照会口座")),
            optional(text_column("category", "取引区分")),
            optional(text_column("cancelled", "明細区分 | 取消区分")),
        ),
        one_of=("payer", "note"),
    )
}


def template(kind: str, japanese: bool = False) -> str:
    """The header line of an empty CSV file, with its line ending. Seldom-used columns are out."""
    columns = [each for each in KINDS[kind].columns if each is not _REPLACES and not each.lenient]
    return ",".join(each.headers[0] if japanese else each.name for each in columns) + "\n"
