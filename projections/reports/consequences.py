"""Each change to what was recorded, and the yen that followed from it.

A difference is put down to one change only: the latest that can have caused it.
"""

from collections.abc import Sequence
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
from domain.events.inputs import AccountInput, MeterRead, MoneyInput, PastBillRecorded
from domain.events.settlement_line import Cause, SettlementLine
from domain.money.posting import late_subject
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


@dataclass(slots=True)
class Change:
    """An input that was corrected, withdrawn, or recorded after its time.

    `day` is the day that it concerns, and `amount` what it has added to balances since. A new
    input is not `listed` until something has followed from it.
    """

    entry: Entry
    old: Input | None
    new: Input | None
    about: Input
    day: date | None
    listed: bool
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
    # The position at which each bill, uplift or late charge was last right.
    right_at: dict[str, int] = {}
    billed_through = date.min

    def since(subject: str, position: int) -> list[Change]:
        earlier, right_at[subject] = right_at.get(subject, 0), position
        return [each for each in changes if each.entry.position > earlier]

    for entry in account.history.entries:
        data, position = entry.data, entry.position
        if change := _change(account, entry, catalog, billed_through):
            changes.append(change)
        elif isinstance(data, PastBillRecorded):
            right_at[bill_id(account.account_id, data.day)] = position
        elif isinstance(data, LinesIssued):
            for line in data.lines:
                cause = _likeliest(
                    since(line.subject, position), _kinds_behind(line), line.period_end or date.max
                )
                _blame(cause, line.amount, line.waived)
        elif isinstance(data, LateChargeIssued):
            _blame(_behind_late_charge(since(late_subject(data.bill), position), data), data.amount)
        elif isinstance(data, BillIssued):
            right_at[data.bill] = position
            if data.since < billed_through:
                _blame(_likeliest(changes, (MeterRead.KIND,), data.period_end), data.price.total)
        if isinstance(data, BillIssued | PastBillRecorded):
            billed_through = max(billed_through, data.period_end)
    return [each for each in changes if each.listed]


def _change(
    account: Account, entry: Entry, catalog: Catalog, billed_through: date
) -> Change | None:
    """The change that an event makes, or may turn out to have made."""
    data, version = entry.data, entry.originator_version
    old, new = account.corrected.get(version), data if isinstance(data, AccountInput) else None
    if not (about := new or old):
        return None
    listed = bool(old) or entered_after_closing(
        account, entry, catalog.first_open_month(entry.position)
    )
    if not (listed or (isinstance(about, RATING_INPUTS) and _reaches(about, billed_through))):
        return None
    moved = sum(each.amount for each in account.movements.get(version, ()))
    return Change(entry, old, new, about, about.day, listed, moved)


def _blame(change: Change | None, amount: int, waived: int = 0) -> None:
    if change:
        change.amount, change.waived = change.amount + amount, change.waived + waived
        change.listed = True


def _reaches(data: AccountInput, billed_through: date) -> bool:
    """Can an input that is new bear on a period that has been billed?"""
    if isinstance(data, MeterRead):
        return data.day <= billed_through
    # A contract can apply from the start of its month, and a charge can join the last period.
    return billed_through > date.min


def _kinds_behind(line: SettlementLine) -> Sequence[str]:
    """A subsidy that merely changes its rate is the catalog's doing, and not an exclusion."""
    was, now, first = line.before, line.after, line.causes[0]
    rate_changed = first == "subsidy_changed" and was and now and was.subsidy and now.subsidy
    return () if rate_changed else _BEHIND[first]


def _behind_late_charge(changes: list[Change], late: LateChargeIssued) -> Change | None:
    """Any change can lower a late charge. One that rises is put down only to its own payments."""
    for each in reversed(changes):
        its_own = isinstance(each.about, MoneyInput) and each.about.reference in late.payments
        if each.listed and (its_own or late.amount < 0):
            return each
    return None


def _likeliest(changes: list[Change], kinds: Sequence[str], day: date) -> Change | None:
    """Of these kinds, the one nearest before a period's end, or else the last that was recorded."""
    found = [each for each in changes if each.about.KIND in kinds]
    if before := [each for each in found if each.day and each.day <= day]:
        return max(before, key=lambda each: (each.day, each.entry.position))
    return found[-1] if found else None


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
                changes.append(Change(entry, old, new, about, _first_day(about), bool(old)))
    _add_settled(source, changes)
    return [each for each in changes if each.listed]


def _first_day(data: Input) -> date | None:
    if isinstance(data, IndexPublished):
        return first_day(data.first)
    return data.tariff.effective_from if isinstance(data, TariffPublished) else None


def _add_settled(source: Source, changes: list[Change]) -> None:
    """Adds up the settlement lines that these changes caused."""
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
    reaching: dict[tuple[str, str, str], list[Change]] = {}
    for row in seek(source, query, (c.position, c.line), None):
        key = (row.causes.partition(" ")[0], row.tariff, row.period_end)
        if key not in reaching:
            reaching[key] = [x for x in reversed(changes) if _can_cause(x, catalog, *key)]
        between = (
            x for x in reaching[key] if (row.billed_at or 0) < x.entry.position < row.position
        )
        _blame(next(between, None), row.amount, row.waived)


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
