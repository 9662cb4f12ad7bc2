"""Which discount a period gets in each group. Each is lost, and falls back, on its own."""

from collections.abc import Mapping, Sequence
from datetime import date

from domain.amounts import Value
from domain.dates import month_of, months_between, months_later
from domain.events.inputs import ContractSigned
from domain.events.standing import DiscountStanding, Loss, Standing
from domain.metering.periods import Period
from domain.rating.agreement import Agreement
from domain.rating.evidence import Ask, losses
from domain.tariff.conditions import Condition
from domain.tariff.discounts import Discount
from domain.tariff.schema import Tariff


class Application(Value, frozen=True):
    """The discount that a customer asked for in one group, and when."""

    accepted_on: date
    discount: str


def applications(
    agreement: Agreement, contract: ContractSigned, tariff: Tariff, by: date
) -> dict[str | None, Application]:
    """The latest in each group under this contract. The plan's own discounts come with it."""
    found = {
        group: Application(contract.accepted_on, each.id)
        for group, each in tariff.automatic_discounts.items()
    }
    for each in agreement.discounts:
        if contract.accepted_on <= each.accepted_on <= by:
            offered = tariff.discount(each.discount)
            found[offered.group if offered else each.group] = Application(
                each.accepted_on, each.discount
            )
    return found


def discounts_in(
    period: Period,
    tariff: Tariff,
    applied: Mapping[str | None, Application],
    before: Standing | None,
    ask: Ask | None,
    first: bool,
) -> tuple[dict[str | None, str], list[DiscountStanding]]:
    """The discount of each group that has one, and the standings to carry to the next period."""
    held, standings = {}, []
    earlier = (
        {(each.group, each.accepted_on): each for each in before.discounts()} if before else {}
    )
    for group, application in applied.items():
        was, wanted = (
            earlier.get((group, application.accepted_on)),
            tariff.discount(application.discount),
        )
        lost, fallback = (was.losses, was.fallback) if was else ((), None)
        discount = tariff.discount(fallback) if lost else wanted
        if ask and wanted and discount and (newly := losses(discount.conditions, ask)):
            lost = (*lost, *newly)
            discount = _fallback(tariff, wanted, lost, ask)
            fallback = discount.id if discount else None
        bills = was.bills if was else None
        if any(each.for_months for each in tariff.discounts if each.group == group):
            bills = (bills or (_bills_before(period, application) if first else 0)) + 1
        if discount and not (discount.for_months and (bills or 0) > discount.for_months):
            held[group] = discount.id
        if lost or bills:
            standings.append(
                DiscountStanding(
                    group=group,
                    accepted_on=application.accepted_on,
                    losses=lost,
                    fallback=fallback,
                    bills=bills,
                )
            )
    return held, standings


def _bills_before(period: Period, application: Application) -> int:
    """How many monthly bills an older system issued under an application, before our first."""
    months = months_between(month_of(application.accepted_on), month_of(period.since))
    if period.opening or months <= 0:
        return 0
    return months - (months_later(period.since, -months) < application.accepted_on)


def _fallback(tariff: Tariff, applied: Discount, lost: Sequence[Loss], ask: Ask) -> Discount | None:
    """The best of its group whose conditions still hold. Only those applied for are presumed."""

    def holds(condition: Condition) -> bool:
        if any(loss.fact == condition.fact and not condition.holds(loss.value) for loss in lost):
            return False
        evidence = ask(condition)
        if evidence.value(condition.fact) is None:
            return any(map(condition.same_test, applied.conditions))
        return evidence.loss(condition) is None

    alike = (each for each in tariff.discounts if each.group == applied.group and each.conditions)
    return max(
        (d for d in alike if all(map(holds, d.conditions))), key=Discount.worth, default=None
    )
