"""What a billing run would meet, and the meters that have not been read."""

from datetime import date, timedelta

from sqlalchemy import func

from domain.account.aggregate import Account
from domain.account.billing import issue_bills
from domain.amounts import plain
from domain.catalog.aggregate import Catalog
from domain.events.envelope import Origin
from domain.messages import phrase, term
from domain.tariff.schema import Proration
from projections.read_models.source import Source
from projections.read_models.tables import accounts
from projections.reports import definition as d
from projections.reports import walk
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen

# A reading is overdue once its period has grown too long to count as a month.
OVERDUE = timedelta(days=Proration().long)
STATUSES = {
    "held": term("status", "held"),
    "ready": term("status", "ready"),
    "implausible": term("status", "implausible"),
    "reading_overdue": term("status", "reading overdue"),
}


def _periods(account: Account, catalog: Catalog, on: date) -> walk.Findings:
    """Bills the loaded account, which is never saved, so that no run can come out otherwise."""
    due = [rated for rated in account.rate_unbilled(catalog) if rated.period.end <= on]
    outcome = issue_bills(account, catalog, Origin("nobody"), through=on, on=on)
    totals = {bill.period_end: bill.price.total for bill in outcome.bills}
    doubts, hold = {each.period_end: each.reason for each in outcome.doubts}, outcome.hold
    for rated in due:
        end = rated.period.end
        if end in totals:
            status, detail = "implausible" if end in doubts else "ready", doubts.get(end)
        else:
            status, detail = "held", " ".join(rated.needs) or "It waits for an earlier period."
        yield status, rated.period.start, end, plain(rated.usage), totals.get(end), detail
    if hold and hold.period_end is None:
        yield "held", None, None, None, None, " ".join(hold.needs)


def _overdue(account: Account, on: date) -> walk.Findings:
    state = account.state
    if account.closed or not (state.readings or state.agreement.contracts):
        return
    if not state.readings:
        accepted_on = state.agreement.contracts[0].accepted_on
        if accepted_on <= on - OVERDUE:
            detail = f"Never read since the contract of {accepted_on}. Import its first reading."
            yield "reading_overdue", None, None, None, None, detail
        return
    # A meter exchange ends no period.
    ends = [each.date for each in state.readings if each.kind not in ("removed", "installed")]
    billed = min(state.billed_through, state.readings[-1].date)
    last = max(billed, ends[-1] if ends else state.readings[0].date)
    if last <= on - OVERDUE:
        detail = f"Last read on {last}, {(on - last).days} days ago. Import a reading or estimate."
        yield "reading_overdue", None, None, None, None, detail


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    c, on, catalog = accounts.c, filters.day, source.catalog
    long_ago = (on - OVERDUE).isoformat()
    unread = (func.coalesce(c.billed_through, "") <= long_ago) | (
        func.coalesce(c.last_read, "") <= long_ago
    )

    def findings(account: Account) -> walk.Findings:
        overdue = list(_overdue(account, on))  # first, since _periods changes the account
        return [*_periods(account, catalog, on), *overdue]

    return walk.walk(
        source,
        filters,
        after,
        likely=(c.to_bill <= on.isoformat()) | ((c.closed == 0) & unread),
        needing_history=lambda _: [],
        findings=findings,
    )


UNBILLED = Report(
    "unbilled",
    term("report", "Unbilled"),
    phrase("Periods that are held or ready to bill, implausible usage, and overdue readings."),
    (
        *walk.WHO,
        Column("status", term("column", "Status"), words=STATUSES),
        d.PERIOD_START,
        d.PERIOD_END,
        d.USAGE,
        yen("total", term("column", "Expected total")),
        Column("detail", term("column", "Detail")),
    ),
    walk.FILTERS,
    _rows,
    key=walk.KEY,
)
