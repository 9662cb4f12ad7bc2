"""The command that issues late charges, and changes to them."""

from collections.abc import Callable, Sequence
from datetime import date

from domain.account.aggregate import Account
from domain.catalog.aggregate import Catalog
from domain.errors import NeedsHistory
from domain.events.documents import BillIssued, LateChargeIssued
from domain.events.envelope import Origin
from domain.events.settlement_line import SettlementLine
from domain.money.late_charges import late_changes
from domain.money.posting import post_lines


def late_charges_through(account: Account, on: date) -> date:
    """The last day whose payments are charged for. Once supply has ended, no bill is waited for."""
    state = account.state
    ended = account.closed and state.readings[-1].date <= state.billed_through
    return max(on, state.billed_through) if ended else state.billed_through


def late_charges_due(
    account: Account,
    catalog: Catalog,
    on: date,
    *,
    carrier: BillIssued | None = None,
    pending: Sequence[SettlementLine] = (),
    whole: bool = False,
    only_charged: bool = False,
) -> list[LateChargeIssued]:
    """The documents that bring every bill's late charge to what is right.

    The falls of `pending` lines count as made, so that nothing is charged only to be taken back.
    `whole` looks at bills that were over and done with too, as after a change of terms.
    """
    state = account.state
    receivables = state.receivables if whole or pending else account.recent_receivables()
    if not (state.late_charges or (receivables.credits and not only_charged)):
        return []
    if pending:
        receivables = receivables.copy()
        post_lines(receivables, pending, on)
    changes = late_changes(
        receivables, catalog, late_charges_through(account, on), only_charged=only_charged
    )
    return [
        LateChargeIssued(
            late_charge=f"{account.account_id}-L{serial}",
            bill=each.bill.document,
            kind=each.right.kind,
            amount=each.amount,
            tax=each.tax,
            tax_rate=each.bill.tax_rate if each.tax or each.right.kind == "late_price" else None,
            payments=each.right.payments,
            figures=each.right.figures,
            issued_with=carrier.bill if carrier else None,
            issued_on=on,
            due_on=carrier.due_on if carrier else each.terms.due_on(on, on),
        )
        for serial, each in enumerate(changes, state.late_charges + 1)
    ]


def charge_late(
    account: Account, origin: Origin, due: Callable[[], list[LateChargeIssued]]
) -> list[LateChargeIssued]:
    """Records what is `due`, until nothing is: a late charge is itself paid in its turn."""
    issued = []
    for _ in range(len(account.state.receivables.debts)):
        if not (documents := due()):
            break
        for each in documents:
            account.record(each, origin)
        issued += documents
    return issued


def terms_may_have_changed(account: Account, catalog: Catalog) -> bool:
    """Could a tariff's correction have changed the late charge of a bill that was done with?"""
    state = account.state
    if state.checkpoint:
        changed = account.tariffs_revised(catalog, state.checkpoint, state.billed_through)
    else:
        changed = state.billed_through > state.past_through
    if changed and not account.complete:
        raise NeedsHistory
    return changed
