"""Which tariff and discounts a period gets: when changes take effect, and what is lost."""

from datetime import date

from domain.amounts import Value
from domain.catalog.aggregate import Catalog
from domain.dates import month_of
from domain.errors import Held
from domain.events.inputs import ContractSigned
from domain.events.standing import Standing
from domain.messages import Message
from domain.metering.periods import Period
from domain.rating.agreement import Agreement
from domain.rating.discounts import applications, discounts_in
from domain.rating.evidence import evidence_for, losses
from domain.tariff.schema import Tariff


class AppliedPlan(Value, frozen=True):
    """The tariff and the discounts that price one period.

    `own` tells the contract's tariff from its general one. `discount` has no group, and `stacked`
    are those that have one.
    """

    contract: ContractSigned
    tariff: str
    own: bool
    standing: Standing | None = None
    discount: str | None = None
    stacked: tuple[str, ...] = ()


def plan_for(
    agreement: Agreement,
    catalog: Catalog,
    period: Period,
    day: date,
    before: Standing | None,
    first: bool = False,
) -> AppliedPlan:
    """The plan of one period, given the standing after the one before. `day` picks versions.

    The account's `first` period may follow others that an older system billed.
    """
    contract, tariff, started = _contract(agreement, catalog, period, day)
    if tariff is None:
        return AppliedPlan(contract, contract.tariff, own=True)
    standing = before if before and before.contract == contract.accepted_on else None
    if (
        not started
        or agreement.cancelled(contract, period.since)
        or (standing and standing.contract_loss)
    ):
        return AppliedPlan(contract, tariff.general_id, own=False, standing=standing)
    ask = None
    if agreement.facts or period.meters > 1:
        ask = evidence_for(tariff, agreement.facts, period, contract.accepted_on)
        if lost := losses(tariff.conditions, ask):
            earliest = min(lost, key=lambda loss: loss.since)
            standing = Standing(contract=contract.accepted_on, contract_loss=earliest)
            return AppliedPlan(contract, tariff.general_id, own=False, standing=standing)
    held: dict[str | None, str] = {}
    if agreement.discounts or tariff.automatic_discounts:
        applied = applications(agreement, contract, tariff, period.since)
        held, standings = discounts_in(period, tariff, applied, standing, ask, first)
        standing = Standing.of(contract.accepted_on, standings) if standings else None
    else:
        standing = None
    if period.end.month in tariff.general_months:
        return AppliedPlan(contract, tariff.general_id, own=False, standing=standing)
    return AppliedPlan(
        contract, tariff.id, True, standing, held.pop(None, None), tuple(held.values())
    )


def _contract(
    agreement: Agreement, catalog: Catalog, period: Period, day: date
) -> tuple[ContractSigned, Tariff | None, bool]:
    """The contract that applies; before the first has started, that one."""
    if not agreement.contracts:
        raise Held(
            Message("contract_missing", "Import the account's contract, or retract its readings.")
        )
    for contract in reversed(agreement.contracts):
        tariff = catalog.nearest(contract.tariff, day)
        if contract.accepted_on <= period.since or (
            tariff
            and tariff.starts == "month_of_acceptance"
            and month_of(contract.accepted_on) <= month_of(period.end)
        ):
            return contract, tariff, True
    return contract, tariff, False
