"""The usage that a bill's chart shows. It comes from the read models, so no history is replayed."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from sqlalchemy import literal, select

from domain.dates import Month, add_months, iso, month_of
from projections.read_models.source import Source
from projections.read_models.tables import bills, past_bills, settlement_lines

# The chart's twelve months, and the month of the bill a year earlier.
MONTHS_BACK = 12


class MonthOfUse(NamedTuple):
    """The usage of one reading month. None if nothing was read in it."""

    month: Month
    usage: Decimal | None
    estimated: bool


# The event's position, the period's end, its litres, and 1 for an estimate. That is None where a
# settlement leaves it as it was.
Use = tuple[int, str, int | None, int | None]


def usage_records(
    source: Source, account_ids: Sequence[str], months: Iterable[Month]
) -> dict[str, list[Use]]:
    """All that was ever recorded of these accounts' usage, as far as bills of these months show."""
    shown = sorted({each for month in months for each in _year_to(month)})
    if not shown:
        return {}
    first, found = shown[0], {each: list[Use]() for each in account_ids}
    after = add_months(shown[-1], 1)
    for table, estimated, *where in (
        (bills.c, bills.c.estimated, bills.c.month.in_(shown)),
        (past_bills.c, literal(0), past_bills.c.month >= first),
        (
            settlement_lines.c,
            literal(None),
            settlement_lines.c.period_end.between(first, after),
        ),
    ):
        query = select(table.account, table.position, table.period_end, table.litres, estimated)
        query = query.where(table.account.in_(account_ids), *where)
        for row in source.connection.execute(query).all():
            found[row[0]].append(row[1:])
    return found


def year_of_use(records: Sequence[Use], period_end: date, position: int) -> list[MonthOfUse]:
    """Thirteen reading months, with each period as it stood at a bill's position."""
    periods: dict[str, tuple[int | None, int]] = {}
    last = iso(period_end)
    for at, end, litres, estimated in sorted(records):
        if at <= position and end <= last:
            was = periods.get(end, (None, 0))[1] if estimated is None else estimated
            periods[end] = (litres, was)
    months: dict[Month, tuple[int, int]] = {}
    for end, (litres, estimated) in periods.items():
        if litres is not None:
            month = end[:7]
            months[month] = (litres + months[month][0] if month in months else litres, estimated)
    return [_month_of_use(each, months.get(each)) for each in _year_to(month_of(period_end))]


@lru_cache(maxsize=8192)
def _month_of_use(month: Month, used: tuple[int, int] | None) -> MonthOfUse:
    if used is None:
        return MonthOfUse(month, None, False)
    return MonthOfUse(month, Decimal(used[0]) / 1000, bool(used[1]))


@lru_cache(maxsize=256)
def _year_to(month: Month) -> tuple[Month, ...]:
    return tuple(add_months(month, back) for back in range(-MONTHS_BACK, 1))
