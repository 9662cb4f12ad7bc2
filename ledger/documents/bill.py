"""The monthly bill."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache

from domain.account.state import FailedDebit
from domain.amounts import ZERO, figure
from domain.dates import months_later
from domain.events.dial import DialTurn
from domain.events.documents import BillIssued
from ledger.documents import frame, words
from ledger.documents.charges import charges_of, draw_charges
from ledger.documents.chart import draw_chart
from ledger.documents.letterhead import letterhead
from ledger.documents.marks import KEPT
from ledger.documents.notices import settled_lines
from ledger.documents.rows import Column
from ledger.documents.sheet import Sheet
from ledger.documents.style import LEFT, RIGHT
from ledger.documents.words import _, per_cent, volume, yen
from projections.invoices.bill import BillBody
from projections.invoices.invoice import Invoice

_CHART_X, _CHART_HEIGHT = LEFT + frame.BALANCE_WIDTH + 8, 33
_SHORT_OF_FUNDS = "1"


def draw_bill(sheet: Sheet, invoice: Invoice, body: BillBody) -> None:
    """Draws a bill, with the late charges and any settlement that it carries."""
    bill = body.bill
    title = _("Your final gas bill") if body.final else _("Your gas bill")
    standing = _("Qualified invoice") if invoice.qualified else ""
    letterhead(sheet, invoice.letter, title, standing)
    deadlines = [frame.deadline(invoice)]
    if bill.early_until and invoice.balance > max(0, invoice.carried):
        deadlines.insert(0, (_("Early price until"), words.deadline(bill.early_until)))
    label = f"{words.month(bill.period_end)}　{frame.to_pay()}"
    frame.amount_box(sheet, label, max(0, invoice.balance), deadlines)
    frame.notices(sheet, [*frame.way_to_pay(invoice), *_news(invoice, body)])
    _usage(sheet, body, invoice.letter.office.settings.show_next_reading)
    charges = charges_of(bill.price, body.rates, body.late_price is not None)
    sheet.section(draw_charges, charges)
    if invoice.settlement:
        settled_lines(sheet, invoice.settlement)
    frame.late_charges(sheet, invoice)
    rows = frame.balance_rows(invoice)
    sheet.room_for(max(_CHART_HEIGHT, 10 + 5.8 * len(rows)))
    top = sheet.y
    frame.balance(sheet, rows)
    bottom, sheet.y = sheet.y, top
    draw_chart(sheet, body.year, _CHART_X)
    sheet.y = max(bottom, top + _CHART_HEIGHT)
    sheet.section(Sheet.notes, (*frame.balance_notes(invoice), *_notes(body), *charges.notes))


def _news(invoice: Invoice, body: BillBody) -> Iterator[tuple[str, str]]:
    """What has happened since the last bill, and the retailer's note."""
    if body.failed_debits:
        yield _("A debit failed"), "\n".join(map(_failure, body.failed_debits))
    if body.received:
        paid = "、".join([f"{words.day(x.paid_on)} {yen(x.amount)}" for x in body.received])
        thanks = _("Received with thanks.")
        yield _("Your last payment"), f"{paid}　{thanks}"
    said = []
    if body.final:
        said.append(
            _(
                "Supply ended on {day}, and this is the final bill. Thank you for your custom.",
                day=body.bill.period_end,
            )
        )
    if body.replacement:
        said.append(
            _(
                "A reading was corrected, so these days are billed anew. What was billed for "
                "them before is taken back in a settlement notice."
            )
        )
    if note := invoice.letter.office.settings.note:
        said.append(note)
    if said:
        yield _("Please note"), "\n".join(said)


def _failure(failed: FailedDebit) -> str:
    day, amount = failed.debit_on, yen(failed.amount)
    if failed.result == _SHORT_OF_FUNDS:
        return _("The debit of {amount} on {day} failed for lack of funds.", day=day, amount=amount)
    return _(
        "The debit of {amount} on {day} failed. Please ask us or your bank.", day=day, amount=amount
    )


@cache
def _columns(first: str, *others: str) -> tuple[Column, ...]:
    width = (RIGHT - LEFT - 70) / len(others)
    return (Column(first, 70, "centre"), *(Column(each, width, "centre") for each in others))


def _usage(sheet: Sheet, body: BillBody, show_next_reading: bool) -> None:
    bill = body.bill
    start, end, used = bill.period_start, bill.period_end, volume(bill.price.usage)
    if bill.estimated:
        used = _("{usage}, estimated", usage=used)
    period = _("{start} to {end}, {days} days", start=start, end=end, days=(end - start).days + 1)
    cells = {_("Period of use"): period, _("Meter read on"): words.day(end)}
    if show_next_reading and not (body.final or body.replacement):
        cells[_("Next reading, as planned")] = _next_reading(end)
    year_before = "―" if body.year_before is None else volume(body.year_before)
    cells[_("A year before")] = year_before
    cells[_("Used this time")] = used
    sheet.heading(_("The gas that you used"))
    sheet.table(_columns(*cells), [tuple(cells.values())])
    if not bill.estimated:
        sheet.y += 1.5
        _meters(sheet, bill, body.rates.tariff.usage_step)


@lru_cache(KEPT)
def _next_reading(read_on: date) -> str:
    day = months_later(read_on, 1)
    return _("about {month}/{day}", month=day.month, day=day.day)


def _meters(sheet: Sheet, bill: BillIssued, step: Decimal) -> None:
    rows, turned = [], ZERO
    for place, run in enumerate(bill.runs, 1):
        turned += (usage := run.usage(step))
        rows.append((_meter(bill, place, run), figure(run.start), figure(run.end), volume(usage)))
    if estimated := turned - bill.price.usage:
        rows.append((_("Already billed by estimate"), "", "", volume(-estimated)))
    dials = (_("Dial last time"), _("Dial this time"))
    if len(bill.runs) > bill.price.meters:
        dials = (_("Dial last time, or when fitted"), _("Dial this time, or when removed"))
    sheet.table(_columns(_("Your meter"), *dials, _("Gas used")), rows)


def _meter(bill: BillIssued, place: int, run: DialTurn) -> str:
    name = run.meter or _("Gas meter")
    if len(bill.runs) > 1:
        name = run.meter or _("Meter no. {place}", place=place)
        if bill.price.meters == 1 and place == len(bill.runs):
            name = _("{meter}, after the exchange", meter=name)
        elif bill.price.meters == 1:
            name = _("{meter}, before the exchange", meter=name)
    if run.digits:
        return _("{meter}, whose {digits} digits rolled over", meter=name, digits=run.digits)
    return name


def _notes(body: BillBody) -> Iterator[str]:
    bill, terms = body.bill, body.terms
    if bill.estimated:
        yield _(
            "We could not read your meter, so the usage is an estimate. The next reading puts it "
            "right."
        )
    if body.late_price:
        total, tax = body.late_price
        yield _(
            "Paid after the early price ends, this bill comes to {total}, of which {tax} is tax. "
            "We then bill the difference of {difference} later.",
            total=yen(total),
            tax=yen(tax),
            difference=yen(total - bill.price.total),
        )
    if terms.daily_interest and not body.replacement:
        said = _(
            "After the due date, interest of {rate} a day runs on the gas before tax.",
            rate=per_cent(terms.daily_interest),
        )
        if terms.grace_days:
            said += _("None is charged if you pay within {days} days of it.", days=terms.grace_days)
        yield said
