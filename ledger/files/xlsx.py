"""What an .xlsx file knows and calamine does not pass on.

Calamine gives an error cell as an empty one and 00123 as 123, and lays out a sheet's whole
rectangle before it can be asked how large that is. So each sheet is surveyed first.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from xml.parsers import expat
from zipfile import ZipFile

from ledger.files import limits

Place = tuple[int, int]

DESCRIPTIONS = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml")
_LONG_TEXT = 200
_ZERO_FORMAT = re.compile(r"0[0-]*0")
_REFERENCE = re.compile(r"([A-Z]{1,3})(\d+)")


@dataclass
class Survey:
    """What one sheet holds. Places are a line, counted from 1, and a column, counted from 0."""

    height: int = 0
    width: int = 0
    filled: int = 0
    shared_characters: int = 0
    """The length of the long shared texts, counted for each cell that shows one."""
    errors: set[Place] = field(default_factory=set)
    formulas: set[Place] = field(default_factory=set)
    zero_formats: dict[Place, str] = field(default_factory=dict)
    hidden_lines: set[int] = field(default_factory=set)
    stale: bool = False
    """Whether the writer left its formulas for Excel to calculate on opening."""


class Package:
    """The parts of an .xlsx file. Each is read as a stream, so that none is held as a tree."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._stale = False
        self._links: dict[str, str] = {}
        self._sheets: dict[str, str] = {}
        self._number_formats: dict[str, str] = {}
        self._zero_formats: dict[str, str] = {}
        """Formats such as 00000 and 000-0000, by the number of the style that uses them."""
        self._styles: int | None = None
        self._long_texts: dict[int, int] = {}
        self._texts, self._text_length = -1, 0
        present = archive.namelist()
        self._parse("xl/_rels/workbook.xml.rels", self._visit_link)
        self._parse("xl/workbook.xml", self._visit_book)
        if "xl/styles.xml" in present:
            self._parse("xl/styles.xml", self._visit_style)
        for name in present:
            if name.lower() == "xl/sharedstrings.xml":
                self._parse(name, self._visit_text, self._measure_text)

    def survey(self, sheet: str) -> Survey:
        """Looks through one sheet without keeping its values."""
        surveyor = _Surveyor(self._zero_formats, Survey(stale=self._stale))
        count = partial(surveyor.count_text, self._long_texts) if self._long_texts else None
        self._parse(self._sheets[sheet], surveyor.visit, count)
        return surveyor.survey

    def _parse(
        self,
        name: str,
        visit: Callable[[str, dict[str, str]], None],
        take_text: Callable[[str], None] | None = None,
    ) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = visit, take_text
        parser.buffer_text = True
        with self._archive.open(name) as part:
            while block := part.read(limits.MEGABYTE):
                parser.Parse(block)
        parser.Parse(b"", True)

    def _visit_link(self, tag: str, attributes: dict[str, str]) -> None:
        target = attributes.get("Target", "").removeprefix("/").removeprefix("xl/")
        self._links[attributes.get("Id", "")] = f"xl/{target}"

    def _visit_book(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "sheet":
            link = next(value for name, value in attributes.items() if name.endswith(":id"))
            self._sheets[attributes["name"]] = self._links[link]
        elif tag == "calcPr":
            self._stale = attributes.get("fullCalcOnLoad") == "1"

    def _visit_style(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "numFmt":
            code = re.sub(r'[\\"]|_.|;.*', "", attributes.get("formatCode", ""))
            self._number_formats.setdefault(attributes.get("numFmtId", ""), code)
        elif tag in ("cellXfs", "cellStyleXfs"):
            self._styles = 0 if tag == "cellXfs" else None
        elif tag == "xf" and self._styles is not None:
            code = self._number_formats.get(attributes.get("numFmtId", ""), "")
            if code and _ZERO_FORMAT.fullmatch(code):
                self._zero_formats[str(self._styles)] = code
            self._styles += 1

    def _visit_text(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "si" or tag.endswith(":si"):
            self._texts, self._text_length = self._texts + 1, 0

    def _measure_text(self, text: str) -> None:
        self._text_length += len(text)
        if self._text_length > _LONG_TEXT:
            self._long_texts[self._texts] = self._text_length


class _Surveyor:
    def __init__(self, zero_formats: dict[str, str], survey: Survey) -> None:
        self.survey = survey
        self._zero_formats = zero_formats
        self._line = 0
        self._column = -1
        self._cell: dict[str, str] = {}
        self._in_shared_value = False

    def count_text(self, long_texts: dict[int, int], number: str) -> None:
        """Takes the text within an element, which may be the number of a shared text."""
        if self._in_shared_value and number.strip().isdecimal():
            self.survey.shared_characters += long_texts.get(int(number[:20]), 0)

    def visit(self, tag: str, attributes: dict[str, str]) -> None:
        """Takes the start of an element."""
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
            survey.filled += 1
            self._in_shared_value = tag == "v" and self._cell.get("t") == "s"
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
