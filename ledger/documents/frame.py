"""The parts that documents share: the amount, how to pay, late charges and the balance."""

from collections.abc import Sequence
from functools import cache, lru_cache

from ledger.documents import marks, words
from ledger.documents.marks import KEPT, Mark, moved, together
from ledger.documents.rows import Column
from ledger.documents.sheet import Sheet
from ledger.documents.style import BLUE, BODY, GREY, INK, LEFT, PALE, RIGHT, SMALL, WHITE
from ledger.documents.words import _, yen
from projections.invoices.invoice import Invoice
from projections.invoices.letter import Letter
from projections.invoices.settlement import Amended

Pairs = Sequence[tuple[str, str]]

_AMOUNT_WIDTH, _AMOUNT_HEIGHT = 70.0, 16.0
BALANCE_WIDTH = 78.0
_BALANCE_COLUMNS = (Column("", BALANCE_WIDTH - 30), Column("", 30, "right"))
_NOTICE_COLUMNS = (Column("", 28, size=8), Column("", RIGHT - LEFT - 28, size=8))


def amount_box(sheet: Sheet, label: str, amount: int, beside: Pairs) -> None:
    """The headline: one amount, and a few named values beside it."""
    figure = marks.text(LEFT + _AMOUNT_WIDTH - 4, 4.8, yen(amount), 21, WHITE, "right", 62)
    sheet.put(moved(together([_box(label), figure, _beside(tuple(beside))]), 0, sheet.y))
    sheet.y += _AMOUNT_HEIGHT


@lru_cache(KEPT)
def _box(label: str) -> Mark:
    drawn = [
        marks.box(LEFT, 0, RIGHT - LEFT, _AMOUNT_HEIGHT, PALE, False),
        marks.box(LEFT, 0, _AMOUNT_WIDTH, _AMOUNT_HEIGHT, BLUE, False),
        marks.text(LEFT + 4, 1.3, label, BODY, WHITE, "left", _AMOUNT_WIDTH - 8),
    ]
    return together(drawn)


@lru_cache(KEPT)
def _beside(beside: Pairs) -> Mark:
    drawn, width = [], (RIGHT - LEFT - _AMOUNT_WIDTH - 4) / len(beside)
    for n, (name, value) in enumerate(beside):
        x = LEFT + _AMOUNT_WIDTH + 5 + n * width
        drawn.append(marks.text(x, 2.4, name, 8, GREY, "left", width - 3))
        drawn.append(marks.text(x, 7.2, value, 11.5, INK, "left", width - 3))
    return together(drawn)


def pay_by() -> str:
    """What a due date is called."""
    return _("Please pay by")


def to_pay() -> str:
    """What the balance after a document is called."""
    return _("Total for you to pay")


def deadline(invoice: Invoice) -> tuple[str, str]:
    """The due date with its label. It is not that of what is carried over."""
    if invoice.balance <= 0:
        return pay_by(), _("Nothing to pay this time")
    if invoice.balance <= invoice.carried:
        return pay_by(), _("As on the earlier bills")
    label = pay_by()
    if invoice.carried > 0:
        new = yen(invoice.balance - invoice.carried)
        label = _("Please pay the new {amount} by", amount=new)
    return label, words.deadline(invoice.due_on)


def notices(sheet: Sheet, rows: Pairs) -> None:
    """Rows of a label and a sentence, such as how to pay."""
    if rows:
        sheet.y += 1.5
        sheet.table(_NOTICE_COLUMNS, rows)


def way_to_pay(invoice: Invoice) -> list[tuple[str, str]]:
    """How to pay the balance, if there is one."""
    if invoice.balance <= 0:
        return []
    if invoice.debit is None:
        return by_transfer(invoice.letter)
    said = _("We will debit your bank account.")
    if day := invoice.debit.debit_on:
        said += _("The debit is planned for {day}.", day=words.deadline(day))
    return [(_("Direct debit from your bank"), said)]


def by_transfer(letter: Letter) -> list[tuple[str, str]]:
    """The retailer's bank account if it is set, and the reference to quote."""
    if bank_account := letter.office.settings.transfer_to:
        quote = _(
            "Put your customer number {number} before your name on the transfer.",
            number=letter.account,
        )
        return [(_("Transfer to"), f"{bank_account}\n{quote}")]
    quote = _(
        "Quote your customer number {number} when you pay.",
        number=letter.account,
    )
    return [(_("When you pay"), quote)]


@cache
def amendment_columns() -> tuple[Column, ...]:
    """The columns of `amendment_cells`."""
    within = _("Tax within it")
    return (
        Column(rate_title(), 15, "centre", 8),
        *(Column(f"{title}\n{within}", 24, "right", 8) for title in amendment_titles()),
    )


def amendment_titles() -> tuple[str, str, str]:
    """Before, after, and the difference."""
    return (
        _("Before, with tax"),
        _("After, with tax"),
        _("Difference, with tax"),
    )


def rate_title() -> str:
    """What heads a column of tax classes."""
    return _("Rate of tax")


def amount_column() -> Column:
    """The last column of a list of amounts."""
    return Column(_("Amount in yen"), 30, "right")


def reason_column(width: float) -> Column:
    """Why an amount is asked for."""
    return Column(_("Why"), width, size=SMALL)


def bill_column(width: float) -> Column:
    """The bill that a row is about."""
    return Column(_("The bill concerned"), width, size=SMALL)


def amendment_cells(amended: Amended) -> list[str]:
    """The tax class, and the amounts with their tax before and after."""
    before, after = amended
    classes = dict.fromkeys(words.tax_class(each.tax_class) for each in amended)
    return [
        "\n→".join(classes),
        f"{yen(before.total)}\n{yen(before.tax)}",
        f"{yen(after.total)}\n{yen(after.tax)}",
        f"{yen(after.total - before.total, True)}\n{yen(after.tax - before.tax, True)}",
    ]


def late_name(amends: bool) -> str:
    """What a late price, which amends a bill, or else interest is called."""
    return _("Surcharge for paying late") if amends else _("Interest for paying late")


def _exempt_interest() -> str:
    return _("Interest for paying late (exempt from tax)")


def late_charges(sheet: Sheet, invoice: Invoice) -> None:
    """Lists late charges apart from the document's own tax, which is on its own supply alone."""
    prices, interest = [], []
    for late in invoice.late:
        charge = late.charge
        named = f"No. {charge.bill}　{words.month(late.period_end)}"
        if charge.amount < 0:
            why = _("{charge} lowered", charge=late_name(bool(late.amended)))
        elif late.amended:
            why = _("Paid after the early price ended")
        else:
            why = _("Paid after {day}, its due date", day=late.due_on)
        if late.amended:
            prices.append([named, why, *amendment_cells(late.amended)])
        else:
            interest.append([named, why, yen(charge.amount)])
    if prices:
        sheet.heading(_("Surcharge for paying late, which amends an earlier bill"))
        sheet.table([bill_column(56), reason_column(35), *amendment_columns()], prices)
    if interest:
        sheet.heading(_exempt_interest())
        sheet.table([bill_column(66), reason_column(82), amount_column()], interest)


def balance_rows(invoice: Invoice) -> list[tuple[str, str]]:
    """Each part of the document, what is carried over, and their sum."""
    rows = []
    if invoice.bill:
        price = invoice.bill.bill.price
        name = _("This bill's gas, with tax")
        if price.other_charges is not None:
            name = _("This bill's gas and other charges, with tax")
        rows.append((name, price.total))
    if invoice.settlement:
        rows.append((_("Settled, with tax"), invoice.settlement.settlement.total))
    for taxed in (True, False) if invoice.late else ():
        if amounts := [x.charge.amount for x in invoice.late if bool(x.amended) == taxed]:
            rows.append((late_name(True) if taxed else _exempt_interest(), sum(amounts)))
    # A fall in a bill that was written off is no credit.
    lapsed = invoice.balance - invoice.carried - sum([amount for _name, amount in rows])
    if lapsed:
        rows.append((_("Set against what we do not collect"), lapsed))
    if invoice.carried < 0:
        rows.append((_("Carried over, in your favour"), invoice.carried))
    else:
        rows.append((_("Carried over, not yet paid"), invoice.carried))
    credit = _("Balance in your favour")
    rows.append((credit if invoice.balance < 0 else to_pay(), invoice.balance))
    return [(name, yen(amount)) for name, amount in rows]


def balance(sheet: Sheet, rows: Pairs) -> None:
    """Draws `balance_rows` at the left of the page."""
    sheet.heading(_("What makes up the amount"), keep=6 + 5.8 * len(rows))
    sheet.table(_BALANCE_COLUMNS, rows, total=True)


def balance_notes(invoice: Invoice) -> list[str]:
    """What to know about an amount that is carried over, or a credit."""
    notes = []
    if invoice.carried > 0:
        notes.append(
            _(
                "What is carried over had not reached us by the day of issue, and is due as its "
                "own bill says. Please excuse us if you have just paid it."
            )
        )
    if invoice.being_debited:
        notes.append(
            _(
                "Your bank has already been asked for {amount} of it. Do not pay that again.",
                amount=yen(invoice.being_debited),
            )
        )
    if invoice.balance < 0:
        said = _(
            "We will set your credit of {amount} against later bills, or refund it.",
            amount=yen(-invoice.balance),
        )
        if invoice.bill and invoice.bill.final:
            said = _("We will refund your credit of {amount}.", amount=yen(-invoice.balance))
        notes.append(said)
    return notes
