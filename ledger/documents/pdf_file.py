"""A PDF file that takes drawn documents one by one, and holds none of their pages in memory."""

from collections.abc import Sequence
from datetime import date
from typing import BinaryIO, NamedTuple

from domain.messages import Message
from ledger.documents.marks import Mark
from ledger.documents.pdf_font import embed_font
from ledger.documents.pdf_objects import ObjectWriter, compressed, text_string
from ledger.documents.printed import Printed
from ledger.documents.words import _

_A4 = "[0 0 595.28 841.89]"
# Marks are measured from the top of the page, and PDF measures from the bottom.
_FROM_THE_TOP = b"1 0 0 1 0 841.89 cm\n"
# Pages hang from the root in groups, so that a viewer finds one without reading them all.
_PAGES_IN_A_GROUP = 200


class DrawnDocument(NamedTuple):
    """A document that any `PdfFile` can take, in this process or another. It is about 5 KB a page.

    `pages` are compressed content streams, and `text` is all that is written on them.
    """

    document: str
    issued_on: date
    pages: tuple[bytes, ...]
    text: str
    warnings: tuple[Message, ...]

    @classmethod
    def of(
        cls, document: str, issued_on: date, pages: Sequence[Mark], warnings: Sequence[Message]
    ) -> "DrawnDocument":
        """Packs the finished pages of a sheet."""
        streams = (compressed(_FROM_THE_TOP + page.operators.encode("latin-1")) for page in pages)
        text = "".join(page.text for page in pages)
        return cls(document, issued_on, tuple(streams), text, tuple(warnings))


class PdfFile:
    """Writes documents into an open binary file, which is a PDF once `finish` has been called.

    `documents` and `pages` count what it has taken so far.
    """

    def __init__(self, file: BinaryIO) -> None:
        self.documents = self.pages = 0
        self._objects = ObjectWriter(file)
        self._root, self._resources = self._objects.reserve(), self._objects.reserve()
        self._groups: list[tuple[int, list[int]]] = []
        self._characters: set[str] = set()
        self._warnings: dict[Message, None] = {}
        self._last_document, self._latest_day = "", date.min

    def add(self, drawn: DrawnDocument) -> None:
        """Writes a document's pages after those that are there."""
        for content in drawn.pages:
            self._add_page(content)
        self._characters.update(drawn.text)
        self._warnings.update(dict.fromkeys(drawn.warnings))
        self._last_document = drawn.document
        self._latest_day = max(self._latest_day, drawn.issued_on)
        self.documents += 1

    def finish(self) -> Printed:
        """Writes the font and the end of the file, and leaves the file open."""
        if not self.pages:
            raise ValueError("A PDF needs at least one page.")
        add = self._objects.add
        add(f"<</Font<</F {embed_font(self._objects, self._characters)} 0 R>>>>", self._resources)
        for group, pages in self._groups:
            kids = _references(pages)
            add(f"<</Type/Pages/Parent {self._root} 0 R/Count {len(pages)}/Kids{kids}>>", group)
        groups = _references([group for group, _ in self._groups])
        add(f"<</Type/Pages/Count {self.pages}/Kids{groups}>>", self._root)
        catalog = add(f"<</Type/Catalog/Pages {self._root} 0 R/Lang(ja)/PageLayout/OneColumn>>")
        several = _("{count:,} customers' documents", count=self.documents)
        title = text_string(self._last_document if self.documents == 1 else several)
        # The day of issue, and not the clock, so that a reprint is the same file.
        created = f"(D:{self._latest_day:%Y%m%d}000000+09'00')"
        self._objects.finish(catalog, add(f"<</Title{title}/CreationDate{created}>>"))
        return Printed(self.documents, self.pages, tuple(self._warnings))

    def _add_page(self, content: bytes) -> None:
        if self.pages % _PAGES_IN_A_GROUP == 0:
            self._groups.append((self._objects.reserve(), []))
        group, pages = self._groups[-1]
        stream = self._objects.add_compressed(content)
        pages.append(
            self._objects.add(
                f"<</Type/Page/Parent {group} 0 R/MediaBox{_A4}"
                f"/Resources {self._resources} 0 R/Contents {stream} 0 R>>"
            )
        )
        self.pages += 1


def _references(numbers: Sequence[int]) -> str:
    return "[" + "\n".join(f"{number} 0 R" for number in numbers) + "]"
