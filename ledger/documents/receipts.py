"""The receipt (領収書) for one payment."""

from domain.account.aggregate import Account
from domain.account.movements import payment_with_return
from domain.errors import LedgerError, NotFound
from domain.events.inputs import PaymentReceived
from domain.messages import Message
from ledger.store.view import View
from projections.invoices.collecting import PaymentReceipt
from projections.invoices.papers import Papers


def receipt_for(
    view: View, account_id: str, reference: str | None, corrected: bool
) -> PaymentReceipt:
    """What the receipt says, for the payment with a reference or else for the latest."""
    account = view.account(account_id)
    payment = _named(account, reference) if reference else _latest(account)
    papers = Papers(view, [account_id], corrected=corrected)
    return papers.receipt(Account.replay(account_id), account.history.entries, payment)


def _named(account: Account, reference: str) -> PaymentReceived:
    payment, returned = payment_with_return(account.history.inputs, reference)
    if payment is None:
        raise NotFound(
            Message(
                "no_payment_for_receipt",
                "Account {account} has no payment {reference}. `statement {account}` lists its "
                "payments.",
                account=account.account_id,
                reference=reference,
            )
        )
    if returned:
        raise LedgerError(
            Message(
                "receipt_for_returned_payment",
                "The payment {reference} came back on {day}, so it gets no receipt.",
                reference=reference,
                day=returned.returned_on,
            )
        )
    return payment


def payments_kept(account: Account) -> list[PaymentReceived]:
    """The payments that stand and did not come back, the latest first."""
    payments = account.history.standing(PaymentReceived)
    kept = [each for each in payments if each.reference not in account.state.returned]
    return sorted(kept, key=lambda each: each.paid_on)[::-1]


def _latest(account: Account) -> PaymentReceived:
    if not (kept := payments_kept(account)):
        raise NotFound(
            Message(
                "no_payment_at_all",
                "Account {account} has no payment. Record the payment first.",
                account=account.account_id,
            )
        )
    return kept[0]
