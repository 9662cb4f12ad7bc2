"""What an account accepts in the way of money."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from domain.account.aggregate import Account
from domain.account.movements import payment_with_return
from domain.account.objection import Objection
from domain.account.settling import below_open_debit
from domain.events.documents import LateChargeIssued, SettlementIssued, bill_id
from domain.events.inputs import (
    BillExtended,
    DebtWrittenOff,
    PastBillRecorded,
    PaymentReceived,
    PaymentReturned,
    RefundPaid,
)
from domain.messages import Message
from domain.money.allocation import allocate
from domain.money.posting import late_subject
from domain.money.receivables import Receivables


def money_objections(
    account: Account,
    new: PaymentReceived | PaymentReturned | RefundPaid | DebtWrittenOff | BillExtended,
) -> Iterator[Objection]:
    """Judges an input that the account has applied."""
    receivables = account.state.receivables
    match new:
        case PaymentReceived():
            yield from _payment(account, new)
        case PaymentReturned():
            yield from _return(account, new)
        case BillExtended():
            yield from _extension(account, new)
        case RefundPaid() if (credit := _credit_for(account, new)) < new.amount:
            yield Objection(
                new,
                "amount",
                Message(
                    "refund_above_credit",
                    "The credit is {credit:,} yen. Refund no more than that.",
                    credit=credit,
                ),
            )
        case RefundPaid() if any(each.refunded for each in account.history.freed.spans):
            message = Message(
                "refund_before_replacement",
                "Part of the credit is for days that are yet to be billed again. Run `bill` "
                "before you pay it out.",
            )
            yield Objection(new, "amount", message, refuses=False)
        case DebtWrittenOff() if (owed := _debt_for(receivables, new)) < new.amount:
            yield Objection(
                new,
                "amount",
                Message(
                    "write_off_above_debt",
                    "The debt is {owed:,} yen. Write off no more than that.",
                    owed=owed,
                ),
            )
    if isinstance(new, PaymentReceived | DebtWrittenOff) and (warning := below_open_debit(account)):
        yield Objection(new, "amount", warning, refuses=False)


def _credit_for(account: Account, refund: RefundPaid) -> int:
    """The credit on a refund's own day, less what later refunds have paid out of it."""
    receivables = account.state.receivables

    def left_on(day: date) -> int:
        money = sum(each.amount for each in receivables.credits if each.day <= day)
        owed = sum(each.amount for each in receivables.debts if each.day <= day)
        return money - owed - _fallen_after(account, day)

    days = {
        each.day for each in receivables.debts if each.kind == "refund" and each.day >= refund.day
    }
    return max(0, refund.amount + min(map(left_on, days)))


def _fallen_after(account: Account, day: date) -> int:
    """What later documents took off the charges of that day, which now stand as if always lower."""
    history, debts = account.history, account.state.receivables.debts
    not_yet_open = {each.document for each in debts if each.day > day}
    changes = [
        (line.subject, line.amount)
        for settlement in history.events(SettlementIssued)
        if settlement.issued_on > day
        for line in settlement.lines
        if (line.period_end or day) <= day and line.subject not in not_yet_open
    ]
    changes += [
        (late_subject(each.bill), each.amount)
        for each in history.events(LateChargeIssued)
        if each.late_charge in not_yet_open or (each.amount < 0 and each.issued_on > day)
    ]
    # A fall first undoes the rises that came after the day too.
    net, lowest = Counter[str](), Counter[str]()
    for subject, amount in changes:
        net[subject] += amount
        lowest[subject] = min(lowest[subject], net[subject])
    return -lowest.total()


def _debt_for(receivables: Receivables, new: DebtWrittenOff) -> int:
    """What is open on a write-off's own day, without it."""
    debts = [each for each in receivables.debts if each.day <= new.day]
    others = [each for each in receivables.write_offs if each.reference != new.reference]
    found = allocate(debts, receivables.credits, others, receivables.falls, new.day)
    return sum(item.open for item in found.items)


def payable(account: Account, document: str) -> bool:
    """Is this the id of one of the account's documents that asks for money, or did?"""
    if account.state.receivables.find(document) is not None:
        return True
    history = account.history
    return (
        any(
            bill_id(account.account_id, x.day) == document
            for x in history.standing(PastBillRecorded)
        )
        or any(each.settlement == document for each in history.events(SettlementIssued))
        or any(each.late_charge == document for each in history.events(LateChargeIssued))
    )


def _no_such_document(document: str) -> Message:
    return Message(
        "no_such_document",
        "The account has no document {document}. Its statement lists their ids.",
        document=document,
    )


def _payment(account: Account, new: PaymentReceived) -> Iterator[Objection]:
    if new.pays and not payable(account, new.pays):
        yield Objection(new, "pays", _no_such_document(new.pays))
    if new.reference not in account.state.returned:
        return
    if (
        back := payment_with_return(account.history.inputs, new.reference)[1]
    ) and back.day < new.day:
        yield Objection(
            new,
            "reference",
            Message(
                "payment_after_its_return",
                "The payment with this reference came back on {day}, so this one would not count. "
                "Give a new payment its own reference, or retract the return.",
                day=back.day,
            ),
        )
    elif back:
        message = Message(
            "payment_is_returned",
            "This payment came back on {day}, and so does not count. Retract the return if it "
            "should.",
            day=back.day,
        )
        yield Objection(new, "reference", message, refuses=False)


def _return(account: Account, new: PaymentReturned) -> Iterator[Objection]:
    payment, _ = payment_with_return(account.history.inputs, new.reference)
    if payment is None:
        yield Objection(
            new,
            "reference",
            Message(
                "return_without_payment",
                "The account has no payment with this reference. Give the payment's own.",
            ),
        )
    elif payment.day > new.day:
        yield Objection(
            new,
            "returned_on",
            Message(
                "return_before_payment",
                "The payment was made later, on {day}. Correct one of the dates.",
                day=payment.day,
            ),
        )


def _extension(account: Account, new: BillExtended) -> Iterator[Objection]:
    receivables = account.state.receivables
    if not payable(account, new.bill):
        yield Objection(new, "bill", _no_such_document(new.bill))
    elif (at := receivables.find(new.bill)) is not None and new.day <= receivables.debts[at].pay_by:
        message = Message(
            "extension_moves_nothing",
            "Its deadline is {day} already, so this moves nothing. Check the date.",
            day=receivables.debts[at].pay_by,
        )
        yield Objection(new, "extended_to", message, refuses=False)
