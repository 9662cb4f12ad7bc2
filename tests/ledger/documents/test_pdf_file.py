"""The PDF as a file: other programs read it, and it is the same however it was put together."""

import os
import pickle
import shutil
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from io import BytesIO

import pytest
from fontTools.cffLib import CFFFontSet
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
from noto_cjk_sans_jp_regular import FONT_PATH
from pypdf import PdfReader

from ledger.documents import font
from ledger.documents.pdf_file import DrawnDocument, PdfFile
from ledger.documents.printing import write_pdf
from ledger.documents.rows import Column
from ledger.documents.sheet import Sheet
from ledger.documents.style import LEFT, RIGHT
from tests.support.papers import pages
from tests.support.programs import give_up

DAY = date(2024, 2, 16)
# The glyph numbers of G ) H { and the comma hold the five bytes that a PDF string must escape.
# Those of some Hangul are surrogates in UTF-16.
AWKWARD = "髙﨑𠮷G)H{,(\\이정희최현우m³"


def drawn(label, text, rows=0):
    sheet = Sheet()
    sheet.new_page()
    sheet.y = sheet.block(LEFT, sheet.y, RIGHT - LEFT, text)
    columns = [Column("項目", 100), Column("金額", 30, "right")]
    sheet.table(columns, [[f"第{n}行", f"{n}円"] for n in range(rows)])
    return DrawnDocument.of(label, DAY, sheet.finished(label), ())


def written(documents):
    file = BytesIO()
    write_pdf(documents, file)
    return file.getvalue()


def run(program, *arguments):
    if not shutil.which(program):
        give_up(f"{program} is not installed (Debian: qpdf, poppler-utils).")
    done = subprocess.run([program, *arguments], capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return done.stdout


def test_other_programs_find_the_file_sound_and_read_it_in_order(tmp_path):
    file = tmp_path / "run.pdf"
    many = [drawn(f"D{n}", "架空") for n in range(450)]
    file.write_bytes(written([drawn("A", AWKWARD, 2), *many]))
    run("qpdf", "--check", file)
    text = ["".join(page.split()) for page in run("pdftotext", "-layout", file, "-").split("\f")]
    assert text[0] == f"{AWKWARD}項目金額第0行0円第1行1円A1/1"
    assert text[1:-1] == [f"架空D{n}1/1" for n in range(450)]
    (listed,) = run("pdffonts", file).splitlines()[2:]
    assert "Identity-H yes yes yes" in " ".join(listed.split())  # embedded, subset, with Unicode


def test_each_code_on_a_page_has_the_outline_and_the_width_of_its_character():
    page = PdfReader(BytesIO(written([drawn("", AWKWARD)])), strict=True).pages[0]
    embedded = page["/Resources"]["/Font"]["/F"]["/DescendantFonts"][0]
    program = CFFFontSet()
    program.decompile(BytesIO(embedded["/FontDescriptor"]["/FontFile3"].get_data()), None)
    outlines = program[0].CharStrings
    widths = dict(zip(embedded["/W"][::2], embedded["/W"][1::2], strict=True))
    shown = next(what for what, how in page.get_contents().operations if how == b"Tj")[0]
    codes = shown.original_bytes
    with TTFont(FONT_PATH, lazy=True) as whole:
        names, glyphs = whole.getBestCmap(), whole.getGlyphSet()
        for n, character in enumerate(AWKWARD):
            code, glyph = int.from_bytes(codes[2 * n : 2 * n + 2]), glyphs[names[ord(character)]]
            expected, found = RecordingPen(), RecordingPen()
            glyph.draw(expected)
            outlines[f"cid{code:05}"].draw(found)
            assert found.value == expected.value != []
            assert widths.get(code, [embedded["/DW"]]) == [glyph.width]
    assert len(outlines) < len(AWKWARD) + 10


def test_a_glyph_that_two_characters_share_is_read_as_the_usual_one():
    radical = "\u2fa6"
    assert font.glyph_of(radical) == font.glyph_of("金")
    assert pages(written([drawn("", radical), drawn("", "料金")])) == ["金1/1", "料金1/1"]


def test_a_line_never_breaks_between_a_letter_and_its_accent_or_selector():
    for before in range(56, 61):  # the line holds 59 characters
        (page,) = pages(written([drawn("", "あ" * before + "か\u3099葛\U000e0100e\u0301")]))
        assert page == "あ" * before + "が葛é1/1"


def test_what_the_font_lacks_is_reported_each_time_and_from_a_table_too():
    for _ in range(2):
        sheet = Sheet()
        sheet.new_page()
        sheet.table([Column("", 50), Column("", 50, "right")], [["😀", "葛\U000e0100"]])
        assert sheet.finished("")[0].lacking == ("😀", "葛\U000e0100")


def test_another_process_draws_the_same_bytes():
    code = (
        "import pickle, runpy, sys; drawn = runpy.run_path(sys.argv[1])['drawn'];"
        "drawn('other', '別の文字'); pickle.dump(drawn('A', '髙橋', 60), sys.stdout.buffer)"
    )
    path = {"PYTHONPATH": os.pathsep.join(sys.path)}
    sent = subprocess.check_output([sys.executable, "-c", code, __file__], env=os.environ | path)
    assert written([pickle.loads(sent)]) == written([drawn("A", "髙橋", 60)])


def test_threads_that_print_at_once_get_what_they_would_alone():
    def one(n):
        return written([drawn(str(n), "".join(map(chr, range(0x5000 + n, 0x5080 + n))), 5)])

    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(one, range(0, 1600, 100)))
    assert together == [one(n) for n in range(0, 1600, 100)]


def test_the_writer_keeps_no_page():
    document = drawn("A", "架空", 40)
    with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        pdf = PdfFile(nowhere)
        tracemalloc.start()
        try:
            for _ in range(2000):
                pdf.add(pickle.loads(pickle.dumps(document)))
            held, _ = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
        assert pdf.finish().pages == 2000
    assert held < 2000 * len(document.pages[0]) / 10


def test_the_title_and_the_date_come_from_the_documents():
    one, later = drawn("A-1", "架空"), drawn("B-1", "架空")._replace(issued_on=date(2024, 3, 1))
    assert PdfReader(BytesIO(written([one]))).metadata.title == "A-1"
    both = PdfReader(BytesIO(written([later, one]))).metadata
    assert both.title == "ガス料金請求書等 2件"
    assert both.creation_date.isoformat() == "2024-03-01T00:00:00+09:00"


def test_a_file_without_pages_is_not_finished():
    with pytest.raises(ValueError, match="at least one page"):
        written([])


def test_the_application_does_not_load_the_font_library():
    code = "import sys, ledger.application; sys.exit('uharfbuzz' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
