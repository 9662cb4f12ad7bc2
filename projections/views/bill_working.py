"""The working of one bill: from its readings, through its stored price, to its due date."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from domain.amounts import figure
from domain.catalog.aggregate import Catalog
from domain.events.documents import BillIssued
from domain.events.standing import Loss
from domain.messages import Message, Name, phrase, sentences
from domain.pricing.price import Price
from domain.pricing.steps import Step, arithmetic
from domain.pricing.working import RULINGS, cited, percent, price_steps, quoted
from domain.tariff.discounts import NO_DISCOUNT
from domain.tariff.payment import PaymentTerms
from domain.tariff.schema import Tariff
from domain.tax import pricing_day


@dataclass(frozen=True, slots=True)
class Working:
    """A period's price, and the steps that lead to it."""

    period_start: date
    period_end: date
    due_on: date
    total: int
    tax: int
    price: Price
    steps: list[Step]


def working_of(bill: BillIssued, catalog: Catalog) -> Working:
    """The working of a bill. `catalog` is the one that priced it."""
    price, end = bill.price, bill.period_end
    day, rates = pricing_day(bill.since, end), catalog.rates_behind(price, bill.since, end)
    tariff = rates.tariff
    before = [*_plan_steps(bill, tariff, day), *_usage_steps(bill, tariff)]
    after = _deadline_steps(bill, tariff, catalog.payment_terms(tariff, day))
    return Working(
        period_start=bill.period_start,
        period_end=end,
        due_on=bill.due_on,
        total=price.total,
        tax=price.tax,
        price=price,
        steps=[
            *(cited(tariff, step) for step in before),
            *price_steps(price, rates),
            *(cited(tariff, step) for step in after),
        ],
    )


def _plan_steps(bill: BillIssued, tariff: Tariff, day: date) -> Iterator[Step]:
    price, standing = bill.price, bill.standing
    days = phrase("{days} d", days=(bill.period_end - bill.period_start).days + 1)
    yield Step("period", arithmetic(f"{bill.period_start} – {bill.period_end}"), days)
    name = Name("tariff", price.tariff)
    if standing and (loss := standing.contract_loss):
        ruling = sentences(quoted(loss.ruling), _late_notice(loss, bill))
        yield Step("contract_lost", loss.in_words(), name, ruling=ruling or None)
    version = Message(
        "working_version", "{name}, {version}", name=tariff.name, version=price.version
    )
    yield Step("start", version, name)
    held = {x.group: x.id for x in map(tariff.discount, price.discounts()) if x}
    for group in standing.discounts() if standing else ():
        instead = Name("discount", held.get(group.group, NO_DISCOUNT), price.tariff)
        for loss in group.losses:
            why = _late_notice(loss, bill) or quoted(loss.ruling)
            yield Step("fallback", loss.in_words(), instead, ruling=why)
    if day != bill.period_end:
        yield Step("tax_change", arithmetic(f"{bill.since} ≤ {day}"), percent(price.tax_rate))


def _late_notice(loss: Loss, bill: BillIssued) -> Message | None:
    return RULINGS["late_notice"] if loss.retroactive and loss.since > bill.since else None


def _usage_steps(bill: BillIssued, tariff: Tariff) -> Iterator[Step]:
    billed, step = bill.price.usage, tariff.usage_step
    usage = f"{figure(billed)} m³"
    if bill.estimated:
        yield Step("estimate", arithmetic("–"), usage)
        return
    turns = [
        f"{figure(run.end)}{f' + {10**run.digits:,}' if run.digits else ''} − {figure(run.start)}"
        for run in bill.runs
    ]
    measured = sum(run.usage(step) for run in bill.runs)
    text = turns[0] if len(turns) == 1 else " + ".join(f"({turn})" for turn in turns)
    yield Step("usage", arithmetic(text), f"{figure(measured)} m³", "cut", figure(step))
    if measured != billed:
        text = f"{figure(measured)} − {figure(measured - billed)}"
        yield Step("estimate", arithmetic(text), usage)


def _deadline_steps(bill: BillIssued, tariff: Tariff, terms: PaymentTerms) -> Iterator[Step]:
    if bill.early_until and terms.early_days:
        usual = terms.early_until(bill.period_end)
        counted = _counted(bill, terms, terms.early_days, moved=bill.early_until != usual)
        clause = quoted(tariff.clauses.get("due_on"))
        yield Step("early_until", counted, str(bill.early_until), clause=clause)
    due_on, issued_on = bill.due_on, bill.issued_on
    moved = due_on != terms.due_on(bill.period_end)
    # A bill that a correction creates has all of its days from the day of issue.
    if moved and due_on == terms.due_on(issued_on):
        counted = _days_from(issued_on, terms.due_days, terms.count_reading_day)
    else:
        counted = _counted(bill, terms, terms.due_days, moved)
    yield Step("due_on", counted, str(due_on))


def _counted(bill: BillIssued, terms: PaymentTerms, days: int, moved: bool) -> Message:
    if moved and terms.least_days_after_issue is not None:
        return _days_from(bill.issued_on, terms.least_days_after_issue, inclusive=False)
    return _days_from(bill.period_end, days, terms.count_reading_day)


def _days_from(day: date, days: int, inclusive: bool) -> Message:
    if inclusive:
        return Message("working_days_from", "{day} + {days} d − 1 d", day=day, days=days)
    return Message("working_days_after", "{day} + {days} d", day=day, days=days)
