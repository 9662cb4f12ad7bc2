"""Direct debit (口座振替): what to ask the bank for, and its answer."""

from datetime import date
from typing import Literal

from domain.account.aggregate import Account
from domain.account.movements import DEBIT_DELAYED
from domain.events.base import Details
from domain.events.debit_results import DEBITED
from domain.events.documents import DebitFailed, DebitRequested
from domain.events.inputs import MandateGiven, PaymentReceived
from domain.messages import Message
from domain.money.mandates import HolderChange, holder_changes, lapse, latest_mandate
from domain.money.records import Debt

CUSTOMER_NUMBER_DIGITS = 20
_BANK_ACCOUNT = ("bank_code", "branch_code", "account_type", "account_number")


def changes_of_holder(account: Account, details: Details) -> list[HolderChange]:
    """The days on which the account passed to someone else."""
    return holder_changes(account.state.agreement.contracts, account.state.successions, details)


def mandate_lapse(account: Account, details: Details, day: date) -> Message | None:
    """Why the latest mandate given by that day no longer holds, if there is one and it does not."""
    mandate = latest_mandate(account.state.mandates, day)
    return lapse(mandate, changes_of_holder(account, details), details, day) if mandate else None


def mandate_on(account: Account, details: Details, day: date) -> MandateGiven | None:
    """The mandate that holds on a day. The debit request and the invoice both ask here."""
    return (
        None
        if mandate_lapse(account, details, day)
        else latest_mandate(account.state.mandates, day)
    )


def holder_since(account: Account, details: Details, day: date) -> date | None:
    """When the holder of that day came, if that was by a contract, which takes no debt over."""
    came = (each.day for each in changes_of_holder(account, details) if not each.succeeded)
    return max((each for each in came if each <= day), default=None)


def to_collect(account: Account, day: date, since: date | None) -> list[tuple[Debt, int]]:
    """The open debts that no open request holds, as far as the balance is not yet asked for.

    It leaves out those that are extended past the day, and those of periods up to `since`.
    """
    debits, found = account.state.open_debits, []
    items = account.recent_receivables().open_items()
    asked = {document for debit in debits for document in debit.documents}
    room = sum(item.open for item in items) - sum(debit.amount for debit in debits)
    for item in items:
        debt = item.debt
        if (
            room > 0
            and debt.document not in asked
            and max(debt.day, debt.extended_to or day) <= day
            and not (since and debt.arose_on <= since)
        ):
            found.append((debt, min(item.open, room)))
            room -= item.open
    return found


def _new_code(account: Account, details: Details, mandate: MandateGiven) -> Literal["0", "1", "2"]:
    state = account.state
    last = state.open_debits[-1].mandate_digest if state.open_debits else state.debited_mandate
    if last is None:
        return "0" if mandate.in_use else "1"
    if last == mandate.personal:
        return "0"
    before, now = details.get(last, {}), details[mandate.personal or ""]
    return "0" if all(before.get(name) == now[name] for name in _BANK_ACCOUNT) else "2"


def debit_for(
    account: Account, details: Details, request: str, day: date, bank: str | None = None
) -> DebitRequested | None:
    """What to ask the bank for on that day, if anything."""
    mandate = mandate_on(account, details, day)
    if not (mandate and mandate.personal):
        return None
    since = holder_since(account, details, day)
    if not (debts := to_collect(account, day, since)):
        return None
    return DebitRequested(
        request=request,
        debit_on=day,
        customer_number=(mandate.customer_number or account.account_id).zfill(
            CUSTOMER_NUMBER_DIGITS
        ),
        amount=sum(amount for _, amount in debts),
        documents=tuple(dict.fromkeys(debt.document for debt, _ in debts)),
        mandate=mandate.accepted_on,
        mandate_digest=mandate.personal,
        new_code=_new_code(account, details, mandate),
        delayed=any(
            debt.kind == "bill"
            and debt.deadline < day
            and not debt.attempts
            and mandate_on(account, details, debt.deadline) is not None
            for debt, _ in debts
        ),
        bank=bank,
        holder_since=since,
    )


def answer(debit: DebitRequested, result: str) -> PaymentReceived | DebitFailed:
    """The event that the bank's result for one debit comes to."""
    if result != DEBITED:
        return DebitFailed(request=debit.request, result=result)
    return PaymentReceived(
        reference=debit.request,
        paid_on=debit.debit_on,
        amount=debit.amount,
        method=DEBIT_DELAYED if debit.delayed else "debit",
    )
