"""How payments and their like move an account's balance, and how a correction moves it again."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Literal, NamedTuple

from domain.account.history import due_date_of
from domain.events.base import Key
from domain.events.documents import bill_id
from domain.events.inputs import (
    AccountInput,
    BillExtended,
    DebtWrittenOff,
    OpeningBalanceRecorded,
    PastBillRecorded,
    PaymentReceived,
    PaymentReturned,
    RefundPaid,
)
from domain.money.posting import post_extension
from domain.money.receivables import Receivables
from domain.money.records import Credit, Debt, WriteOff
from domain.tax import ByTaxClass, TaxClass

MovementKind = Literal[
    "payment", "return", "refund", "write_off", "recovery", "write_off_lapsed", "taken_over"
]
DEBIT_DELAYED = "debit_delayed"
Inputs = Mapping[Key, AccountInput]


class Movement(NamedTuple):
    """One change of the balance that is no document of ours. A write-off's contains its `tax`."""

    kind: MovementKind
    day: date
    reference: str
    amount: int
    method: str | None = None
    tax_class: TaxClass | None = None
    tax: int = 0

    def reversed(self) -> "Movement":
        """What takes it back, on its own day."""
        return self._replace(amount=-self.amount, tax=-self.tax)


def payment_with_return(
    inputs: Inputs, reference: str
) -> tuple[PaymentReceived | None, PaymentReturned | None]:
    """The payment that stands under a reference, and its return."""
    paid = inputs.get((PaymentReceived.KIND, reference))
    back = inputs.get((PaymentReturned.KIND, reference))
    return (
        paid if isinstance(paid, PaymentReceived) else None,
        back if isinstance(back, PaymentReturned) else None,
    )


def movement_of(paid: PaymentReceived) -> Movement:
    """What a payment does to the balance."""
    return Movement("payment", paid.paid_on, paid.reference, -paid.amount, paid.method)


def movements_of(inputs: Inputs, about: AccountInput, account_id: str) -> list[Movement]:
    """All that now stands under an input's key. A payment and its return go together."""
    if isinstance(about, PaymentReceived | PaymentReturned):
        paid, back = payment_with_return(inputs, about.reference)
        if paid is None:
            return []
        found = [movement_of(paid)]
        if back:
            found.append(Movement("return", back.day, paid.reference, paid.amount, paid.method))
        return found
    match stands := inputs.get(about.key):
        case RefundPaid():
            return [Movement("refund", stands.day, stands.reference, stands.amount)]
        case OpeningBalanceRecorded():
            return [Movement("taken_over", stands.day, stands.reference, stands.amount)]
        case PastBillRecorded(unpaid=unpaid) if unpaid:
            return [Movement("taken_over", stands.day, bill_id(account_id, stands.day), unpaid)]
        case None | PastBillRecorded() | BillExtended() | DebtWrittenOff():
            return []  # a write-off moves the balance by what stands of it: see write_offs.py
    raise TypeError(f"No movement is known for {about.TYPE}.")


def difference(before: Sequence[Movement], after: Sequence[Movement]) -> list[Movement]:
    """The reversal of what no longer stands, and then what is new."""
    gone = [each.reversed() for each in before if each not in after]
    return gone + [each for each in after if each not in before]


def write_off_movements(
    kind: MovementKind, day: date, reference: str, amounts: ByTaxClass
) -> list[Movement]:
    """The movements by which these amounts are written off. Negative ones are taken back."""
    return [
        Movement(kind, day, reference, -total, None, tax_class, -tax)
        for tax_class, total, tax in amounts
    ]


def post_payment(
    receivables: Receivables, paid: PaymentReceived, debited: tuple[str, ...], format_1: int
) -> None:
    """Adds a payment to the receivables. `debited` are the documents of its debit."""
    names, exempt = (paid.pays, *debited) if paid.pays else debited, paid.method == DEBIT_DELAYED
    receivables.add_credit(
        Credit(paid.paid_on, paid.reference, paid.amount, names, exempt, format_1=format_1)
    )


def post_input(receivables: Receivables, data: AccountInput, account_id: str) -> None:
    """Adds any other input to the receivables."""
    day = data.day
    match data:
        case RefundPaid():
            receivables.add_debt(
                Debt(document_of(data, account_id), "refund", day, day, day, data.amount)
            )
        case DebtWrittenOff():
            receivables.add_write_off(WriteOff(day, data.reference, data.amount))
        case OpeningBalanceRecorded(amount=amount) if amount < 0:
            receivables.add_credit(
                Credit(day, data.reference, -amount, exempt=True, kind="opening_balance")
            )
        case OpeningBalanceRecorded():
            due_on = data.due_on or day
            receivables.add_debt(
                Debt(document_of(data, account_id), "taken_over", day, due_on, due_on, data.amount)
            )
        case PastBillRecorded(unpaid=0) | PaymentReturned():
            pass
        case PastBillRecorded():
            due_on = due_date_of(data)
            receivables.add_debt(
                Debt(document_of(data, account_id), "taken_over", day, due_on, due_on, data.unpaid)
            )
        case BillExtended():
            post_extension(receivables, data.bill, data.extended_to)
        case _:
            raise TypeError(f"The receivables have no rule for {data.TYPE}.")


def unpost_input(receivables: Receivables, data: AccountInput, account_id: str) -> None:
    """Takes out what `post_payment` or `post_input` added."""
    match data:
        case PaymentReceived() | OpeningBalanceRecorded() if (
            isinstance(data, PaymentReceived) or data.amount < 0
        ):
            key = (
                "payment" if isinstance(data, PaymentReceived) else "opening_balance",
                data.reference,
            )
            receivables.remove(receivables.credits, lambda x: (x.kind, x.reference) == key)
        case RefundPaid() | OpeningBalanceRecorded() | PastBillRecorded():
            document = document_of(data, account_id)
            receivables.remove(receivables.debts, lambda x: x.document == document)
        case DebtWrittenOff():
            receivables.remove(receivables.write_offs, lambda x: x.reference == data.reference)
        case BillExtended():
            post_extension(receivables, data.bill, None)
        case PaymentReturned():
            pass
        case _:
            raise TypeError(f"The receivables have no rule for {data.TYPE}.")


def document_of(
    data: RefundPaid | OpeningBalanceRecorded | PastBillRecorded, account_id: str
) -> str:
    """The id under which such an input stands among the debts."""
    if isinstance(data, PastBillRecorded):
        return bill_id(account_id, data.day)
    return (
        f"refund {data.reference}" if isinstance(data, RefundPaid) else f"opening {data.reference}"
    )
