"""The reminder, the two notices of a supply stop, and the receipt."""

from collections.abc import Sequence

from domain.account.movements import DEBIT_DELAYED
from domain.events.documents import ReminderIssued
from domain.messages import Name
from ledger.documents import frame, words
from ledger.documents.letterhead import letterhead
from ledger.documents.rows import Column
from ledger.documents.sheet import Sheet
from ledger.documents.style import GREY, RIGHT, SMALL
from ledger.documents.words import _, yen
from ledger.i18n import JAPANESE
from projections.invoices.collecting import Owed, PaymentReceipt, Reminder

# A paper receipt for this much may need a revenue stamp (収入印紙).
STAMP_FROM = 50_000


def draw_reminder(sheet: Sheet, reminder: Reminder) -> None:
    """Draws a reminder or a notice of a supply stop."""
    issued = reminder.issued
    title, said = _opening(issued)
    letterhead(sheet, reminder.letter, title)
    sheet.paragraph(said)
    beside = [(frame.pay_by(), words.deadline(issued.pay_by))]
    if issued.stop_on:
        beside.append((_("Supply may stop from"), words.deadline(issued.stop_on)))
    frame.amount_box(sheet, _("Not yet paid"), issued.total, beside)
    frame.notices(sheet, frame.by_transfer(reminder.letter))
    sheet.heading(_("What has not been paid"))
    _amounts(sheet, reminder.arrears, [], issued.total)
    notes = [
        _(
            "This is how things stood on {day}. Please excuse us if you have paid since.",
            day=issued.issued_on,
        ),
        _(
            "This is no new bill, and it does not move the due dates. Late charges may follow "
            "under your tariff."
        ),
        _("If you find it hard to pay, please talk to us soon."),
    ]
    if issued.stop_on:
        notes.append(
            _("Once stopped, supply starts again after all that is overdue has been paid.")
        )
    sheet.notes(notes)


def _opening(issued: ReminderIssued) -> tuple[str, str]:
    """The title and the first paragraph."""
    stop = _(
        "The charges below are overdue. Unless they are paid by {pay_by}, we will stop your gas "
        "on or after {stop_on}, under the terms of supply.",
        pay_by=issued.pay_by,
        stop_on=issued.stop_on or issued.pay_by,
    )
    match issued.stage:
        case "reminder":
            return _("A request for payment"), _(
                "Thank you for using our gas. The charges below are overdue. Please pay them by "
                "{pay_by}.",
                pay_by=issued.pay_by,
            )
        case "first_notice":
            return _("Notice that your gas may be stopped"), stop
        case "second_notice":
            return _("Last notice that your gas may be stopped"), stop


def draw_receipt(sheet: Sheet, receipt: PaymentReceipt) -> None:
    """Draws a receipt."""
    payment = receipt.payment
    letterhead(sheet, receipt.letter, _("Receipt for your payment"))
    sheet.paragraph(_("We have received the amount below, for gas and related charges."))
    beside = [(_("Day that we received it"), words.day(payment.paid_on))]
    if payment.method:
        method = "debit" if payment.method == DEBIT_DELAYED else payment.method
        beside.append((_("How you paid"), JAPANESE(Name("value", method))))
    frame.amount_box(sheet, _("Amount that we received"), payment.amount, beside)
    sheet.heading(_("What it paid"))
    credit = [_("Kept as your credit"), "", "", yen(receipt.left_over)]
    _amounts(sheet, receipt.paid, [credit] if receipt.left_over else [], payment.amount)
    sheet.notes([_("Each bill states its own consumption tax.")])
    if payment.amount >= STAMP_FROM:
        sheet.room_for(32)
        sheet.box(RIGHT - 24, sheet.y + 3, 24, 28, GREY, hollow=True)
        sheet.text(RIGHT - 12, sheet.y + 15, _("Revenue stamp"), SMALL, GREY, "centre")


def _amounts(sheet: Sheet, owed: Sequence[Owed], more: list[list[str]], total: int) -> None:
    columns = [
        Column(_("Charged for"), 56),
        Column(_("Number of the document"), 52, size=8),
        Column(_("First due on"), 40),
        frame.amount_column(),
    ]
    rows = [[_name(x), x.number or "", words.day(x.due_on), yen(x.amount)] for x in owed]
    sheet.table(columns, [*rows, *more, [_("In all"), "", "", yen(total)]], total=True)


def _name(owed: Owed) -> str:
    if owed.period_end:
        return _("Gas bill: {month}", month=words.month(owed.period_end))
    return {
        "settlement": _("Settled difference"),
        "late_charge": _("Charge for paying late"),
        "taken_over": _("Earlier balance"),
        "refund": _("Refunded to you"),
    }[owed.kind]
