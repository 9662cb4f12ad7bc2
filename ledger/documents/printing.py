"""From documents to one PDF."""

from collections.abc import Iterable
from datetime import date, datetime, time

from domain.dates import JAPAN
from ledger.documents.bill import draw_bill
from ledger.documents.font import finished
from ledger.documents.notices import draw_late_notice, draw_settlement
from ledger.documents.selection import Printed
from ledger.documents.sheet import GETA, Sheet
from projections.invoices.bill import BillBody
from projections.invoices.invoice import Invoice

NO_ISSUER = (
    "No issuer is recorded, so this is not a qualified invoice. "
    "Record one with `issuer set NAME REGISTRATION_NUMBER`."
)


def print_invoices(invoices: Iterable[Invoice]) -> tuple[bytes, Printed]:
    sheet, count, latest = Sheet(), 0, date.min
    warnings: dict[str, None] = {}
    for invoice in invoices:
        first, body = sheet.pdf.page + 1, invoice.body
        if isinstance(body, BillBody):
            draw_bill(sheet, invoice, body)
        elif body:
            draw_settlement(sheet, invoice, body)
        else:
            draw_late_notice(sheet, invoice)
        sheet.number_pages(first, f"No. {invoice.document}")
        warnings |= dict.fromkeys(_warnings(invoice, sheet.lacking))
        sheet.lacking = set()
        count, latest = count + 1, max(latest, invoice.issued_on)
        sheet.pdf.set_title(invoice.document if count == 1 else f"ガス料金請求書等 {count:,}件")
    sheet.pdf.set_creation_date(datetime.combine(latest, time(), JAPAN))
    return finished(sheet.pdf), Printed(count, sheet.pdf.pages_count, tuple(warnings))


def _warnings(invoice: Invoice, lacking: set[str]) -> Iterable[str]:
    if invoice.issuer is None:
        yield NO_ISSUER
    if not invoice.holder.name:
        yield (
            f"Account {invoice.account} has no name on record, or it was erased. "
            "Its documents are addressed by customer number."
        )
    for text in sorted(lacking):
        codes = " ".join(f"U+{ord(each):04X}" for each in text)
        stand_in = GETA if len(text) == 1 else f"the plain {text[0]}"
        yield (
            f"Account {invoice.account}: the font cannot draw {codes}, so {stand_in} is printed. "
            "Record another spelling if that will not do."
        )
