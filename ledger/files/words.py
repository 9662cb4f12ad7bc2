"""Cells that hold one of a few words, in English or Japanese."""

import re
from difflib import get_close_matches
from functools import lru_cache

from domain.errors import choose_from
from domain.messages import Message, Name, joined, phrase, sentences
from ledger.files.numbers import parse_decimal
from ledger.files.text import fold


def _meanings(**spellings: str) -> dict[str, str]:
    return {other: word for word, others in spellings.items() for other in (word, *others.split())}


READING_KINDS = _meanings(
    opening="開栓 開栓検針 使用開始",
    regular="定例 定例検針 定期 定期検針 通常 通常検針",
    closing="閉栓 閉栓検針 使用終了",
    estimated="推定 推定検針 認定 認定検針",
    removed="取外 取外し 取り外し 取りはずし 撤去",
    installed="取付 取付け 取り付け 設置",
)
ACCOUNT_TYPES = _meanings(
    ordinary="1 普通 普通預金 普",
    current="2 当座 当座預金 当",
    tax_reserve="3 納税準備 納税準備預金",
    other="9 その他",
)
METHODS = _meanings(
    debit="口座振替 口座振替え 口振 振替 引落 引落し 引き落とし 口座引落 口座引落し 口座引き落とし",
    debit_delayed="振替遅延 口座振替遅延 遅延振替 遅延口座振替 当社都合振替遅延 口座振替(遅延)",
    transfer="振込 振込み 振り込み 銀行振込",
    cash="現金",
    card="カード クレジット クレジットカード",
    convenience_store="コンビニ コンビニ払い",
)
SERIES = _meanings(
    lng="液化天然ガス lng価格 lng平均価格",
    lpg="液化石油ガス lpガス lpg価格 lpg平均価格",
    propane="プロパン プロパンガス プロパン価格 プロパン平均価格",
    cp="cp価格 サウジcp",
    mb="mb価格 モントベルビュー",
    tts="為替 為替レート",
    mb_cost="mb調達経費 mb経費 mbコスト",
    expenses="諸経費 経費",
    subsidy="補助金 補助 補助単価 支援単価",
)
DIRECTIONS = _meanings(**{"in": "1 入 入金 預入 credit", "out": "2 出 出金 支払 払出 debit"})
TAXES = _meanings(
    standard="課税 課税対象 標準 標準税率 課税10% 10% 内税 税込 taxable",
    exempt="非課税",
    outside="不課税 対象外 課税対象外",
)
_NO_DISCOUNT = _meanings(none="no なし 無し 無 ナシ 割引なし 割引無し 適用なし 解除")
_YES_NO = _meanings(
    yes="y true あり 有り 有 アリ ある はい 該当 ○ 〇 ◯",
    no="n false なし 無し 無 ナシ ない いいえ 非該当 × ✕",
)
_FLAGS = _YES_NO | _meanings(yes="1 済 継続 利用中 使用中", no="0 未 新規")
_KANJI_DIGITS = str.maketrans("一二三四五六七八九", "123456789")
_CLASS = re.compile(r"第? ?0*([1-9一二三四五六七八九])(?:\.0)? ?種?")


@lru_cache(maxsize=1024)
def parse_word(text: str) -> str:
    """The name of a tariff, discount or fact, whose meaning only the tariffs know."""
    return fold(text).lower()


@lru_cache(maxsize=256)
def parse_reading_kind(text: str) -> str:
    """The kind of a reading."""
    return _choose(text, READING_KINDS, phrase("a kind of reading"))


def parse_account_type(text: str) -> str:
    """The type of a bank account."""
    return _choose(text, ACCOUNT_TYPES, phrase("a type of bank account"))


def parse_tax(text: str) -> str:
    """How consumption tax applies to a charge."""
    return _choose(text, TAXES, phrase("a kind of tax"))


def parse_direction(text: str) -> str:
    """Whether a line of a bank's statement is money in or out."""
    return _choose(text, DIRECTIONS, phrase("in or out"))


def parse_flag(text: str) -> bool:
    """Yes or no."""
    return _choose(text, _FLAGS, phrase("a yes or a no")) == "yes"


def parse_series(text: str) -> str:
    """The series of an index. One that has no usual name is kept as written."""
    word = parse_word(text)
    return SERIES.get(word, word)


def parse_discount(text: str) -> str:
    """A discount's name, or `none`."""
    word = parse_word(text)
    return _NO_DISCOUNT.get(word, word)


@lru_cache(maxsize=256)
def parse_method(text: str) -> str:
    """How a payment was made. An unknown word is kept."""
    word = parse_word(text)
    if method := METHODS.get(re.sub("[ -]", "_", word)):
        return method
    # This is the one method that changes a bill, so a slip in it must not pass as free text.
    if re.search("delay|遅延|遅れ", word) or get_close_matches(word, ["debit_delayed"], 1, 0.75):
        raise ValueError(
            Message(
                "near_debit_delayed",
                "This is close to debit_delayed (振替遅延), which waives late charges. Write "
                "exactly that, or a clearly different word.",
            )
        )
    if re.fullmatch(r"\d{3}(\.\d+)?", word):
        raise ValueError(
            Message(
                "split_amount",
                "This looks like the end of an amount that was split at its comma. Remove the "
                "comma, or write the method as a word.",
            )
        )
    return word


@lru_cache(maxsize=256)
def parse_class(text: str) -> str:
    """A contract class: 第一種, 第1種 and 1種 are all "1"."""
    text = fold(text)
    found = _CLASS.fullmatch(text)
    return found[1].translate(_KANJI_DIGITS) if found else text


@lru_cache(maxsize=4096)
def parse_fact_value(text: str) -> str:
    """`yes`, `no`, a number, numbers joined by `+`, or a lower-case word."""
    word = parse_word(text)
    if word in _YES_NO:
        return _YES_NO[word]
    if re.fullmatch(r"[^\W\d][\w ・()-]*|\d+[^\W\d_a-z]\w*", word):
        return word
    parts = re.split("[+＋]", text)
    # 1,200 is one number, but 112,140 may well be two appliances.
    if not any(re.search(r",(?!\d{3})|\d\d,|,.*,|\d \d", fold(part)) for part in parts if part):
        try:
            return "+".join(f"{parse_decimal(part):f}" for part in parts)
        except ValueError as error:
            if re.fullmatch(r"-?[\d.]+", word):
                raise error from None
    raise ValueError(
        Message(
            "not_a_fact_value",
            "This is not a fact's value. Write yes, no, a word, a number without unit or commas, "
            "or numbers joined by +, as in 56+71.",
        )
    )


def _choose(text: str, meanings: dict[str, str], what: Message) -> str:
    word = re.sub("[ -]", "_", parse_word(text))
    if word in meanings:
        return meanings[word]
    near = get_close_matches(word, meanings, 1, 0.7)
    choices = joined(Name("value", each) for each in dict.fromkeys(meanings.values()))
    raise ValueError(
        sentences(
            Message("not_a_choice", "This is not {what}.", what=what),
            choose_from(near[0], near, "value") if near else None,
            phrase("Write one of: {choices}.", choices=choices),
        )
    )
