"""The closing record (月次締めの記録): one page for the accountant to keep outside the database."""

from collections.abc import Iterable
from io import BytesIO

from domain.dates import JAPAN, Month, last_day
from domain.messages import Message, phrase, term
from ledger.documents.pdf_file import DrawnDocument, PdfFile
from ledger.documents.rows import Column
from ledger.documents.sheet import Sheet
from ledger.documents.style import BLUE, GREY, LEFT, RIGHT, TOP
from ledger.i18n.language import JAPANESE
from projections.browsing.month_end import ClosedMonth, MonthTotals
from projections.reports.receivables import RECEIVABLES

_WIDTH = RIGHT - LEFT
_LABELLED = (Column("", 34), Column("", _WIDTH - 34))


def closing_record(closed: ClosedMonth, issuer: str | None) -> bytes:
    """The record as a PDF. It shows only what cannot change, so it is the same file at any time."""
    if closed.closed_at is None:
        raise ValueError("A month that is not closed has no record.")
    sheet, at = Sheet(), closed.closed_at.astimezone(JAPAN)
    title = JAPANESE(phrase("Closing record of {month}", month=_month(closed.month)))
    sheet.new_page()
    sheet.text(LEFT, TOP, title, 16, BLUE, within=_WIDTH / 2 + 10)
    sheet.text(RIGHT, TOP + 2, issuer or "", 10, align="right", within=_WIDTH / 2 - 14)
    sheet.rule(TOP + 10, colour=BLUE)
    sheet.y = TOP + 14
    span = "〜".join(map(_month, dict.fromkeys([closed.first_month, closed.month])))
    _labelled(
        sheet,
        [
            (term("closing", "Months closed"), span),
            (term("closing", "Closed at"), f"{JAPANESE.day(at.date())} {at:%H:%M}"),
            (term("closing", "Closed by"), closed.closed_by or ""),
            (term("closing", "Bills of the month"), f"{closed.totals.bills:,}"),
        ],
    )
    _receivables(sheet, closed.totals)
    _journal(sheet, closed.totals)
    sheet.heading(JAPANESE(term("closing", "The log at the closing")))
    _labelled(
        sheet,
        [
            (term("closing", "Position"), str(closed.position)),
            (term("closing", "Head"), closed.head),
        ],
    )
    kept = phrase(
        "Keep this page apart from the ledger. With its hash, this command shows that nothing up "
        "to the closing has been altered since:"
    )
    sheet.y = sheet.block(LEFT, sheet.y + 3, _WIDTH, JAPANESE(kept), colour=GREY)
    sheet.text(LEFT, sheet.y + 1, f"gasledger verify --head {closed.head}", colour=GREY)
    file = BytesIO()
    pdf = PdfFile(file)
    pdf.add(DrawnDocument.of(title, last_day(closed.month), sheet.finished(title), ()))
    pdf.finish()
    return file.getvalue()


def _month(month: Month) -> str:
    return f"{month[:4]}年{int(month[5:])}月"


def _labelled(sheet: Sheet, rows: Iterable[tuple[Message, str]]) -> None:
    sheet.table(_LABELLED, [(JAPANESE(label), value) for label, value in rows])


def _receivables(sheet: Sheet, totals: MonthTotals) -> None:
    sheet.heading(JAPANESE(term("closing", "Receivables, in yen")))
    columns = [each for each in RECEIVABLES.columns if each.type == "yen"]
    sheet.table(
        [Column(JAPANESE(each.title), _WIDTH / len(columns), "right") for each in columns],
        [[f"{getattr(totals, each.name):,}" for each in columns]],
    )


def _journal(sheet: Sheet, totals: MonthTotals) -> None:
    sheet.heading(JAPANESE(term("closing", "The journal by ledger account, in yen")))
    rows = [(JAPANESE(each.title), each.debit, each.credit) for each in totals.journal]
    rows.append(
        (JAPANESE(term("report", "total")), sum(x[1] for x in rows), sum(x[2] for x in rows))
    )
    columns = (
        Column(JAPANESE(term("column", "Ledger account")), _WIDTH - 90),
        Column(JAPANESE(term("column", "Debit")), 45, "right"),
        Column(JAPANESE(term("column", "Credit")), 45, "right"),
    )
    sheet.table(
        columns, [(name, f"{debit:,}", f"{credit:,}") for name, debit, credit in rows], total=True
    )
