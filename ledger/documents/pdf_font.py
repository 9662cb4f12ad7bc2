"""The PDF objects that embed the font, and that let other programs read the text back."""

from collections.abc import Iterable
from hashlib import sha256

from ledger.documents import font
from ledger.documents.pdf_objects import ObjectWriter

_NAME = "NotoSansCJKjp-Regular"
# From the font's own tables. Flag 4 says that it has more than the Latin characters.
_METRICS = (
    "/Flags 4/FontBBox[-1002 -1048 2928 1808]/ItalicAngle 0"
    "/Ascent 1160/Descent -288/CapHeight 733/StemV 85"
)
_USUAL_WIDTH = 1000
_MOST_IN_A_BLOCK = 100  # a limit of the CMap format
_TO_UNICODE = """/CIDInit /ProcSet findresource begin
12 dict begin
begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def
/CMapType 2 def
1 begincodespacerange
<0000> <FFFF>
endcodespacerange
{blocks}endcmap
CMapName currentdict /CMap defineresource pop
end
end
"""


def embed_font(objects: ObjectWriter, characters: Iterable[str]) -> int:
    """Writes a subset of the font for these characters, and returns its object's number."""
    # Some characters share a glyph, as 金 does with the radical ⾦. It is read back as only one.
    read_as = {font.glyph_of(each): each for each in sorted(characters, key=_rarity, reverse=True)}
    glyphs = sorted(read_as)
    program = font.subset(glyphs)
    name = f"{_tag(program)}+{_NAME}"
    file = objects.add_stream(program, "/Subtype/CIDFontType0C")
    descriptor = objects.add(
        f"<</Type/FontDescriptor/FontName/{name}{_METRICS}/FontFile3 {file} 0 R>>"
    )
    widths = "\n".join(
        f"{glyph}[{width}]" for glyph in glyphs if (width := font.advance_of(glyph)) != _USUAL_WIDTH
    )
    descendant = objects.add(
        f"<</Type/Font/Subtype/CIDFontType0/BaseFont/{name}/FontDescriptor {descriptor} 0 R"
        "/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>"
        f"/DW {_USUAL_WIDTH}/W[{widths}]>>"
    )
    to_unicode = objects.add_stream(_to_unicode(read_as))
    return objects.add(
        f"<</Type/Font/Subtype/Type0/BaseFont/{name}/Encoding/Identity-H"
        f"/DescendantFonts[{descendant} 0 R]/ToUnicode {to_unicode} 0 R>>"
    )


def _rarity(character: str) -> tuple[bool, str]:
    """Sorts the characters of everyday Japanese, those that Windows-31J has, before the others."""
    return not character.encode("cp932", "ignore"), character


def _tag(program: bytes) -> str:
    """Six capitals that tell this subset from others, so that joining two files mixes none up."""
    return "".join(chr(ord("A") + byte % 26) for byte in sha256(program).digest()[:6])


def _to_unicode(read_as: dict[int, str]) -> bytes:
    lines = [
        f"<{glyph:04x}> <{character.encode('utf-16-be').hex()}>\n"
        for glyph, character in sorted(read_as.items())
    ]
    blocks = (lines[n : n + _MOST_IN_A_BLOCK] for n in range(0, len(lines), _MOST_IN_A_BLOCK))
    text = "".join(f"{len(each)} beginbfchar\n{''.join(each)}endbfchar\n" for each in blocks)
    return _TO_UNICODE.format(blocks=text).encode()
