"""Comparing the names under which people transfer money (振込名義)."""

import re
from unicodedata import normalize

_TO_KATAKANA = {point: point + 0x60 for point in range(ord("ぁ"), ord("ゖ") + 1)}
# Banks have no small kana, and spell some sounds in one way only.
_AS_BANKS_SPELL = str.maketrans("ァィゥェォッャュョヮヵヶヲヰヱ", "アイウエオツヤユヨワカケオイエ")
# What a statement puts before the name. フリコミ could also begin a name.
_TRANSFER_WORD = re.compile(r"^\s*(?:振込(?:入金)?(?:\d(?=\s))?|フリコミ(?=\s))")
_NOT_OF_A_NAME = re.compile(r"[\W_ー]")


def plain_name(name: str) -> str:
    """A payer's name in one width and case, and in katakana, without a leading 振込."""
    text = normalize("NFKC", name.replace("゛", "\u3099").replace("゜", "\u309a")).upper()
    return _TRANSFER_WORD.sub("", text.translate(_TO_KATAKANA))


def payer_key(name: str) -> str:
    """A name without what banks and people vary: width, case, small kana, spaces and symbols."""
    return _NOT_OF_A_NAME.sub("", plain_name(name).translate(_AS_BANKS_SPELL))
