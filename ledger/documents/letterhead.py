"""The top of every document: the address for a window envelope, the title and the issuer."""

from datetime import date
from functools import lru_cache

from domain.events.catalog import IssuerRecorded
from ledger.documents import marks
from ledger.documents.marks import Mark, moved, together
from ledger.documents.sheet import Sheet
from ledger.documents.style import BLUE, BODY, GREY, INK, LEFT, RIGHT, SMALL, TOP
from ledger.documents.words import _
from projections.invoices.letter import Letter

# The address stays within the smallest window that Japan Post allows, 80 by 45 mm. Nothing else
# is printed near it, since the sheet shifts in its envelope.
ADDRESS_WIDTH, ADDRESS_HEIGHT, _CLEAR = 78.0, 32.0, 6.0
_TITLE_WIDTH, _TITLE_HEIGHT = 78.0, 50.0
# The sizes of the address and of the name, from the first choice to the last.
_SIZES = ((9.5, 14), (9.5, 12), (8.5, 10.5), (SMALL, SMALL), (6, 6))


def letterhead(sheet: Sheet, letter: Letter, title: str, standing: str = "") -> None:
    """Begins a document. `standing` is what it is in law, if anything."""
    if letter.corrected:
        title = _("{title} (corrected copy)", title=title)
    sheet.new_page()
    sheet.continued = _("{title} (continued)", title=title) + f"　{letter.document}"
    settings = letter.office.settings
    left, top = settings.address_left, settings.address_top
    bottom = max(_address(sheet, letter, left, top), top + ADDRESS_HEIGHT) + _CLEAR
    x, y = RIGHT - _TITLE_WIDTH, TOP
    if left + ADDRESS_WIDTH + _CLEAR > x:
        x = LEFT
        if left - _CLEAR < LEFT + _TITLE_WIDTH and top < TOP + _TITLE_HEIGHT:
            y = bottom
    mark, height = _title(title, standing, letter.issued_on, letter.office.issuer)
    sheet.put(moved(mark, x, y))
    sheet.text(x, y + 14.6, f"No. {letter.document}", 8, within=_TITLE_WIDTH - 34)
    sheet.y = max(bottom, y + height + 2)
    _premises(sheet, letter)


def _address(sheet: Sheet, letter: Letter, x: float, y: float) -> float:
    contact, name = letter.contact, letter.addressee or _("The account holder")
    address = contact.mailing_address or letter.holder.address or ""
    if address and contact.postcode and contact.postcode not in address:
        address = f"〒{contact.postcode}\n{address}"
    if not name.endswith(("様", "御中", "殿")):
        name = _("To {name}", name=name)
    for size, name_size in _SIZES:
        where, above = marks.block(x, ADDRESS_WIDTH, address, size, INK)
        who, below = marks.block(x, ADDRESS_WIDTH, name, name_size, INK)
        one_line = name_size < 12 or below <= marks.line_height(name_size)
        if one_line and above + below <= ADDRESS_HEIGHT - 6.5:
            break
    sheet.put(moved(where, 0, y))
    sheet.put(moved(who, 0, y + above + 1.5))
    y += above + below + 2.5
    number = _("Your customer number: {number}", number=letter.account)
    sheet.text(x, y, number, 8, GREY, within=ADDRESS_WIDTH)
    return y + marks.line_height(8)


@lru_cache(maxsize=256)
def _title(
    title: str, standing: str, issued_on: date, issuer: IssuerRecorded | None
) -> tuple[Mark, float]:
    """The title, the day and the issuer, drawn at the origin, and their height."""
    width = _TITLE_WIDTH
    drawn = [
        marks.text(0, -0.5, title, 17, BLUE, "left", width),
        marks.box(0, 8, width, 0.6, BLUE, False),
        marks.text(0, 10, standing, BODY, BLUE, "left", width),
        marks.text(width, 14.6, _("Issued {day}", day=issued_on), 8, INK, "right", 33),
    ]
    if issuer is None:
        return together(drawn), 19
    lines = [
        _("Registration number {number}", number=issuer.registration_number),
        issuer.address,
        issuer.phone and _("Enquiries {phone}", phone=issuer.phone),
    ]
    name, above = marks.block(0, width, issuer.name, 11, INK)
    more, below = marks.block(0, width, "\n".join(filter(None, lines)), 8, INK)
    drawn += [moved(name, 0, 20.5), moved(more, 0, 21 + above)]
    return together(drawn), 21 + above + below


def _premises(sheet: Sheet, letter: Letter) -> None:
    """What the envelope does not show of the holder and the premises."""
    holder, contact, parts = letter.holder, letter.contact, []
    if holder.name and holder.name != letter.addressee:
        parts.append(_("Contract held by {name}", name=holder.name))
    if holder.address and contact.mailing_address not in (None, holder.address):
        parts.append(_("Supplied at {address}", address=holder.address))
    if holder.supply_point:
        parts.append(_("Your supply point: {number}", number=holder.supply_point))
    if parts:
        sheet.y = sheet.block(LEFT, sheet.y, RIGHT - LEFT, "　　".join(parts), 8, GREY) + 1
    if letter.corrected:
        said = _(
            "This corrected copy replaces the document of the same number. It has the names, "
            "addresses and way to pay that are now on record, and the same amounts."
        )
        sheet.y = sheet.block(LEFT, sheet.y, RIGHT - LEFT, said, 8) + 1
