"""What one account is debited, and why anything that it owes is left out."""

from datetime import date
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.debits import debit_for, holder_since, mandate_lapse, mandate_on, to_collect
from domain.catalog.aggregate import Catalog
from domain.events.base import Details
from domain.events.documents import DebitRequested
from domain.messages import Message
from projections.settlement.pending import pending


class Decision(NamedTuple):
    """The debit of one account, if any, and the yen that are `left_out` for a `reason`."""

    debit: DebitRequested | None = None
    left_out: int = 0
    reason: Message | None = None
    lapsed: bool = False


def decide(
    account: Account, details: Details, catalog: Catalog, request: str, day: date
) -> Decision:
    """What to ask the bank for on that day. It records nothing."""
    mandate = mandate_on(account, details, day)
    if mandate is None:
        lapse = mandate_lapse(account, details, day)
        if lapse and account.balance > 0:
            return Decision(left_out=account.balance, reason=lapse, lapsed=True)
        return Decision()
    bank = details[mandate.personal or ""]["bank_code"]
    collectors = catalog.collectors
    debit = debit_for(account, details, request, day, bank if bank in collectors else None)
    if debit and debit.bank not in collectors:
        reason = Message(
            "bank_without_collector", "no collector takes the customers of bank {bank}", bank=bank
        )
        return Decision(left_out=debit.amount, reason=reason)
    if debit and (in_doubt := _pending_settlement(account, catalog, day)):
        return Decision(left_out=debit.amount, reason=in_doubt)
    since = debit.holder_since if debit else holder_since(account, details, day)
    owed = sum(amount for _, amount in to_collect(account, day, None)) if since else 0
    if (former := owed - (debit.amount if debit else 0)) > 0:
        reason = Message(
            "debt_of_former_holder", "the debt is that of the holder before {day}", day=since
        )
        return Decision(debit, former, reason)
    return Decision(debit)


def _pending_settlement(account: Account, catalog: Catalog, day: date) -> Message | None:
    """Why the balance is known to be too high, or cannot be known to be right."""
    held, amounts = pending(account, catalog, day)
    if (change := sum(amounts)) < 0:
        return Message(
            "debit_awaits_settlement",
            "a pending settlement would lower its balance by {amount:,} yen, so run `settle` first",
            amount=-change,
        )
    return held
