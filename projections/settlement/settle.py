"""The command that settles one account."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.late_charging import charge_late, late_charges_due
from domain.account.settling import Differences, documents_for, issued_too_early
from domain.catalog.aggregate import Catalog
from domain.errors import Held
from domain.events.documents import LateChargeIssued, LinesIssued
from domain.events.envelope import Origin
from domain.messages import Message
from projections.settlement.differences import differences


class SettlingOrder(NamedTuple):
    """What a settlement run was asked for. Accounts that were `named` may have any rollover."""

    origin: Origin
    on: date
    waive: bool = False
    named: bool = False


class Settled(NamedTuple):
    """The documents that settling one account recorded."""

    documents: Sequence[LinesIssued]
    late_charges: Sequence[LateChargeIssued]


def settle(account: Account, catalog: Catalog, order: SettlingOrder) -> Settled:
    """Records every difference, so that running it again issues nothing.

    It raises Held, and records nothing, if any is unknown: half a settlement would mislead.
    """
    found = differences(account, catalog, order.on, order.waive)
    if needs := _needs(found, order):
        raise Held(*needs)
    documents = documents_for(account, found.lines, found.terms, order.on)
    for each in documents:
        account.record(each, order.origin)
    due = partial(_late_changes, account, catalog, order.on)
    late_charges = charge_late(account, order.origin, due)
    account.unsettled_from = None
    return Settled(documents, late_charges)


def awaits_settlement(account: Account, catalog: Catalog) -> bool:
    """Would settling change anything, or be held? It records nothing."""
    on = account.state.billed_through
    found = differences(account, catalog, on)
    return bool(
        found.lines or found.needs or found.unconfirmed or _late_changes(account, catalog, on)
    )


def _late_changes(account: Account, catalog: Catalog, on: date) -> list[LateChargeIssued]:
    """Settling puts right the late charges that were issued. A first one comes with a bill."""
    return late_charges_due(account, catalog, on, whole=True, only_charged=True)


def _needs(found: Differences, order: SettlingOrder) -> list[Message]:
    needs = [*found.needs, *(() if order.named else found.rollovers)]
    if found.unconfirmed:
        needs.append(
            Message(
                "past_bills_unconfirmed",
                "It has past bills that can be priced and are not confirmed. Run `takeover "
                "check`, and then `takeover confirm`.",
            )
        )
    last = max((line.period_end or date.min for line in found.lines), default=date.min)
    if last > order.on:
        needs.append(issued_too_early(last, order.on))
    return needs
