"""The kinds of input file: their columns, keys and headers."""

from dataclasses import replace

from domain.events.inputs import ACCOUNT_INPUTS
from domain.events.layouts import STATEMENT
from domain.messages import term
from ledger.files import contact_details, dates, numbers, words
from ledger.files.columns import (
    Kind,
    choice_column,
    column,
    date_column,
    id_column,
    lenient,
    optional,
    text_column,
)
from ledger.files.money_kinds import BILLS, MANDATES, MONEY
from ledger.files.shared_columns import (
    ACCEPTED,
    ACCOUNT,
    ADDRESS,
    NAME,
    REPLACES,
    USAGE,
    main_kind,
    minor_kind,
)

_CONTRACTS = (
    main_kind(
        "contracts",
        "account accepted_on",
        ACCOUNT,
        date_column("accepted_on", f"{ACCEPTED} 契約日 | 契約開始日 申込日 供給開始日 使用開始日"),
        column(
            "tariff",
            "text",
            words.parse_word,
            "料金プラン 料金メニュー 料金表 約款 プラン "
            "| 料金プラン名 プラン名 契約プラン 料金メニュー名 契約メニュー 適用約款 "
            "料金コード プランコード",
        ),
        optional(column("class", "text", words.parse_class, "種別 契約種別 料金種別")),
        optional(NAME),
        ADDRESS,
        optional(id_column("supply_point", "供給地点特定番号 供給地点番号 供給地点")),
    ),
    main_kind(
        "discounts",
        "account accepted_on",
        ACCOUNT,
        date_column(
            "accepted_on",
            f"{ACCEPTED} 契約日 | 割引承諾日 割引申込日 割引開始日 割引適用日 申込日 適用開始日",
        ),
        column(
            "discount",
            "text",
            words.parse_discount,
            "割引 割引種別 割引名 割引制度 | 割引プラン 適用割引 割引区分",
        ),
        lenient(column("group", "text", words.parse_word, "割引グループ | グループ")),
    ),
    main_kind(
        "cancellations",
        "account notified_on",
        ACCOUNT,
        date_column(
            "notified_on", "解約申出日 解約通知日 解約受付日 解約届出日 通知日 | 解約申込日"
        ),
    ),
    main_kind(
        "facts",
        "account fact since",
        ACCOUNT,
        column("fact", "text", words.parse_word, "項目 項目名 事実 条件 | 適用条件"),
        date_column(
            "since", "発生日 開始日 適用開始日 変更日 | 適用日", term("header", "True since")
        ),
        column("value", "fact", words.parse_fact_value, "値 内容"),
        optional(date_column("learned_on", "判明日 把握日 確認日")),
    ),
)

_READINGS = main_kind(
    "readings",
    "account date kind meter",
    ACCOUNT,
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
        USAGE,
    ),
)

_INDICES = main_kind(
    "indices",
    "series from to",
    column("series", "text", words.parse_series, "系列 指標 原料 品目"),
    column("from", "month", dates.parse_month, "開始月 開始年月 自"),
    column("to", "month", dates.parse_month, "終了月 終了年月 至"),
    column("value", "decimal", numbers.parse_index_value, "値 価格 平均価格 | 原料価格 調整額"),
)

_SUCCESSIONS = main_kind(
    "successions",
    "account succeeded_on",
    ACCOUNT,
    date_column("succeeded_on", "承継日 名義変更日"),
    replace(NAME, loose_headers=("新名義", "新氏名", "新顧客名", *NAME.loose_headers)),
    ADDRESS,
)

_SINCE = date_column("since", "適用開始日 開始日 変更日 | 適用日 発生日 届出日 登録日")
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
        minor_kind("contacts", "account since", ACCOUNT, _SINCE, *map(optional, _CONTACT_DETAILS)),
        one_of=tuple(each.name for each in _CONTACT_DETAILS),
    ),
    minor_kind(
        "payers",
        "account since",
        ACCOUNT,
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
        *MONEY,
        _SUCCESSIONS,
        MANDATES,
        *BILLS,
        *_PEOPLE,
    )
}
KINDS = {name: kind for name, kind in ALL_KINDS.items() if name in (*ACCOUNT_INPUTS, "indices")}

THEIR_BILLS = {
    "bills": Kind(
        "bills",
        ("account", "period_end"),
        (
            ACCOUNT,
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
    columns = [each for each in KINDS[kind].columns if each is not REPLACES and not each.lenient]
    return ",".join(each.headers[0] if japanese else each.name for each in columns) + "\n"
