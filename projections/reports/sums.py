"""Bills and postings, summed. Revenue, tax and the journal all start here, and so agree."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from sqlalchemy import ColumnElement, Table, func, select

from domain.dates import Month
from projections.read_models.source import Source
from projections.read_models.tables import MEASURES, accounts, bills, postings, totals
from projections.reports.definition import BY_USE, Filters
from projections.reports.queries import (
    billed_months,
    changed_since,
    if_few,
    matching,
    unindexed,
    within,
)

Group = tuple[str, ...]


def summed(
    source: Source, filters: Filters, kinds: Sequence[str], *dimensions: str
) -> dict[Group, Counter[str]]:
    """The measures by month and then by `dimensions`, in order. Groups of nothing are left out."""
    sums: dict[Group, Counter[str]] = defaultdict(Counter)
    for table, sign, narrowed in _parts(source, filters):
        c = table.c
        month = c.month if filters.by == BY_USE else c.booked_month
        rows = select(month.label("month"), *(c[name] for name in (*dimensions, *MEASURES))).where(
            unindexed(c.kind).in_(kinds),
            *within(month, filters),
            *matching(c.tariff, filters.tariff),
            *narrowed,
        )
        found = rows.subquery().c
        group = [found[name] for name in ("month", *dimensions)]
        query = select(*group, *(func.sum(found[name]) for name in MEASURES)).group_by(*group)
        for row in source.connection.execute(query):
            for name, value in zip(MEASURES, row[len(group) :], strict=True):
                sums[tuple(row[: len(group)])][name] += sign * int(value)
    return {group: sums[group] for group in sorted(sums) if any(sums[group].values())}


def _parts(
    source: Source, filters: Filters
) -> Iterator[tuple[Table, int, list[ColumnElement[bool]]]]:
    """The tables to add up, each with its sign. The past is the totals less what came later."""
    if filters.account:
        for table in (bills, postings):
            c = table.c
            months = [c.month.in_(billed_months(source))] if table is bills else []
            yield table, 1, [c.account == filters.account, c.position <= source.position, *months]
        return
    yield totals, 1, []
    if not source.current:
        changed = if_few(source, select(accounts.c.account).where(changed_since(source)))
        keyed = [*changed, bills.c.month.in_(billed_months(source))] if changed else []
        yield bills, -1, [bills.c.position > source.position, *keyed]
        yield postings, -1, [postings.c.position > source.position]


def latest_booked_month(source: Source) -> Month | None:
    """The last month whose books hold anything."""
    return source.connection.execute(select(func.max(totals.c.booked_month))).scalar()
