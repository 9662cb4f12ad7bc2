"""Why a period's price is no longer what was billed."""

from domain.account.history import Billed
from domain.amounts import figure
from domain.events.documents import Cause
from domain.pricing.price import Price
from domain.rating.periods import Rated


def causes(billed: Billed, now: Rated | None) -> dict[Cause, str]:
    was, right = billed.price, now.price if now else None
    if now is None or right is None:
        return {"period_removed": "no period ends on this day any more"}
    if was is None:
        return {"period_restored": "the period's reading was recorded again"}
    found: dict[Cause, str] = {}
    if now.period.start != billed.start:
        found["period_changed"] = f"the period starts on {now.period.start}, not {billed.start}"
    if right.usage != was.usage:
        change = f"{figure(was.usage)} → {figure(right.usage)} m³"
        if billed.issued.estimated:
            found["estimate_trued_up"] = f"estimated usage {change}"
        else:
            found["usage_changed"] = f"usage {change}"
    found |= _terms(was, right, now)
    if right.tariff == was.tariff:
        found |= _rates(was, right)
    return found or {"tariff_revised": f"tariff {right.tariff} was revised"}


def _plan(price: Price) -> str:
    return price.tariff + (f" class {price.tariff_class}" if price.tariff_class else "")


def _terms(was: Price, right: Price, now: Rated) -> dict[Cause, str]:
    standing = now.terms.standing if now.terms else None
    if _plan(was) != _plan(right):
        change = f"tariff {_plan(was)} → {_plan(right)}"
        if standing and standing.contract_loss:
            return {"contract_lost": f"{change}: {standing.contract_loss}"}
        return {"contract_changed": f"{change}: the contract on record changed"}
    if was.discount != right.discount:
        change = f"discount {was.discount or 'none'} → {right.discount or 'none'}"
        if standing and standing.discount_losses:
            return {"discount_lost": f"{change}: {standing.discount_losses[-1]}"}
        return {"discount_changed": f"{change}: the application on record changed"}
    return {}


def _rates(was: Price, right: Price) -> dict[Cause, str]:
    found: dict[Cause, str] = {}
    same_discount = was.discount == right.discount
    if (was.capacity, was.meters) != (right.capacity, right.meters) or (
        same_discount and was.ratio != right.ratio
    ):
        found["capacity_changed"] = "the contracted capacity or the number of meters changed"
    if was.average_price != right.average_price:
        change = f"{was.average_price or 0:,} → {right.average_price or 0:,}"
        found["index_changed"] = f"average import price {change}"
    if was.subsidy != right.subsidy:
        found["subsidy_changed"] = f"subsidy {was.subsidy or 0} → {right.subsidy or 0} yen/m³"
    same_band = (was.band, was.tariff_class) == (right.band, right.tariff_class)
    if was.version != right.version or (same_band and was.base_unit_price != right.base_unit_price):
        found["tariff_revised"] = f"tariff {right.tariff} of {right.version} was revised"
    return found
