"""Small files that would cost gigabytes are refused before they are unpacked or parsed."""

from zipfile import ZIP_DEFLATED, ZipFile

import pytest
import xlsxwriter

from ledger import Refused, read_tariff
from ledger.files import limits, read_layout


def workbook(path, stray=None):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["account", "date", "reading"])
        sheet.write_row(1, 0, ["1", "2025-02-10", 90])
        if stray:
            sheet.write(stray, " ")
    return path


def test_one_stray_space_far_away(read, tmp_path):
    assert read(workbook(tmp_path / "a.xlsx", "AC1000000")).refusal.code == "sheet_too_sparse"
    assert len(read(workbook(tmp_path / "b.xlsx", "AC1000")).values) == 1


def test_swollen_styles(read, tmp_path):
    swollen = tmp_path / "swollen.xlsx"
    with (
        ZipFile(workbook(tmp_path / "a.xlsx")) as sound,
        ZipFile(swollen, "w", ZIP_DEFLATED) as out,
    ):
        for name in sound.namelist():
            part = sound.read(name)
            if name == "xl/styles.xml":
                styles = b"<xf/>" * (limits.DESCRIPTION_BYTES // 4)
                part = part.replace(b"</cellXfs>", styles + b"</cellXfs>")
            out.writestr(name, part)
    assert "limit of 16 MB" in read(swollen).refusal.message


@pytest.mark.parametrize("reader", [read_tariff, read_layout])
@pytest.mark.parametrize("form", ["{} = 1", "[{}]"])
@pytest.mark.parametrize("part", ["a", '"a"'])
def test_a_key_of_thousands_of_parts(tmp_path, reader, form, part):
    (path := tmp_path / "long.toml").write_text(form.format(".".join([part] * 30_000)))
    with pytest.raises(Refused, match="more than 20 dotted parts"):
        reader(path)
