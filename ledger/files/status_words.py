"""The words by which an export says that a row is not the ordinary thing that it looks like."""

import re
import unicodedata
from typing import NamedTuple

from domain.messages import Message, phrase


class Sign(NamedTuple):
    """One thing that a row may be said to be."""

    meaning: Message
    kinds: str
    """The kinds of file in which it matters, as a pattern."""
    words: str
    """The values that say so, as a pattern."""
    headers: str = ""
    """The headers under which any yes says so, as a pattern."""
    refuses: bool = True
    """Whether such a row would be recorded wrongly for certain."""
    reading_kinds: tuple[str, ...] = ()
    """The kinds of reading that agree with it."""


_CANCELLED = phrase("cancelled")
_CANCELLED_WORDS = (
    "取り?消し?|削除|無効|キャンセル|赤伝"
    "|cancell?ed|cancellation|void(ed)?|deleted|reversed|reversal"
)
_CANCELLED_HEADERS = "取り?消し?|削除|無効|キャンセル|赤伝|cancel(l?ed)?|void(ed)?|deleted?"
_ENDED = phrase("ended or stopped")
_ESTIMATE = phrase("an estimate")
FAILURE = Sign(
    phrase("a failure"),
    "payments|refunds",
    "(資金|残高|残)不足|不能|(取引|口座|依頼書)(なし|無し?)|(預金者|委託者)都合|停止|不渡り?|組戻し?|返戻"
    "|未入金|未収納?|未納|未済|未払い?|未振替|未着|失敗|エラー|不可|否認|不成立|予定|請求中|依頼中|ng|nsf"
    "|fail(ed|ure)?|bounced|declined|rejected|returned|insufficient( funds)?|unpaid|pending|error",
    "不能|不渡り?|組戻し?|返戻|エラー|失敗|failed|failure|error|returned|bounced",
)
SIGNS = (
    Sign(_CANCELLED, "(?!returns|cancellations|bills).*", _CANCELLED_WORDS, _CANCELLED_HEADERS),
    Sign(_CANCELLED, "bills", _CANCELLED_WORDS, _CANCELLED_HEADERS, refuses=False),
    # Of 赤黒, a red slip takes back a black one.
    Sign(_CANCELLED, "payments|refunds|charges", "赤"),
    FAILURE,
    Sign(
        phrase("a refund or a write-off"),
        "payments",
        "返金|還付|払い?戻し?|出金|貸倒れ?|貸倒償却|償却|refund(ed)?|write.?off|written.?off",
    ),
    Sign(
        phrase("a closing reading"),
        "readings",
        "閉栓|解約|退去|転出|廃止|使用終了|closing|closed|move.?out|final",
        "閉栓|解約|退去|転出|closing|closed|final",
        reading_kinds=("closing", "removed", "installed"),
    ),
    Sign(
        _ESTIMATE,
        "readings",
        "推定|認定|[見み]なし|未検針?|検針不[能可]|estimated?",
        "推定|認定|未検針|検針不能|estimated?",
        reading_kinds=("estimated",),
    ),
    Sign(_ESTIMATE, "readings", "不在|absent", "不在", False, ("estimated",)),
    Sign(
        phrase("an opening reading"),
        "readings",
        "開栓|入居|転入|opening|move.?in",
        "",
        False,
        ("opening",),
    ),
    Sign(
        phrase("a change of meter"),
        "readings",
        "交換|取り?替え?|取り?外し?|取り?付け?|撤去|exchanged?|replaced",
        "交換|取り?替え?|取り?外し?",
        False,
        ("removed", "installed"),
    ),
    Sign(phrase("faulty"), "readings", "誤検針|故障|エラー|異常|error", "エラー|異常", False),
    Sign(_ENDED, "mandates", "解約|停止|廃止|不備|却下|stopped|rejected", "解約|停止|廃止"),
    Sign(
        _ENDED,
        "contracts|discounts|charges",
        "解約|閉栓|廃止|停止|休止|退去|転出|終了|closed|terminated|inactive",
        "解約|閉栓|廃止|停止|休止|退去|転出|終了",
        False,
    ),
)

BEFORE = (
    "(口座振替|振替|引き?落と?し?|入金|収納|決済|支払い?|検針|売上|伝票|請求|契約|メーター?|is)?"
)
AFTER = "(済み?|分|検針|値|処理|のため|による)?"
CLAUSE_END = re.compile(r"[\s()、,・/:]+|のため|による|により")
FLAG_ENDING = (
    "(フラグ|flg|flag|f|区分|有無|サイン|(?P<detail>日|理由|事由|date|on|at|reason))?(コード|code)?"
)
RESULT_HEADER = re.compile("結果|成否|可否|result|outcome")
STATE_HEADER = re.compile("状態|状況|ステータス|開閉|status|state")
CLASS_HEADER = re.compile("区分|種別|フラグ|flg|異動|事由|type|flag")
# A name may hold any word: 認定こども園 is no estimate.
NAME_HEADER = re.compile(
    "(?<!区分)(?<!種別)(?<!結果)(?<!状態)名称?$|住所|場所|名義|カナ|方書|name|address"
)
YES = re.compile(r"0*1|[○〇◯●*レ✓]|有り?|あり|済み?|はい|y|yes|true|on")
NO = re.compile(r"[0/\-]*|9999.*|[×✕]|無し?|なし|未|いいえ|n|no|false|off|none|null")
NORMAL = re.compile(
    "0+|[○〇◯]|ok|正常(終了)?|通常(入金|検針)?|一般|完了|成功|有効|確定|継続|新規|黒伝?|入金|完納|可|実検針?|実測|実績"
    "|(定例|定期)(検針)?|(振替|引き?落と?し?|入金|収納|消込|検針|確定|登録|決済|支払い?|処理|請求)?(済み?|完了|成功)"
    "|(供給|使用|契約|開栓|利用)中|(異常|エラー)?(なし|無し?)|normal|regular|paid|success(ful)?|succeeded"
    "|completed?|cleared|settled|active|actual|valid|done|none"
)
_CODE = re.compile(r"^\(?\d{1,2}[ :.)=_\-]*(?=\D)|\(\d{1,2}\)$")


def status_text(cell: str) -> str:
    """A status as it is compared: folded, and without a code such as the 1 of 1:資金不足."""
    text = unicodedata.normalize("NFKC", cell[:500]).lower().strip()
    return (text if text[-1:].isdigit() else _CODE.sub("", text)).strip(" *※()[]【】") or text
