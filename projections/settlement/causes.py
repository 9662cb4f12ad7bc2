"""Why a period's price is no longer what was billed. The settlement line words these codes."""

from collections.abc import Iterator

from domain.account.history import Billed
from domain.events.settlement_line import Cause, changed_lines
from domain.events.standing import Loss
from domain.pricing.price import Price
from domain.rating.periods import Rated


def causes(billed: Billed, now: Rated | None) -> tuple[Cause, ...]:
    """Every cause of the difference between a billed period and how it is rated now."""
    was, right = billed.price, now.price if now else None
    if now is None or right is None:
        return ("period_removed",)
    if was is None:
        return ("period_restored",)
    found: list[Cause] = []
    if now.period.start != billed.start:
        found.append("period_changed")
    if right.usage != was.usage:
        found.append("estimate_trued_up" if billed.estimated else "usage_changed")
    if (was.tariff, was.tariff_class) != (right.tariff, right.tariff_class):
        found.append("contract_lost" if losses_behind(was, now) else "contract_changed")
    elif set(was.discounts()) != set(right.discounts()):
        found.append("discount_lost" if losses_behind(was, now) else "discount_changed")
    if right.tariff == was.tariff:
        found += _of_rates(was, right)
    if not found and was.gas_total != right.gas_total:
        found.append("tariff_revised")
    if changed_lines(was, right):
        found.append("charges_changed")
    tally = billed.tally
    if billed.past and tally.charged + tally.waived + tally.accepted != was.total:
        found.append("past_bill_differed")
    if billed.waiver_due:
        found.append("waiver_carried")
    return tuple(found or ["tariff_revised"])


def losses_behind(was: Price | None, now: Rated | None) -> tuple[Loss, ...]:
    """The failed conditions for which a period has lost its tariff or any of its discounts."""
    if not (was and now and now.price and now.plan and (standing := now.plan.standing)):
        return ()
    if (was.tariff, was.tariff_class) != (now.price.tariff, now.price.tariff_class):
        return (standing.contract_loss,) if standing.contract_loss else ()
    gone = set(was.discounts()).difference(now.price.discounts())
    offered = (now.tariff.discount(each) for each in gone) if now.tariff else ()
    groups = {each.group for each in offered if each}
    return tuple(x.losses[-1] for x in standing.discounts() if x.losses and x.group in groups)


def _of_rates(was: Price, right: Price) -> Iterator[Cause]:
    if (was.capacity, was.meters, was.facts) != (right.capacity, right.meters, right.facts) or (
        was.discount == right.discount and was.ratio != right.ratio
    ):
        yield "capacity_changed"
    announced = was.average_price is None and was.adjustment != right.adjustment
    if announced or was.average_price != right.average_price:
        yield "index_changed"
    if was.subsidy != right.subsidy:
        yield "subsidy_changed"
    # With blocks, the unit price is that of the last block that the usage reaches.
    same_row = (was.band, was.tariff_class) == (right.band, right.tariff_class) and (
        was.usage == right.usage or not any(x.above or x.up_to for x in was.lines)
    )
    if was.version != right.version or (same_row and was.base_unit_price != right.base_unit_price):
        yield "tariff_revised"
