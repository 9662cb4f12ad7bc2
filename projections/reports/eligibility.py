"""Contracts that need a look: lost conditions, the yearly review of usage, and ending terms."""

from datetime import date
from decimal import Decimal

from sqlalchemy import bindparam, exists, func, select

from domain.account.aggregate import Account
from domain.account.contract_terms import term_on
from domain.amounts import SEN, ZERO, cut, figure
from domain.catalog.aggregate import Catalog
from domain.dates import add_months, iso, month_of, months_between
from domain.errors import NeedsHistory
from domain.events.inputs import ContractSigned
from domain.events.standing import Loss, Standing
from domain.messages import Message, Name, phrase, term
from domain.metering.periods import Period, periods_of
from domain.rating.discounts import applications
from domain.rating.eligibility import plan_for
from domain.tariff.schema import Tariff, TermRule
from domain.tax import pricing_day
from projections.read_models.source import Source
from projections.read_models.tables import accounts, bills, settlement_lines
from projections.reports import definition as d
from projections.reports import walk
from projections.reports.definition import Column, Filters, Key, Report, Rows

# A term is about to end in its last month, and in this many before it.
NOTICE_MONTHS = 2
FINDINGS = {
    "contract_lost": term("status", "contract lost"),
    "discount_lost": term("status", "discount lost"),
    "yearly_average": term("status", "yearly average"),
    "term_ending": term("status", "term ending"),
}
_FIRST_BILL = select(func.min(bills.c.period_end)).where(
    bills.c.account == bindparam("account"),
    bills.c.period_end >= bindparam("day"),
    bills.c.month.in_(bindparam("months", expanding=True)),  # named, for the table's key
    ~exists().where(settlement_lines.c.account == bindparam("account")),
)


def _running(account: Account, catalog: Catalog, on: date) -> tuple[ContractSigned, Tariff] | None:
    """The latest contract, unless it has yet to be accepted or the customer has ended it."""
    agreement = account.state.agreement
    if account.closed or not agreement.contracts:
        return None
    contract = agreement.contracts[-1]
    tariff = catalog.nearest(contract.tariff, on)
    if tariff is None or contract.accepted_on > on or agreement.cancelled(contract, on):
        return None
    return contract, tariff


def _term_may_end(
    source: Source, account: Account, accepted_on: date, rule: TermRule, on: date
) -> bool:
    """Could the term be about to end? Only a replay has the early reading that fixes it."""
    if not rule.months:
        return ((rule.ends_with_month or 0) - on.month) % 12 <= NOTICE_MONTHS
    months = months_between(month_of(on), month_of(accepted_on))
    latest = (
        None if account.unsettled_from else _started_by(source, account.account_id, accepted_on)
    )
    return latest is None or any(
        (months + n) % rule.months <= NOTICE_MONTHS for n in range(latest + 1)
    )


def _started_by(source: Source, account_id: str, accepted_on: date) -> int | None:
    """At most how many months after its acceptance a term began, if a bill shows that.

    A bill proves its reading, unless the account has been settled since.
    """
    accepted = month_of(accepted_on)
    months = [add_months(accepted, later) for later in range(3)]
    asked = {"account": account_id, "day": iso(accepted_on), "months": months}
    end = source.connection.execute(_FIRST_BILL, asked).scalar()
    return months_between(accepted, end[:7]) if end else None


def _standing(account: Account, catalog: Catalog, on: date) -> Standing | None:
    """What the periods so far have lost, and what one that began on that day would."""
    state = account.state
    resumed = None if account.complete else state.checkpoint
    standing = resumed.standing if resumed else None
    periods = [each for each in periods_of(state.readings) if each.end <= on]
    for period in [*periods, Period(since=on, start=on, end=on)]:
        day = pricing_day(period.since, period.end)
        standing = plan_for(state.agreement, catalog, period, day, standing).standing
    return standing


def _lost(finding: str, loss: Loss, discount: str | None, outcome: Message) -> walk.Findings:
    reach = (
        phrase("Earlier bills are settled too.")
        if loss.retroactive
        else phrase("Earlier bills stand.")
    )
    detail = Message(
        "finding_lost",
        "{loss}. {outcome} {reach}",
        loss=loss.in_words(),
        outcome=outcome,
        reach=reach,
    )
    value = Name("value", loss.value, loss.fact)
    yield finding, month_of(loss.since), discount, loss.fact, value, detail


def _instead(name: Name) -> Message:
    return phrase("{name} applies instead.", name=name)


def _discount_losses(
    account: Account, contract: ContractSigned, tariff: Tariff, standing: Standing, on: date
) -> walk.Findings:
    applied = applications(account.state.agreement, contract, tariff, on)
    for group in standing.discounts():
        outcome = phrase("No other applies.")
        if group.fallback:
            outcome = _instead(Name("discount", group.fallback, tariff.id))
        for loss in group.losses:
            discount = Name("discount", applied[group.group].discount, tariff.id)
            yield from _lost("discount_lost", loss, discount, outcome)


def _yearly_review(
    account: Account, catalog: Catalog, contract: ContractSigned, tariff: Tariff, on: date
) -> walk.Findings:
    """At the latest anniversary whose month has been read. Months before supply do not count."""
    rated = [each for each in account.rate_all(catalog) if each.period.end <= on]
    accepted = month_of(contract.accepted_on)
    years = months_between(accepted, month_of(rated[-1].period.end)) // 12 if rated else 0
    if years < 1:
        return
    last = add_months(accepted, 12 * years)
    first = max(add_months(last, -11), month_of(rated[0].period.end))
    if first > last:
        return
    months = months_between(first, last) + 1
    usage = sum((r.usage for r in rated if first <= month_of(r.period.end) <= last), ZERO)
    average = _text(cut(usage / months, SEN))
    for condition in tariff.conditions:
        if condition.fact == tariff.yearly_average_fact and not condition.holds(average):
            detail = Message(
                "finding_yearly_average",
                "{usage} m³ from {first} to {last} ÷ {months} = {average}; {condition}. To end "
                "the contract, record that fact or a cancellation.",
                usage=figure(usage),
                first=first,
                last=last,
                months=months,
                average=average,
                condition=condition.in_words(),
            )
            yield "yearly_average", last, None, condition.fact, average, detail


def _text(number: Decimal) -> str:
    return figure(number).replace(",", "")


def _findings(source: Source, account: Account, on: date) -> walk.Findings:
    catalog = source.catalog
    running = _running(account, catalog, on)
    if running is None:
        return
    if on < account.state.billed_through and not account.complete:
        raise NeedsHistory
    (contract, tariff), standing = running, _standing(account, catalog, on)
    if standing and standing.contract_loss:
        outcome = _instead(Name("tariff", tariff.general_id))
        yield from _lost("contract_lost", standing.contract_loss, None, outcome)
        return
    if standing and standing.contract == contract.accepted_on:
        yield from _discount_losses(account, contract, tariff, standing, on)
    if tariff.yearly_average_fact:
        yield from _yearly_review(account, catalog, contract, tariff, on)
    if account.complete:
        yield from _ending_term(account, contract, tariff, on)
    elif tariff.term and _term_may_end(source, account, contract.accepted_on, tariff.term, on):
        raise NeedsHistory


def _ending_term(
    account: Account, contract: ContractSigned, tariff: Tariff, on: date
) -> walk.Findings:
    running = term_on(account, contract, tariff, on)
    if running and months_between(month_of(on), running.ends) <= NOTICE_MONTHS:
        when = (
            phrase("with the reading of")
            if running.ends_with_reading
            else phrase("on the last day of")
        )
        detail = Message(
            "finding_term_ending",
            "The term ends {when} {month}, and renews itself unless it is cancelled.",
            when=when,
            month=running.ends,
        )
        yield "term_ending", running.ends, None, None, None, detail


def _rows(source: Source, filters: Filters, after: Key | None) -> Rows:
    catalog, on = source.catalog, filters.day
    watched = {
        each.id
        for each in catalog.versions()
        if each.conditions or each.term or any(discount.conditions for discount in each.discounts)
    }
    return walk.walk(
        source,
        filters,
        after,
        likely=(accounts.c.closed == 0) & accounts.c.tariff.in_(sorted(watched)),
        findings=lambda account: list(_findings(source, account, on)),
    )


ELIGIBILITY = Report(
    "eligibility",
    term("report", "Eligibility"),
    phrase("Lost conditions, yearly averages that fall short, and terms about to end."),
    (
        *walk.WHO,
        Column("finding", term("column", "Finding"), words=FINDINGS),
        d.MONTH,
        d.DISCOUNT,
        Column("fact", term("column", "Fact"), names="fact"),
        Column("value", term("column", "Value"), names="value"),
        Column("detail", term("column", "Detail"), footnote=True),
    ),
    walk.FILTERS,
    _rows,
    key=walk.KEY,
)
