"""The chart of a year's usage on a bill."""

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from domain.amounts import ONE, ZERO, figure
from domain.dates import Month
from ledger.documents import marks
from ledger.documents.marks import KEPT, Mark, moved, together
from ledger.documents.sheet import Sheet
from ledger.documents.style import BLUE, GREY, INK, MIDDLE, RIGHT, SMALL
from ledger.documents.words import _
from projections.invoices.usage import MonthOfUse

_TALLEST_BAR = 15


def draw_chart(sheet: Sheet, year: Sequence[MonthOfUse], x: float) -> None:
    """Draws a bar for each month, from `x` to the right margin. Estimates are hollow."""
    sheet.heading(_("Your usage over 12 months (m³)"), x, keep=0)
    floor, slot = sheet.y + 3.4 + _TALLEST_BAR, (RIGHT - x) / len(year)
    most = max([each.usage or ZERO for each in year]) or ONE
    for n, (month, usage, estimated) in enumerate(year):
        middle = x + slot * (n + 0.5)
        if usage is not None:
            bar = _bar(usage, most, slot, n == len(year) - 1, estimated)
            sheet.put(moved(bar, middle, floor))
        sheet.put(_month_name(month, middle, floor, slot, not n))
    sheet.rule(floor, x, colour=GREY)
    if any(each.estimated for each in year):
        sheet.text(RIGHT, sheet.y - 4.6, _("Hollow bars are estimates"), SMALL, GREY, "right")


@lru_cache(KEPT)
def _bar(usage: Decimal, most: Decimal, slot: float, latest: bool, estimated: bool) -> Mark:
    """A bar that stands on the origin, with its figure above it."""
    height = _TALLEST_BAR * float(usage) / float(most)
    return together(
        [
            marks.box(-2.3, -height, 4.6, height, BLUE if latest else MIDDLE, estimated),
            marks.text(0, -height - 3.3, figure(usage), 6.5, INK, "centre", slot - 0.6),
        ]
    )


@lru_cache(KEPT)
def _month_name(month: Month, middle: float, floor: float, slot: float, first: bool) -> Mark:
    name = _("month no. {number}", number=int(month[5:]))
    drawn = [marks.text(middle, floor + 0.4, name, 6.5, GREY, "centre", slot)]
    if first or month.endswith("-01"):
        drawn.append(marks.text(middle, floor + 3.1, month[:4], 6, GREY, "centre", slot))
    return together(drawn)
