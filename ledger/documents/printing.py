"""From what a document says to its pages, and from pages to a PDF."""

from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import BinaryIO, assert_never

from domain.messages import Message
from ledger.documents.bill import draw_bill
from ledger.documents.font import GETA
from ledger.documents.notices import draw_late_notice, draw_settlement
from ledger.documents.pdf_file import DrawnDocument, PdfFile
from ledger.documents.selection import Printed
from ledger.documents.sheet import Sheet
from projections.invoices.bill import BillBody
from projections.invoices.invoice import Invoice
from projections.invoices.settlement import SettlementBody

NO_ISSUER = Message(
    "printed_without_issuer",
    "No issuer is recorded, so this is not a qualified invoice. Record one with `issuer set NAME "
    "REGISTRATION_NUMBER`.",
)


def draw(invoice: Invoice) -> DrawnDocument:
    """Draws one document. Any thread or worker can do so, and gets the same bytes."""
    sheet, body = Sheet(), invoice.body
    if isinstance(body, BillBody):
        draw_bill(sheet, invoice, body)
    elif isinstance(body, SettlementBody):
        draw_settlement(sheet, invoice, body)
    elif body is None:
        draw_late_notice(sheet, invoice)
    else:
        assert_never(body)
    pages = sheet.finished(f"No. {invoice.document}")
    warnings = list(_warnings(invoice, {each for page in pages for each in page.lacking}))
    return DrawnDocument.of(invoice.document, invoice.issued_on, pages, warnings)


def write_pdf(documents: Iterable[DrawnDocument], file: BinaryIO) -> Printed:
    """Writes drawn documents into an open file, as one PDF."""
    pdf = PdfFile(file)
    for document in documents:
        pdf.add(document)
    return pdf.finish()


def print_invoices(invoices: Iterable[Invoice]) -> tuple[bytes, Printed]:
    """One PDF of these documents, in memory."""
    file = BytesIO()
    printed = write_pdf(map(draw, invoices), file)
    return file.getvalue(), printed


def _warnings(invoice: Invoice, lacking: set[str]) -> Iterator[Message]:
    if invoice.issuer is None:
        yield NO_ISSUER
    if not invoice.holder.name:
        yield Message(
            "printed_without_name",
            "Account {account} has no name on record, or it was erased. Its documents are "
            "addressed by customer number.",
            account=invoice.account,
        )
    for text in sorted(lacking):
        codes = " ".join(f"U+{ord(each):04X}" for each in text)
        if len(text) == 1:
            yield Message(
                "character_not_in_font",
                "Account {account}: the font cannot draw {codes}, so {mark} is printed. Record "
                "another spelling if that will not do.",
                account=invoice.account,
                codes=codes,
                mark=GETA,
            )
        else:
            yield Message(
                "variant_not_in_font",
                "Account {account}: the font cannot draw {codes}, so the plain {plain} is "
                "printed. Record another spelling if that will not do.",
                account=invoice.account,
                codes=codes,
                plain=text[0],
            )
