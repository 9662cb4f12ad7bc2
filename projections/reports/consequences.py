"""Each change to what was recorded, and the yen that followed from it.

A difference is put down to one change only: the latest that can have caused it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

from sqlalchemy import func, or_, select

from domain.account.aggregate import Account
from domain.account.reach import RATING_INPUTS
from domain.catalog.aggregate import Catalog
from domain.dates import first_day, month_of
from domain.events.base import Input, InputRetracted, Key
from domain.events.catalog import IndexPublished, TariffPublished
from domain.events.documents import BillIssued, LateChargeIssued, LinesIssued, bill_id
from domain.events.envelope import Entry
from domain.events.inputs import AccountInput, MeterRead, PastBillRecorded
from domain.events.settlement_line import Cause
from domain.tariff.fuel import SUBSIDY
from projections.read_models.rows import entered_after_closing
from projections.read_models.source import Source
from projections.read_models.tables import bills, settlement_lines
from projections.reports.queries import seek

Action = Literal["corrected", "withdrawn", "late"]
_AGREEMENT = ("facts", "contracts", "cancellations", "discounts")
# The kinds of an account's input that can lie behind each cause of a difference.
_BEHIND: dict[Cause, Sequence[str]] = {
    "period_removed": ("readings",),
    "period_restored": ("readings",),
    "period_changed": ("readings",),
    "usage_changed": ("readings",),
    "estimate_trued_up": ("readings",),
    "waiver_carried": ("readings",),
    "contract_lost": ("facts",),
    "discount_lost": ("facts",),
    "capacity_changed": ("facts", "readings"),
    "contract_changed": _AGREEMENT,
    "discount_changed": _AGREEMENT,
    "uplift": (*_AGREEMENT, "readings"),
    "charges_changed": ("charges", "readings"),
    "past_bill_differed": ("past_bills",),
    "subsidy_changed": ("facts",),
    "index_changed": (),
    "tariff_revised": (),
}
SHARED_CAUSES = ("index_changed", "tariff_revised", "subsidy_changed")


@dataclass(slots=True, eq=False)
class Change:
    """An input that was corrected, withdrawn, or recorded after its time.

    `day` is the day that it concerns, and `amount` what it has added to balances since.
    """

    entry: Entry
    old: Input | None
    new: Input | None
    about: Input
    day: date | None
    amount: int = 0
    waived: int = 0

    @property
    def action(self) -> Action:
        """What was done to the input."""
        return "late" if self.old is None else "corrected" if self.new else "withdrawn"


def account_changes(account: Account, catalog: Catalog) -> list[Change]:
    """The changes to an account that was replayed in full, oldest first.

    A late entry counts if it has changed a bill, or is money of a month that was closed.
    """
    changes: list[Change] = []
    shown: set[Change] = set()
    # The position at which each bill, uplift or late charge was last right.
    right_at: dict[str, int] = {}
    billed_through = date.min
    for entry in account.history.entries:
        data, version = entry.data, entry.originator_version
        old = account.corrected.get(version)
        new = data if isinstance(data, AccountInput) else None
        if about := new or old:
            change = Change(entry, old, new, about, about.day)
            change.amount = sum(each.amount for each in account.movements.get(version, ()))
            if old or entered_after_closing(
                account, entry, catalog.first_open_month(entry.position)
            ):
                shown.add(change)
            if change in shown or (
                isinstance(about, RATING_INPUTS) and _reaches(about, billed_through)
            ):
                changes.append(change)
            if isinstance(new, PastBillRecorded) and not old:
                right_at[bill_id(account.account_id, new.day)] = entry.position
                billed_through = max(billed_through, new.day)
            continue
        for subject, kinds, day, amount, waived in _effects(entry, billed_through):
            since = right_at.get(subject, 0)
            if cause := _likeliest([x for x in changes if x.entry.position > since], kinds, day):
                cause.amount, cause.waived = cause.amount + amount, cause.waived + waived
                shown.add(cause)
            right_at[subject] = entry.position
        if isinstance(data, BillIssued):
            right_at[data.bill] = entry.position
            billed_through = max(billed_through, data.period_end)
    return [each for each in changes if each in shown]


def _reaches(data: AccountInput, billed_through: date) -> bool:
    """Can an input that is new bear on a period that has been billed?"""
    if isinstance(data, MeterRead):
        return data.day <= billed_through
    # A contract can apply from the start of its month, and a charge can join the last period.
    return billed_through > date.min


def _effects(
    entry: Entry, billed_through: date
) -> Iterator[tuple[str, Sequence[str] | None, date, int, int]]:
    """What it puts right: the subject, the kinds behind it, the day, yen charged and waived."""
    data = entry.data
    if isinstance(data, LinesIssued):
        for line in data.lines:
            excluded = (
                line.before and line.after and not (line.before.subsidy and line.after.subsidy)
            )
            first = line.causes[0]
            kinds = () if first == "subsidy_changed" and not excluded else _BEHIND[first]
            yield line.subject, kinds, line.period_end or date.max, line.amount, line.waived
    elif isinstance(data, BillIssued) and data.since < billed_through:
        yield data.bill, (MeterRead.KIND,), data.period_end, data.price.total, 0
    elif isinstance(data, LateChargeIssued):
        yield f"late {data.bill}", None, date.max, data.amount, 0


def _likeliest(changes: list[Change], kinds: Sequence[str] | None, day: date) -> Change | None:
    """Of these kinds, the one nearest before the period's end. With no kinds, simply the last."""
    if kinds is None:
        return changes[-1] if changes else None
    found = [each for each in changes if each.about.KIND in kinds]
    before = [each for each in found if each.day and each.day <= day]
    return (
        max(before, key=lambda x: (x.day, x.entry.position))
        if before
        else next(reversed(found), None)
    )


def catalog_changes(source: Source) -> list[Change]:
    """The changes to tariffs, indices and settings, oldest first."""
    standing: dict[Key, Input] = {}
    changes = []
    for entry in source.catalog_entries():
        data = entry.data
        if isinstance(data, Input | InputRetracted):
            old, new = standing.pop(data.key, None), data if isinstance(data, Input) else None
            if new:
                standing[new.key] = new
            if about := new or old:
                changes.append(Change(entry, old, new, about, _first_day(about)))
    followed = _add_settled(source, changes)
    return [each for each in changes if each.old or each in followed]


def _first_day(data: Input) -> date | None:
    if isinstance(data, IndexPublished):
        return first_day(data.first)
    return data.tariff.effective_from if isinstance(data, TariffPublished) else None


def _add_settled(source: Source, changes: list[Change]) -> set[Change]:
    """Adds up the settlement lines that these changes caused, and returns those that had any."""
    c, b, catalog = settlement_lines.c, bills.c, source.catalog
    month = func.substr(c.period_end, 1, 7)
    its_bill = (b.month == month) & (b.account == c.account) & (b.period_end == c.period_end)
    query = (
        select(
            c.position,
            c.line,
            c.causes,
            c.tariff,
            c.period_end,
            c.amount,
            c.waived,
            b.position.label("billed_at"),
        )
        .outerjoin(bills, its_bill)
        .where(c.position <= source.position, or_(*(c.causes.startswith(x) for x in SHARED_CAUSES)))
    )
    followed = set()
    reaching: dict[tuple[str, str, str], list[Change]] = {}
    for row in seek(source, query, (c.position, c.line), None):
        key = (row.causes.partition(" ")[0], row.tariff, row.period_end)
        if key not in reaching:
            reaching[key] = [x for x in reversed(changes) if _can_cause(x, catalog, *key)]
        between = (
            x for x in reaching[key] if (row.billed_at or 0) < x.entry.position < row.position
        )
        if cause := next(between, None):
            cause.amount, cause.waived = cause.amount + row.amount, cause.waived + row.waived
            followed.add(cause)
    return followed


def _can_cause(change: Change, catalog: Catalog, cause: str, tariff: str, period_end: str) -> bool:
    about, end = change.about, date.fromisoformat(period_end)
    if isinstance(about, TariffPublished):
        # A revision of its fuel terms changes the average price, as an index does.
        applies = about.tariff.id in catalog.family([tariff])
        return applies and about.tariff.effective_from <= end
    if not isinstance(about, IndexPublished):
        return False
    months = catalog.months_reached(about, is_new=change.old is None)
    its_cause = "subsidy_changed" if about.series == SUBSIDY else "index_changed"
    return cause == its_cause and months is not None and months[0] <= month_of(end) <= months[1]
