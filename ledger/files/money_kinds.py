"""The kinds of input file that are about money, bills and bank accounts."""

from domain.messages import Message, term
from ledger.files import bank_numbers, numbers, words
from ledger.files.columns import (
    Column,
    choice_column,
    column,
    date_column,
    id_column,
    lenient,
    optional,
    text_column,
)
from ledger.files.shared_columns import (
    ACCEPTED,
    ACCOUNT,
    USAGE,
    main_kind,
    minor_kind,
)

_REFERENCE = "整理番号 参照番号 伝票番号 取引番号"
_BILL_NUMBER = "請求番号 請求書番号"
_DUE_ON = optional(date_column("due_on", "支払期限 | 支払期日 支払期限日 納期限 入金期限"))
_PAYMENT_REFERENCE = id_column(
    "reference",
    f"入金番号 {_REFERENCE} | 入金伝票番号 収納番号 領収書番号 領収番号",
    term("header", "Payment reference"),
)


def _amount(headers: str, title: Message) -> Column:
    return column("amount", "yen", numbers.parse_amount, headers, title)


MONEY = (
    main_kind(
        "payments",
        "account reference",
        ACCOUNT,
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
    main_kind(
        "refunds",
        "account reference",
        ACCOUNT,
        id_column("reference", f"返金番号 {_REFERENCE}", term("header", "Refund reference")),
        date_column("refunded_on", "返金日 還付日"),
        _amount("返金額 還付額 金額", term("header", "Amount refunded")),
    ),
    main_kind(
        "write_offs",
        "account reference",
        ACCOUNT,
        id_column("reference", f"償却番号 {_REFERENCE}", term("header", "Write-off reference")),
        date_column("written_off_on", "償却日 貸倒日 | 貸倒償却日"),
        _amount("償却額 貸倒額 金額 | 貸倒償却額", term("header", "Amount written off")),
    ),
    main_kind(
        "returns",
        "account reference",
        ACCOUNT,
        _PAYMENT_REFERENCE,
        date_column("returned_on", "入金取消日 返戻日 組戻日"),
    ),
)

MANDATES = main_kind(
    "mandates",
    "account accepted_on",
    ACCOUNT,
    date_column(
        "accepted_on",
        f"{ACCEPTED} | 口座振替申込日 振替申込日 口座振替開始日 振替開始日 口座登録日",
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
BILLS = (
    minor_kind(
        "extensions",
        "account bill",
        ACCOUNT,
        id_column("bill", f"{_BILL_NUMBER} | 対象請求番号"),
        date_column(
            "extended_to",
            "延長後の支払期限 | 延長後支払期限 延長後期限 延長後の期限 延長期限 新支払期限",
        ),
    ),
    minor_kind(
        "charges",
        "account reference",
        ACCOUNT,
        id_column("reference", f"{_REFERENCE} | 売上番号 明細番号"),
        date_column("charged_on", "計上日 | 売上日 発生日 作業日 販売日 請求日 日付"),
        text_column("item", "品目 | 品名 商品名 項目 項目名 費目 名目 内容 摘要"),
        column("amount", "yen", numbers.parse_charge, "金額 | 税込額 売上額 請求額"),
        optional(date_column("until", "継続終了日 | 終了日 適用終了日 最終日")),
        optional(
            choice_column("tax", words.parse_tax, words.TAXES, "税区分 | 課税区分 消費税区分")
        ),
    ),
    minor_kind(
        "past_bills",
        "account period_end",
        ACCOUNT,
        _PERIOD_END,
        column(
            "total",
            "yen",
            numbers.parse_billed,
            "請求額 請求金額 | 今回請求額 請求合計 合計額 合計 ガス料金 金額",
        ),
        optional(USAGE),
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
    minor_kind(
        "opening_balances",
        "account reference",
        ACCOUNT,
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
