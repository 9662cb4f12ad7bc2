"""What an .xlsx file knows and calamine does not pass on.

Calamine gives an error cell as an empty one and 00123 as 123, and lays out a sheet's whole
rectangle before it can be asked how large that is. So each sheet is surveyed first.
"""

import re
from dataclasses import dataclass, field
from functools import cache
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

Place = tuple[int, int]

_ZERO_FORMAT = re.compile(r"0[0-]*0")
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d+)")


@dataclass
class Survey:
    """Places are a line, counted from 1, and a column, counted from 0."""

    height: int = 0
    width: int = 0
    errors: set[Place] = field(default_factory=set)
    formulas: set[Place] = field(default_factory=set)
    zero_formats: dict[Place, str] = field(default_factory=dict)
    hidden_lines: set[int] = field(default_factory=set)
    stale: bool = False
    """Whether the writer left its formulas for Excel to calculate on opening."""


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        book = self._part("xl/workbook.xml")
        targets = {
            link.get("Id"): link.get("Target", "").removeprefix("/").removeprefix("xl/")
            for link in self._part("xl/_rels/workbook.xml.rels")
        }
        self._sheets = {
            sheet.get("name"): f"xl/{targets[value]}"
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for name, value in sheet.attrib.items()
            if name.endswith("}id")
        }
        self._stale = book.find("{*}calcPr[@fullCalcOnLoad='1']") is not None
        self._zero_formats = self._read_zero_formats()

    def survey(self, sheet: str) -> Survey:
        surveyor = _Surveyor(self._zero_formats, Survey(stale=self._stale))
        parser = expat.ParserCreate()
        parser.StartElementHandler = surveyor.visit
        with self._archive.open(self._sheets[sheet]) as part:
            parser.ParseFile(part)
        return surveyor.survey

    def _part(self, name: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(name))

    def _read_zero_formats(self) -> dict[str, str]:
        """Formats such as 00000 and 000-0000, by the number of the style that uses them."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = self._part("xl/styles.xml")
        codes = {
            code.get("numFmtId"): re.sub(r'[\\"]|_.|;.*', "", code.get("formatCode", ""))
            for code in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        return {
            str(number): code
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
            if _ZERO_FORMAT.fullmatch(code := codes.get(style.get("numFmtId"), ""))
        }


class _Surveyor:
    def __init__(self, zero_formats: dict[str, str], survey: Survey) -> None:
        self.survey = survey
        self._zero_formats = zero_formats
        self._line = 0
        self._column = -1
        self._cell: dict[str, str] = {}

    def visit(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        survey = self.survey
        if tag == "c":
            self._cell = attributes
            self._column += 1
            if found := _REFERENCE.fullmatch(attributes.get("r", "").upper()):
                self._line, self._column = int(found[2]), _column_number(found[1])
            elif "r" in attributes:
                raise ValueError("a cell has no valid address")
        elif tag in ("v", "is", "f"):
            place = (self._line, self._column)
            survey.height = max(survey.height, self._line)
            survey.width = max(survey.width, self._column + 1)
            if self._cell.get("t") == "e":
                survey.errors.add(place)
            elif tag == "f" and self._cell.get("t") != "str":
                survey.formulas.add(place)
            elif code := self._zero_formats.get(self._cell.get("s", "0")):
                survey.zero_formats[place] = code
        elif tag == "row":
            self._line = int(attributes.get("r", self._line + 1))
            self._column = -1
            if attributes.get("hidden") in ("1", "true"):
                survey.hidden_lines.add(self._line)


@cache
def _column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
