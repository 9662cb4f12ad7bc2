"""The many ways of writing one header, and the notes that stand beside or below headers."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache

from ledger.files import limits
from ledger.files.columns import Kind
from ledger.files.kinds import ALL_KINDS, STATEMENTS

# Only notes that change nothing are dropped: 指針(前回) and 金額(千円) are other columns.
_NOISE = re.compile(r"\((m3|円|円/t|円/トン|yen|税込|必須|任意)\)|[\s_\-.・*※#\"\ufeff\u200b]")
_BRACKETS = str.maketrans("[【〔<]】〕>", "(((())))")
_HARMLESS_NOTE = re.compile(
    r"(単位:?)?(m\^?3|立方メートル|立米|円(/t|/トン|/m3)?|yen|jpy|税込み?|必須|任意|西暦|和暦|年/?月(/?日)?"
    r"|yyyy/?mm(/?dd)?|[半全]角|英?数字|数値|整数|文字列?|日付|\d{0,2}桁|\d{1,3}文字|以内|号|件|[,、])*"
)
_SCALING_NOTE = re.compile(
    r"(単位:?)?([十百千万]+(円|m3)|円/kg|円?税[抜別]き?|l|リットル|kg|mj|kwh)"
)
# A group's name that makes the header below it another column: 前回 over 指針.
_OTHER_OCCASION = re.compile(
    "前|昨|次回|予定|旧|取外|取付|開栓|閉栓|累計|送付先|請求先|prev|last|next"
)
_SYNONYMS = [
    (re.compile(pattern), word)
    for pattern, word in {
        "^[おご御]": "",
        "客さま|得意先|需要家|使用者|契約者": "顧客",
        "^(当月|今月)": "今回",
        "^(前月|先月)": "前回",
        "指示数|指示値|指針値|指針数|検針値": "指針",
        "(年月日|日時|日付)$": "日",
        "金*額$": "額",
        "(?<=[^a-z])(no|id|ナンバー)$": "番号",
        "(?<=[^a-z])cd$": "コード",
        # 入金コード is no 入金番号, so only these codes are numbers.
        "(顧客|消費者|金融機関|銀行|支店|店舗|メータ)コード$": r"\1番号",
        "(フリガナ|ふりがな|かな)$": "カナ",
    }.items()
]


def plain(header: str) -> str:
    """A header without its case, width, spaces and usual notes."""
    header = unicodedata.normalize("NFKC", header[: limits.CELL_CHARACTERS]).lower()
    return _NOISE.sub("", header).replace("客様", "客さま").replace("メーター", "メータ")


@lru_cache(maxsize=4096)
def loose(header: str) -> str:
    """A header with one word for each set of synonyms, and its two halves in the usual order.

    指針(前回), 前月指示数 and the two-row header 指針/前回 all give 前回指針.
    """
    readings = [_with_synonyms(each) for each in _readings(plain(header).translate(_BRACKETS))]
    return next((each for each in readings if each in _known()), readings[0])


def _readings(text: str) -> Iterator[str]:
    text = re.sub(r"\(([^()]*)\)", lambda note: "" if is_harmless_note(note[1]) else note[0], text)
    text = text[1:-1] if re.fullmatch(r"\([^()]*\)", text) else text
    upper, slash, lower = text.partition("/")
    if not slash and (found := re.fullmatch(r"(.+)\((.+)\)", text)):
        upper, lower = found.groups()
    yield upper + lower
    yield lower + upper
    yield re.sub("^(今回|当月|今月)|(m3|円)$", "", upper + lower)
    if lower and (is_harmless_note(lower) or lower in ("今回", "当月", "今月", "漢字")):
        yield upper
    if slash and not _OTHER_OCCASION.search(_with_synonyms(upper)):
        yield lower


def _with_synonyms(text: str) -> str:
    for pattern, word in _SYNONYMS:
        text = pattern.sub(word, text)
    return text


def is_harmless_note(text: str) -> bool:
    """Whether this only says what is taken for granted, such as m³, 円 or 必須."""
    return bool(_HARMLESS_NOTE.fullmatch(_bare(text)))


def is_scaling_note(text: str) -> bool:
    """Whether this is a unit that gives the figures another meaning, such as 千円."""
    return bool(_SCALING_NOTE.fullmatch(_bare(text)))


def _bare(note: str) -> str:
    note = unicodedata.normalize("NFKC", note[:40]).lower().translate(_BRACKETS)
    return re.sub(r"[\s()\-.・*※]", "", note)


@cache
def certain_spellings(kind: Kind) -> dict[str, str]:
    """The column that each plain header certainly means."""
    return {
        plain(spelling): column.name
        for column in kind.all_columns
        for spelling in (column.name, *column.headers)
    }


@cache
def loose_spellings(kind: Kind) -> dict[str, tuple[str, int]]:
    """The column that each loose header may mean, and its rank. 1 is the likeliest."""
    found: dict[str, tuple[str, int]] = {}
    for column in kind.all_columns:
        certain = [(1, each) for each in (column.name, *column.headers)]
        for rank, spelling in (*certain, *enumerate(column.loose_headers, 2)):
            found.setdefault(_with_synonyms(plain(spelling)), (column.name, rank))
    return found


@cache
def _known() -> frozenset[str]:
    kinds = (ALL_KINDS | STATEMENTS).values()
    return frozenset(spelling for kind in kinds for spelling in loose_spellings(kind))


def is_known(header: str) -> bool:
    """Whether some kind of file has a column with this header."""
    return not header.isdigit() and loose(header[: limits.CELL_CHARACTERS]) in _known()
