"""What a billing run would meet, and the meters that have not been read."""

from datetime import date, timedelta

from sqlalchemy import func

from domain.account.aggregate import Account
from domain.account.billing import BillingOrder, Outcome, issue_bills
from domain.amounts import plain
from domain.catalog.aggregate import Catalog
from domain.events.envelope import Origin
from domain.messages import Message, phrase, sentences, term
from domain.tariff.schema import Proration
from projections.read_models.source import Source
from projections.read_models.tables import accounts
from projections.reports import definition as d
from projections.reports import walk
from projections.reports.definition import Column, Filters, Key, Report, Rows, yen
from projections.settlement.differences import differences

# A reading is overdue once its period has grown too long to count as a month.
OVERDUE = timedelta(days=Proration().long)
_WAITS = Message("waits_for_earlier_period", "It waits for an earlier period.")
STATUSES = {
    "held": term("status", "held"),
    "ready": term("status", "ready"),
    "implausible": term("status", "implausible"),
    "reading_overdue": term("status", "reading overdue"),
}


def _periods(account: Account, catalog: Catalog, on: date) -> walk.Findings:
    """The periods that a run would meet. It bills the loaded account, which is never saved."""
    due = [rated for rated in account.rate_unbilled(catalog) if rated.period.end <= on]
    outcome = trial_billing(account, catalog, on)
    totals = {bill.period_end: bill.price.total for bill in outcome.bills}
    doubts, hold = {each.period_end: each.reason for each in outcome.doubts}, outcome.hold
    for rated in due:
        end = rated.period.end
        if end in totals:
            status, detail = "implausible" if end in doubts else "ready", doubts.get(end)
        else:
            needs = rated.needs or (hold.needs if hold and hold.period_end == end else (_WAITS,))
            status, detail = "held", sentences(*needs)
        yield status, rated.period.start, end, plain(rated.usage), totals.get(end), detail


def trial_billing(
    account: Account, catalog: Catalog, through: date, *, careful: bool = False
) -> Outcome:
    """What a billing run would do to an account that is loaded for the purpose, and not saved.

    A `careful` run also holds implausible usage, that of a first bill too.
    """
    order = BillingOrder(
        Origin("nobody"), through, through, hold_implausible=careful, check_first_bills=careful
    )
    return issue_bills(account, catalog, order, differences)


def _overdue(account: Account, on: date) -> walk.Findings:
    state = account.state
    if account.closed or not (state.readings or state.agreement.contracts):
        return
    if not state.readings:
        accepted_on = state.agreement.contracts[0].accepted_on
        if accepted_on <= on - OVERDUE:
            detail = Message(
                "never_read",
                "Never read since the contract of {day}. Import its first reading.",
                day=accepted_on,
            )
            yield "reading_overdue", None, None, None, None, detail
        return
    # A meter exchange ends no period.
    ends = [each.date for each in state.readings if each.kind not in ("removed", "installed")]
    billed = min(state.billed_through, state.readings[-1].date)
    last = max(billed, ends[-1] if ends else state.readings[0].date)
    if last <= on - OVERDUE:
        detail = Message(
            "reading_overdue",
            "Last read on {day}, {days} days ago. Import a reading or estimate.",
            day=last,
            days=(on - last).days,
        )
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
        findings=findings,
    )


UNBILLED = Report(
    "unbilled",
    term("report", "Unbilled"),
    phrase("Who has not been read or billed yet, and what does each one wait for?"),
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
