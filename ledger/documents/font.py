"""Embeds the font so that other programs can read the text back.

fpdf2 numbers glyphs in order of use and adds a table from those numbers to the font's own. Some
readers, pypdf among them, ignore such a table and extract nonsense. Using the font's own numbers
makes the table needless, and the standard Identity-H encoding takes its place.
"""

from typing import Any

from fpdf import FPDF
from fpdf.fonts import Glyph, SubsetMap, TTFFont
from fpdf.output import OutputProducer
from fpdf.syntax import Name
from noto_cjk_sans_jp_regular import FONT_PATH

_SURROGATES = range(0xD800, 0xE000)


class _OwnNumbers(SubsetMap):
    def __init__(self, font: TTFFont) -> None:
        super().__init__(font)
        self._char_id_per_glyph.clear()
        self._used: set[int] = set()
        self.identity = True

    def pick_glyph(self, glyph: Glyph | None) -> int | None:
        if glyph is not None and glyph not in self._char_id_per_glyph:
            code = glyph.glyph_id
            # fpdf2 writes the numbers as UTF-16, which some Hangul's are not. They keep the table.
            while code in _SURROGATES or (not self.identity and code in self._used):
                code, self.identity = (code + 1) % 0xFFFF, False
            self._used.add(code)
            self._char_id_per_glyph[glyph] = code
        return self._char_id_per_glyph.get(glyph)


class _Producer(OutputProducer):
    def _add_fonts(self, *args: Any, **kwargs: Any) -> Any:
        objects: Any = super()._add_fonts(*args, **kwargs)
        for font in self.fpdf.fonts.values():
            if isinstance(font, TTFFont) and getattr(font.subset, "identity", False):
                objects[font.i].encoding = Name("Identity-H")
        return objects


def use_font(pdf: FPDF) -> dict[int, float]:
    """Returns the width of each character that it has, in thousandths of its size."""
    pdf.add_font("noto", fname=str(FONT_PATH))
    pdf.set_font("noto")
    font = pdf.current_font
    if not isinstance(font, TTFFont):
        raise TypeError(font)
    font.subset = _OwnNumbers(font)
    return dict(font.cw)


def finished(pdf: FPDF) -> bytes:
    return bytes(pdf.output(output_producer_class=_Producer))
