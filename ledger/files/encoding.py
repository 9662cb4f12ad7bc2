"""Finding a text file's encoding. A file whose bytes leave it in doubt is refused."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from domain.messages import Message, sentences
from ledger.files import limits
from ledger.files.disk import check_file, refusal, refusing_os_errors
from ledger.files.japanese import EUC_EXTRAS, could_be_western, garbled_share
from ledger.files.row import shown

# The UTF-32 mark starts with the UTF-16 one, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Whoever says Shift_JIS means what Windows writes, which has 髙, ㈱ and ① as well.
_SYNONYMS = {
    "shift_jis": "cp932",
    "windows-31j": "cp932",
    "cp51932": "euc_jp",
    "utf-16": "utf-16-le",
}
_LABELS = {"cp932": "Shift_JIS", "euc_jp": "EUC-JP", "utf-8-sig": "UTF-8"}
# A whole word of Japanese in UTF-8. Shift_JIS and EUC-JP all but never form one by chance.
_UTF8_WORD = re.compile(
    rb'(?<![^\s,;"])(?=[\xa1-\xef]*[\x80-\xa0])(?:[\xe3-\xe9\xef][\x80-\xbf]{2}){2,}(?![^\s,;"])'
)
_SAMPLE_CHARACTERS = 20_000
_REMEDY = Message("name_the_encoding", "Save it as UTF-8, or name its encoding with --encoding.")


def read_text(path: Path, encoding: str | None = None) -> str:
    """A small text file, such as a tariff, with plain line endings. Raises Refused."""
    with refusing_os_errors(path):
        check_file(path, limits.TARIFF_BYTES)
        with open_text(path, encoding, newline=None) as file:
            return file.read().lstrip("\ufeff").rstrip("\x1a")


def open_text(path: Path, encoding: str | None, newline: str | None) -> TextIO:
    """Open a file once the whole of it is known to decode."""
    codec = _detect(path, encoding and codec_named(path, encoding))
    return path.open(encoding=codec, errors=_errors(codec), newline=newline)


def codec_named(path: Path, encoding: str) -> str:
    """Python's name for an encoding that the user gave. Raises Refused if there is none."""
    try:
        name = codecs.lookup(_SYNONYMS.get(encoding.lower(), encoding)).name
        "a".encode(name)
    except (LookupError, ValueError):
        message = Message(
            "no_such_encoding",
            '"{name}" is not an encoding. Use utf-8, shift_jis, euc-jp or utf-16.',
            name=shown(encoding),
        )
        raise refusal(path, message) from None
    return _SYNONYMS.get(name, name)


def _errors(codec: str) -> str:
    return EUC_EXTRAS if codec == "euc_jp" else "strict"


def _detect(path: Path, named: str | None) -> str:
    with path.open("rb") as file:
        head = file.read(4096)
    # One option serves all the files of an import, so what a file says of itself comes first.
    codec = next((codec for mark, codec in _MARKS.items() if head.startswith(mark)), None)
    codec = codec or _unmarked_utf16(head)
    if not codec and b"\0" in head and not named:
        raise refusal(
            path,
            Message("not_text", "This is not a text file. Save it as CSV or as an Excel workbook."),
        )
    if not codec and named:
        is_utf8 = _has_utf8_word(path) and _bad_line(path, "utf-8") is None
        codec = "utf-8" if is_utf8 else named
    if not codec and b"\x1b$B" in head:
        codec = "iso2022_jp_ext"
    if not codec:
        line = _bad_line(path, "utf-8")
        return "utf-8" if line is None else _legacy(path, line)
    if line := _bad_line(path, codec):
        label = _LABELS.get(codec, codec.upper())
        message = Message(
            "wrong_encoding",
            "This line is not valid {name}. Check the encoding, or save the file again.",
            name=label,
        )
        raise refusal(path, message, line)
    return codec


def _unmarked_utf16(head: bytes) -> str | None:
    """Which UTF-16 a file without a byte-order mark is in, if it is in any."""
    # Digits, commas and line ends all have their zero byte on the same side.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 20, 2 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _legacy(path: Path, utf8_line: int) -> str:
    """Choose between Shift_JIS and EUC-JP for a file that is not UTF-8."""
    if _has_utf8_word(path):
        message = Message(
            "mixed_encodings",
            "The file is partly UTF-8, but this line is not. Save all of it in one encoding.",
        )
        raise refusal(path, message, utf8_line)
    sjis_line, euc_line = _bad_line(path, "cp932"), _bad_line(path, "euc_jp")
    if sjis_line and euc_line:
        message = sentences(
            Message(
                "unknown_encoding",
                "The file is not UTF-8, Shift_JIS, EUC-JP or UTF-16 at this line.",
            ),
            _REMEDY,
        )
        raise refusal(path, message, max(utf8_line, sjis_line, euc_line))
    if sjis_line:
        return "euc_jp"
    sample = _sample(path, "cp932")
    if euc_line:
        if could_be_western(sample) or garbled_share(sample) > 0.25:
            message = sentences(
                Message(
                    "doubtful_encoding",
                    'The encoding is in doubt: Shift_JIS gives "{word}".',
                    word=_word(sample),
                ),
                _REMEDY,
            )
            raise refusal(path, message, utf8_line)
        return "cp932"
    # EUC-JP often passes for the half-width katakana of Shift_JIS, but seldom spells them well.
    if garbled_share(sample) > 0.05:
        return "euc_jp"
    message = Message(
        "ambiguous_encoding",
        'The encoding is ambiguous: Shift_JIS gives "{shift_jis}" and EUC-JP gives "{euc}". Say '
        "which with --encoding shift_jis or --encoding euc-jp.",
        shift_jis=_word(sample),
        euc=_word(_sample(path, "euc_jp")),
    )
    raise refusal(path, message, utf8_line)


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while block := file.read(limits.LINE_BYTES):
            if len(block) == limits.LINE_BYTES and b"\n" not in block and b"\r" not in block:
                raise refusal(
                    path,
                    Message(
                        "line_too_long",
                        "A line is longer than the limit of {limit} KB. Check the file.",
                        limit=limits.LINE_BYTES // 1024,
                    ),
                )
            yield block


def _has_utf8_word(path: Path) -> bool:
    return any(not block.isascii() and _UTF8_WORD.search(block) for block in _blocks(path))


def _bad_line(path: Path, codec: str) -> int | None:
    """The first line that does not decode, if there is one."""
    decoder = codecs.getincrementaldecoder(codec)(_errors(codec))
    line = 1
    try:
        for block in _blocks(path):
            text = decoder.decode(block)
            line += text.count("\n") or text.count("\r")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        before = error.object[: error.start]
        return line + (before.count(b"\n") or before.count(b"\r"))
    except UnicodeError:
        return line
    return None


def _sample(path: Path, codec: str) -> str:
    """The file's first lines that are not plain ASCII."""
    sample = ""
    with path.open(encoding=codec, errors=_errors(codec)) as file:
        for line in file:
            if not line.isascii():
                sample += line
                if len(sample) > _SAMPLE_CHARACTERS:
                    break
    return sample


def _word(sample: str) -> str:
    return shown(next((word for word in re.split("[,;\t\n]", sample) if not word.isascii()), ""))
