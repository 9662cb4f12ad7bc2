"""What one account is debited, and why anything that it owes is left out."""

from datetime import date
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.debits import debit_for, holder_since, mandate_lapse, to_collect
from domain.catalog.aggregate import Catalog
from domain.events.base import Details
from domain.events.documents import DebitRequested
from domain.messages import Message
from domain.money.mandates import latest_mandate
from projections.settlement.pending import pending


class Decision(NamedTuple):
    """The debit of one account, if any, and the yen that are `left_out` for a `reason`."""

    debit: DebitRequested | None = None
    left_out: int = 0
    reason: Message | None = None
    lapsed: bool = False


class Decider:
    """Decides the debits of one request. It records nothing."""

    def __init__(self, catalog: Catalog, request: str, day: date) -> None:
        self._catalog, self._request, self._day = catalog, request, day
        self._banks = catalog.collectors.keys()

    def decide(self, account: Account, details: Details) -> Decision:
        """What to ask the bank for."""
        day = self._day
        if not (mandate := latest_mandate(account.state.mandates, day)):
            return Decision()
        bank = details.get(mandate.personal or "", {}).get("bank_code")
        debit = debit_for(
            account, details, self._request, day, bank if bank in self._banks else None
        )
        if not debit and (lapse := mandate_lapse(account, details, day)):
            owed = account.balance
            return Decision(left_out=owed, reason=lapse, lapsed=True) if owed > 0 else Decision()
        if debit and debit.bank not in self._banks:
            reason = Message(
                "bank_without_collector",
                "no collector takes the customers of bank {bank}",
                bank=bank,
            )
            return Decision(left_out=debit.amount, reason=reason)
        if (
            debit
            and account.unsettled_from
            and (doubt := _pending_settlement(account, self._catalog, day))
        ):
            return Decision(left_out=debit.amount, reason=doubt)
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
