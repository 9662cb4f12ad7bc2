"""Direct debit (口座振替): which mandate holds, what to ask the bank for, and its answer."""

from collections.abc import Mapping
from datetime import date
from typing import Literal

from domain.account.aggregate import DEBIT_DELAYED, Account
from domain.events.documents import DebitFailed, DebitRequested
from domain.events.inputs import MandateGiven, PaymentReceived
from domain.money.receivables import Charge

DEBITED, WITHDRAWN, STOPPED_BY_COLLECTOR = "0", "withdrawn", "8"
FAILURES = {
    "1": "short of funds (資金不足)",
    "2": "no such bank account (取引なし)",
    "3": "stopped by the payer (預金者都合)",
    "4": "the bank holds no mandate (依頼書なし)",
    STOPPED_BY_COLLECTOR: "stopped by you (委託者都合)",
    "9": "another reason (その他)",
}
CUSTOMER_NUMBER_DIGITS = 20
_BANK_ACCOUNT = ("bank_code", "branch_code", "account_type", "account_number")

# Bank details by the digest in their mandate. Erased ones are absent.
BankDetails = Mapping[str, Mapping[str, str]]


def _latest_mandate(account: Account, day: date) -> MandateGiven | None:
    return next((m for m in reversed(account.state.mandates) if m.accepted_on <= day), None)


def lapse(account: Account, details: BankDetails, day: date) -> str | None:
    """Why the latest mandate given by that day no longer holds, if it does not."""
    mandate = _latest_mandate(account, day)
    if mandate is None:
        return None
    if mandate.ended_on and mandate.ended_on <= day:
        return f"the mandate ended on {mandate.ended_on}"
    for succession in account.state.successions:
        if mandate.accepted_on < succession.day <= day:
            return f"the mandate is that of the holder before {succession.day}"
    return None if mandate.personal in details else "the bank details were erased"


def mandate_on(account: Account, details: BankDetails, day: date) -> MandateGiven | None:
    return None if lapse(account, details, day) else _latest_mandate(account, day)


def _to_collect(account: Account, day: date) -> list[tuple[Charge, int]]:
    """Open charges that no open request holds, as far as the balance is not yet asked for."""
    state, found = account.state, []
    asked = {document for debit in state.open_debits for document in debit.documents}
    room = state.receivables.balance - sum(debit.amount for debit in state.open_debits)
    for charge, _, owed in state.receivables.open_items():
        if room > 0 and charge.document not in asked and charge.day <= day:
            found.append((charge, min(owed, room)))
            room -= owed
    return found


def needs_history(account: Account, day: date) -> bool:
    """A snapshot may leave charges out, and does not tell what became of an earlier request."""
    book = account.state.receivables
    return book.abridged or any(
        item.charge.requested and item.charge.pay_by < day for item in book.open_items()
    )


def _was_attempted(account: Account, charge: Charge) -> bool:
    """A request that the retailer itself withdrew or stopped was no attempt."""
    if not charge.requested:
        return False
    requests = {
        entry.data.request
        for entry in account.history.entries
        if isinstance(entry.data, DebitRequested) and charge.document in entry.data.documents
    }
    return any(failure(account, each) not in (WITHDRAWN, STOPPED_BY_COLLECTOR) for each in requests)


def failure(account: Account, request: str) -> str | None:
    """The result code that a request last failed with."""
    for entry in reversed(account.history.entries):
        data = entry.data
        if isinstance(data, DebitFailed) and data.request == request:
            return data.result
        if isinstance(data, PaymentReceived) and data.reference == request:
            break
    return None


def _new_code(account: Account, details: BankDetails, digest: str) -> Literal["0", "1", "2"]:
    state = account.state
    last = state.open_debits[-1].mandate_digest if state.open_debits else state.debited_mandate
    if last is None:
        return "1"
    before, now = details.get(last, {}), details[digest]
    return "0" if all(before.get(name) == now[name] for name in _BANK_ACCOUNT) else "2"


def debit_for(
    account: Account, details: BankDetails, request: str, day: date
) -> DebitRequested | None:
    """What to ask the bank for on that day, if anything."""
    mandate, charges = mandate_on(account, details, day), _to_collect(account, day)
    if not (mandate and mandate.personal and charges):
        return None
    return DebitRequested(
        request=request,
        debit_on=day,
        customer_number=(mandate.customer_number or account.account_id).zfill(
            CUSTOMER_NUMBER_DIGITS
        ),
        amount=sum(amount for _, amount in charges),
        documents=tuple(dict.fromkeys(charge.document for charge, _ in charges)),
        mandate=mandate.accepted_on,
        mandate_digest=mandate.personal,
        new_code=_new_code(account, details, mandate.personal),
        delayed=any(
            charge.kind == "bill"
            and charge.pay_by < day
            and mandate_on(account, details, charge.pay_by) is not None
            and not _was_attempted(account, charge)
            for charge, _ in charges
        ),
    )


def find_debit(account: Account, request: str) -> DebitRequested:
    """A request that is no longer open is found in the history alone."""
    for debit in account.state.open_debits:
        if debit.request == request:
            return debit
    events = (entry.data for entry in account.history.entries)
    return next(e for e in events if isinstance(e, DebitRequested) and e.request == request)


def answer(debit: DebitRequested, result: str) -> PaymentReceived | DebitFailed:
    if result != DEBITED:
        return DebitFailed(request=debit.request, result=result)
    return PaymentReceived(
        reference=debit.request,
        paid_on=debit.debit_on,
        amount=debit.amount,
        method=DEBIT_DELAYED if debit.delayed else "debit",
    )
