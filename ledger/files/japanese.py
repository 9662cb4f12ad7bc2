"""What real Japanese looks like in Shift_JIS and EUC-JP, as against the one read as the other."""

import codecs
import re

EUC_EXTRAS = "gasledger-euc-jp"
"""The codec error handler that reads Windows' additions to EUC-JP, such as ①, ㈱ and 髙."""

_WINDOWS_ROWS = (13, 89, 90, 91, 92)
# Half-width punctuation is how EUC-JP's kana begin, and a voicing mark fits only some letters.
_MISSPELT = re.compile("[｡｢｣､\x80\uf8f0-\uf8f3]|(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ")
_AFTER_HALF_WIDTH = re.compile("(?<=[ｦ-ﾟ])[\u4e00-\ufaff]|[\u4e00-\ufaff](?=[ｦ-ﾟ])")


def garbled_share(text: str) -> float:
    """How much of the Japanese in a Shift_JIS reading no one would have typed."""
    rare = sum(kanji.encode("cp932")[0] >= 0xE0 for kanji in _AFTER_HALF_WIDTH.findall(text))
    japanese = sum(not letter.isascii() for letter in text)
    return (rare + len(_MISSPELT.findall(text))) / max(japanese, 1)


def could_be_western(text: str) -> bool:
    """Whether a Shift_JIS reading has only lone rare letters, as accented Latin text gives."""
    if re.search("[^\0-\x7f]{2}", text):
        return False
    return all(letter.isascii() or letter.encode("cp932")[0] > 0x98 for letter in text)


def _read_windows_extra(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    pair = error.object[error.start : error.start + 2]
    if len(pair) < 2 or pair[0] - 0xA0 not in _WINDOWS_ROWS or not 0xA1 <= pair[1] <= 0xFE:
        raise error
    # Both encodings number the same grid, and Python knows these rows only for Shift_JIS.
    lead, trail = divmod((pair[0] - 0xA1) * 94 + pair[1] - 0xA1, 188)
    shifted = bytes([lead + (0x81 if lead < 31 else 0xC1), trail + (0x40 if trail < 63 else 0x41)])
    try:
        return shifted.decode("cp932"), error.start + 2
    except UnicodeDecodeError:
        raise error from None


codecs.register_error(EUC_EXTRAS, _read_windows_extra)
