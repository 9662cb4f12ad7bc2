"""Contracts that need a look: lost conditions, the yearly review of usage, and ending terms."""

from datetime import date
from decimal import Decimal

from sqlalchemy import exists, select

from domain.account.aggregate import Account
from domain.account.contract_terms import term_on
from domain.amounts import SEN, ZERO, cut, figure
from domain.catalog.aggregate import Catalog
from domain.dates import add_months, month_of, months_between
from domain.events.inputs import ContractSigned
from domain.events.standing import Loss, Standing
from domain.messages import phrase, term
from domain.metering.periods import Metering, Period
from domain.rating.eligibility import plan_for
from domain.tariff.schema import Tariff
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


def _needing_history(source: Source, some: list[Account], on: date) -> list[Account]:
    """A snapshot has neither a year of usage, nor the early reading that fixes a term."""
    needing, renewing = [], []
    for account in some:
        if running := _running(account, source.catalog, on):
            contract, term = running[0], running[1].term
            if running[1].yearly_average_fact or on < account.state.billed_through:
                needing.append(account)
            elif term and term.months:
                renewing.append((account, contract.accepted_on, term.months))
            elif term and ((term.ends_with_month or 0) - on.month) % 12 <= NOTICE_MONTHS:
                needing.append(account)
    started = _started_by(source, {account.account_id: day for account, day, _ in renewing})
    for account, accepted_on, length in renewing:
        months = months_between(month_of(on), month_of(accepted_on))
        latest = started.get(account.account_id)
        if latest is None or any((months + n) % length <= NOTICE_MONTHS for n in range(latest + 1)):
            needing.append(account)
    return needing


def _started_by(source: Source, accepted: dict[str, date]) -> dict[str, int]:
    """At most how many months after its acceptance each term began, where bills can show that.

    A bill proves its reading, unless the account has been settled since or awaits that.
    """
    if not accepted:
        return {}
    b = bills.c
    months = {add_months(month_of(day), n) for day in accepted.values() for n in (0, 1, 2)}
    query = select(b.account, b.period_end).where(
        b.month.in_(sorted(months)),
        b.account.in_(accepted),
        ~exists().where(settlement_lines.c.account == b.account),
        ~exists().where(accounts.c.account == b.account, accounts.c.unsettled_from.is_not(None)),
    )
    return {
        number: months_between(month_of(accepted[number]), end[:7])
        for number, end in sorted(source.connection.execute(query), reverse=True)
        if end >= accepted[number].isoformat()
    }


def _standing(account: Account, catalog: Catalog, on: date) -> Standing | None:
    """What the periods so far have lost, and what one that began on that day would."""
    state = account.state
    resumed = None if account.complete else state.checkpoint
    standing = resumed.standing if resumed else None
    periods = [each for each in Metering(state.readings).periods if each.end <= on]
    coming = Period(on, on, on, False, False, False, 1, (), ())
    for period in [*periods, coming]:
        day = pricing_day(period.since, period.end)
        standing = plan_for(state.agreement, catalog, period, day, standing).standing
    return standing


def _lost(finding: str, loss: Loss, discount: str | None, outcome: str) -> walk.Findings:
    reach = "Earlier bills are settled too." if loss.retroactive else "Earlier bills stand."
    detail = f"{loss}. {outcome} {reach}"
    yield finding, month_of(loss.since), discount, loss.fact, loss.value, detail


def _discount_losses(account: Account, standing: Standing) -> walk.Findings:
    applied = (a for a in account.state.agreement.discounts if a.accepted_on == standing.discount)
    discount = next(applied).discount if standing.discount_losses else None
    outcome = f"{standing.fallback} applies instead." if standing.fallback else "No other applies."
    for loss in standing.discount_losses:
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
            detail = (
                f"{figure(usage)} m³ from {first} to {last} ÷ {months} = {average}; {condition}. "
                "To end the contract, record that fact or a cancellation."
            )
            yield "yearly_average", last, None, condition.fact, average, detail


def _text(number: Decimal) -> str:
    return figure(number).replace(",", "")


def _findings(account: Account, catalog: Catalog, on: date) -> walk.Findings:
    running = _running(account, catalog, on)
    if running is None:
        return
    (contract, tariff), standing = running, _standing(account, catalog, on)
    if standing and standing.contract_loss:
        outcome = f"{tariff.general_id} applies instead."
        yield from _lost("contract_lost", standing.contract_loss, None, outcome)
        return
    if standing:
        yield from _discount_losses(account, standing)
    if tariff.yearly_average_fact:
        yield from _yearly_review(account, catalog, contract, tariff, on)
    term = term_on(account, contract, tariff, on) if account.complete else None
    if term and months_between(month_of(on), term.ends) <= NOTICE_MONTHS:
        when = "with the reading of" if term.ends_with_reading else "on the last day of"
        detail = f"The term ends {when} {term.ends}, and renews itself unless it is cancelled."
        yield "term_ending", term.ends, None, None, None, detail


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
        needing_history=lambda some: _needing_history(source, some, on),
        findings=lambda account: _findings(account, catalog, on),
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
