"""From what a document says to its pages, and from pages to a PDF."""

from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import BinaryIO

from domain.messages import Message
from ledger.documents.bill import draw_bill
from ledger.documents.collecting import draw_receipt, draw_reminder
from ledger.documents.font import GETA
from ledger.documents.notices import draw_late_notice, draw_settlement
from ledger.documents.pdf_file import DrawnDocument, PdfFile
from ledger.documents.printed import Printed
from ledger.documents.sheet import Sheet
from projections.invoices.collecting import PaymentReceipt, Reminder
from projections.invoices.letter import Letter
from projections.invoices.papers import Paper

NO_ISSUER = Message(
    "printed_without_issuer",
    "No issuer is recorded, so this is not a qualified invoice. Record one with `issuer set NAME "
    "REGISTRATION_NUMBER`.",
)


def draw(paper: Paper) -> DrawnDocument:
    """Draws one document. Any thread or worker can do so, and gets the same bytes."""
    sheet, letter = Sheet(), paper.letter
    if isinstance(paper, Reminder):
        draw_reminder(sheet, paper)
    elif isinstance(paper, PaymentReceipt):
        draw_receipt(sheet, paper)
    elif paper.bill:
        draw_bill(sheet, paper, paper.bill)
    elif paper.settlement:
        draw_settlement(sheet, paper, paper.settlement)
    else:
        draw_late_notice(sheet, paper)
    pages = sheet.finished(f"No. {letter.document}")
    warnings = list(_warnings(letter, {each for page in pages for each in page.lacking}))
    return DrawnDocument.of(letter.document, letter.issued_on, pages, warnings)


def write_pdf(documents: Iterable[DrawnDocument], file: BinaryIO) -> Printed:
    """Writes drawn documents into an open file, as one PDF."""
    pdf = PdfFile(file)
    for document in documents:
        pdf.add(document)
    return pdf.finish()


def pdf_of(documents: Iterable[DrawnDocument]) -> bytes:
    """One PDF of these documents, in memory."""
    file = BytesIO()
    write_pdf(documents, file)
    return file.getvalue()


def _warnings(letter: Letter, lacking: set[str]) -> Iterator[Message]:
    if letter.office.issuer is None:
        yield NO_ISSUER
    if not letter.addressee:
        yield Message(
            "printed_without_name",
            "Account {account} has no name on record, or it was erased. Its documents are "
            "addressed by customer number.",
            account=letter.account,
        )
    for text in sorted(lacking):
        codes = " ".join(f"U+{ord(each):04X}" for each in text)
        if len(text) == 1:
            yield Message(
                "character_not_in_font",
                "Account {account}: the font cannot draw {codes}, so {mark} is printed. Record "
                "another spelling if that will not do.",
                account=letter.account,
                codes=codes,
                mark=GETA,
            )
        else:
            yield Message(
                "variant_not_in_font",
                "Account {account}: the font cannot draw {codes}, so the plain {plain} is "
                "printed. Record another spelling if that will not do.",
                account=letter.account,
                codes=codes,
                plain=text[0],
            )
