"""What an account accepts. New inputs are judged together, so their order does not matter."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from domain.account.aggregate import Account
from domain.account.contract_terms import grounds_to_refuse
from domain.catalog.aggregate import Catalog
from domain.events.inputs import (
    AccountInput,
    ContractCancelled,
    ContractSigned,
    DebtWrittenOff,
    DiscountChanged,
    FactRecorded,
    MeterRead,
    PaymentReceived,
    PaymentReturned,
    RefundPaid,
)
from domain.metering.periods import Metering
from domain.rating.eligibility import known_on
from domain.tariff.conditions import Condition
from domain.tariff.schema import Tariff


class Objection(NamedTuple):
    about: AccountInput
    column: str | None
    message: str
    refuses: bool = True


def objections(account: Account, catalog: Catalog, new: Sequence[AccountInput]) -> list[Objection]:
    """Judges `new` inputs, which the account has applied but which are not yet saved."""
    found: list[Objection] = []
    readings = [each for each in new if isinstance(each, MeterRead)]
    if readings:
        for fault in Metering(account.open_readings()).faults:
            # A fault that was there before, after a retraction, holds the account instead.
            if culprit := next((r for r in reversed(fault.readings) if r in readings), None):
                found.append(Objection(culprit, fault.column, fault.message))
    if len(readings) < len(new):
        for each in new:
            found += _terms(account, catalog, each)
            found += _money(account, each)
    return found


def _terms(account: Account, catalog: Catalog, new: AccountInput) -> Iterator[Objection]:
    if not isinstance(new, ContractSigned | DiscountChanged | ContractCancelled | FactRecorded):
        return
    agreement = account.state.agreement
    contract = agreement.contract_on(new.day)
    tariff = catalog.nearest(contract.tariff, new.day) if contract else None
    if isinstance(new, ContractSigned) and tariff:
        yield from _contradictions(account, tariff, tariff.conditions, new, "tariff")
        for ground in grounds_to_refuse(account, catalog, new):
            yield Objection(new, None, f"Recorded, but you may refuse it: {ground}.", False)
    elif isinstance(new, DiscountChanged) and tariff:
        if discount := tariff.discount(new.discount):
            yield from _contradictions(account, tariff, discount.conditions, new, "discount")
    elif isinstance(new, ContractCancelled):
        if not any(each.accepted_on < new.day for each in agreement.contracts):
            message = "It ends nothing: no contract was accepted before this day."
            yield Objection(new, "notified_on", message, False)
    elif isinstance(new, FactRecorded) and tariff:
        for name, fact in tariff.facts.items():
            if fact.sum_of == new.fact and fact.derive(new.value) is None:
                message = f"The tariff does not list such a size. Record the agreed {name} too."
                yield Objection(new, "value", message, False)


def _contradictions(
    account: Account,
    tariff: Tariff,
    conditions: Iterable[Condition],
    new: AccountInput,
    column: str,
) -> Iterator[Objection]:
    known = known_on(tariff, account.state.agreement.facts, new.day)
    for condition in conditions:
        if loss := known.loss(condition):
            remedy = "If that has changed, record the new fact with the application."
            yield Objection(new, column, f"A known fact contradicts it: {loss}. {remedy}")


def _money(account: Account, new: AccountInput) -> Iterator[Objection]:
    """A refund or write-off may be entered late: a later bill or payment does not bar it."""
    book = account.state.receivables
    if isinstance(new, RefundPaid):
        since = sum(c.amount for c in book.charges if c.day > new.day and c.kind != "refund")
        if (credit := max(0, new.amount - book.balance + since)) < new.amount:
            message = f"The credit is {credit:,} yen. Refund no more than that."
            yield Objection(new, "amount", message)
    elif isinstance(new, DebtWrittenOff):
        money = account.history.money
        since = sum(
            each.amount
            for reference, each in money.get(PaymentReceived.KIND, {}).items()
            if isinstance(each, PaymentReceived)
            and each.day > new.day
            and reference not in money.get(PaymentReturned.KIND, ())
        )
        if (owed := max(0, new.amount + book.balance + since)) < new.amount:
            message = f"The debt is {owed:,} yen. Write off no more than that."
            yield Objection(new, "amount", message)
    elif isinstance(new, PaymentReturned):
        payment = account.find((PaymentReceived.KIND, new.reference))
        if payment is None:
            message = "The account has no payment with this reference. Give the payment's own."
            yield Objection(new, "reference", message)
        elif payment.day > new.day:
            message = f"The payment was made later, on {payment.day}. Correct one of the dates."
            yield Objection(new, "returned_on", message)
