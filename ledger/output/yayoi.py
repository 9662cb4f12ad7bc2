"""The journal in the import layout of 弥生会計: 25 columns by position, no header, Shift_JIS.

Amounts include their tax, which has a column of its own. A line of 仮受消費税 would count it twice.
"""

import csv
import io
from collections.abc import Iterable, Iterator
from typing import BinaryIO, NamedTuple

from domain.catalog.aggregate import Catalog
from domain.dates import last_day
from domain.errors import LedgerError
from domain.events.ledger_accounts import USUAL_TITLES, LedgerAccount
from domain.messages import Message, Name
from domain.pricing.working import percent
from ledger.i18n.language import JAPANESE
from projections.reports.entries import ENTRY_KINDS, JournalEntry, Part
from projections.reports.queries import rate_in

ENCODING = "cp932"
# The online edition takes nine digits, and names of 24 half-width characters.
LARGEST_AMOUNT, LONGEST_NAME = 999_999_999, 24
# People open the file in Excel to look at it, where these would start a formula.
_FORMULA_SIGNS = "=+-@＝＋－＠ \t"
_SINGLE_ROW, _OUTSIDE = "2000", "対象外"
# 込 says that the amount includes the tax. The rate follows it.
_CATEGORIES = {
    "taxable_sale": "課税売上込",
    "sale_reduced": "課税売返込",
    "bad_debt": "課税売倒込",
    "bad_debt_recovered": "課税売回込",
    "exempt": "非課売上",
    "outside": _OUTSIDE,
}


class Side(NamedTuple):
    """The six columns of a row's debit, or of its credit."""

    title: str
    sub_account: str = ""
    department: str = ""
    category: str = _OUTSIDE
    amount: int = 0
    tax: int = 0


def write_yayoi(file: BinaryIO, entries: Iterable[JournalEntry], catalog: Catalog) -> None:
    """Writes one row for each entry and method of payment, or several for a large amount."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\r\n")
    for entry in entries:
        day = f"{last_day(entry.month):%Y/%m/%d}"
        remark = f"{JAPANESE(ENTRY_KINDS[entry.kind].title)} {entry.id}"
        for part in entry.parts:
            for debit, credit in _sides(entry, part, catalog):
                rest = ("", "", 0, "", "", 0, 0, "no")
                writer.writerow(
                    (_SINGLE_ROW, entry.number, "", day, *debit, *credit, remark, *rest)
                )
    file.write(text.getvalue().encode(ENCODING))


def _sides(entry: JournalEntry, part: Part, catalog: Catalog) -> Iterator[tuple[Side, Side]]:
    own, against = (Side(_title(each, entry, catalog)) for each in entry.accounts)
    rate = rate_in(entry.tax_class)
    category = _CATEGORIES[entry.category] + ("" if rate is None else percent(rate))
    # A tax that its amount cannot hold, as after a change of rounding alone, is moved by itself.
    held = part.amount * part.tax >= 0 and abs(part.tax) <= abs(part.amount)
    for amount, tax in _in_nine_digits(abs(part.amount), abs(part.tax) if held else 0):
        one = own._replace(amount=amount)
        other = Side(against.title, _sub_account(part.method), "", category, amount, tax)
        yield (one, other) if part.amount > 0 else (other, one)
    if not held:
        one = against._replace(amount=abs(part.tax))
        other = Side(_title("output_tax", entry, catalog), amount=abs(part.tax))
        yield (one, other) if part.tax > 0 else (other, one)


def _in_nine_digits(amount: int, tax: int) -> Iterator[tuple[int, int]]:
    while amount:
        some = min(amount, LARGEST_AMOUNT)
        its_tax = tax * some // amount
        yield some, its_tax
        amount, tax = amount - some, tax - its_tax


def _title(account: LedgerAccount, entry: JournalEntry, catalog: Catalog) -> str:
    title = catalog.titles_in(entry.month).get(account) or JAPANESE(USUAL_TITLES[account])
    if _fitted(title) != title:
        raise LedgerError(
            Message(
                "title_unfit_for_yayoi",
                "弥生会計 cannot take the account title {title}. Set one of at most 12 "
                "full-width characters that Shift_JIS has, and that starts with no sign.",
                title=title,
            )
        )
    return title


def _sub_account(method: str) -> str:
    return _fitted(JAPANESE(Name("value", method))) if method else ""


def _fitted(name: str) -> str:
    """As much of a name as its column takes, with ? for a character that Shift_JIS lacks."""
    spelt = name.lstrip(_FORMULA_SIGNS).encode(ENCODING, "replace")
    return spelt[:LONGEST_NAME].decode(ENCODING, "ignore")
