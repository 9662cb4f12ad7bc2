"""What an account accepts. New inputs are judged together, so their order does not matter."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from domain.account.aggregate import Account
from domain.account.contract_terms import grounds_to_refuse
from domain.account.debits import changes_of_holder
from domain.account.money_admission import money_objections
from domain.account.objection import Objection
from domain.catalog.aggregate import Catalog
from domain.dates import DAY
from domain.events.base import Details
from domain.events.inputs import (
    AccountInput,
    BillExtended,
    ChargeRecorded,
    ContactRecorded,
    ContractCancelled,
    ContractSigned,
    ContractSucceeded,
    DebtWrittenOff,
    DiscountChanged,
    FactRecorded,
    MandateGiven,
    MeterRead,
    OpeningBalanceRecorded,
    PastBillRecorded,
    PayerConfirmed,
    PaymentReceived,
    PaymentReturned,
    PersonalInput,
    RefundPaid,
)
from domain.messages import Message, Name
from domain.metering.periods import Metering
from domain.money.mandates import HolderChange
from domain.rating.evidence import known_on, losses
from domain.tariff.conditions import Condition
from domain.tariff.schema import Tariff


def objections(
    account: Account, catalog: Catalog, new: Sequence[AccountInput], details: Details, today: date
) -> list[Objection]:
    """Judges `new` inputs, which the account has applied but which are not yet saved."""
    found: list[Objection] = []
    if readings := [each for each in new if isinstance(each, MeterRead)]:
        for fault in Metering(account.open_readings()).faults:
            # A fault that was there before, after a retraction, holds the account instead.
            if culprit := next((r for r in reversed(fault.readings) if r in readings), None):
                found.append(Objection(culprit, fault.column, fault.message))
    for each in new:
        if isinstance(each, MeterRead | PaymentReceived) and each.day > today:
            found.append(Objection(each, each.DAY, in_the_future(each.day), refuses=False))
        found += _of_one(account, catalog, each, details)
    return found


def in_the_future(day: date) -> Message:
    """The warning about a reading or a payment that cannot have happened yet."""
    return Message("date_in_future", "{day} is in the future. Check the date.", day=day)


def _of_one(
    account: Account, catalog: Catalog, new: AccountInput, details: Details
) -> Iterable[Objection]:
    match new:
        case (
            MeterRead()
            | ContractSucceeded()
            | ContactRecorded()
            | PayerConfirmed()
            | MandateGiven()
            | OpeningBalanceRecorded()
        ):
            return ()
        case (
            PaymentReceived() | PaymentReturned() | RefundPaid() | DebtWrittenOff() | BillExtended()
        ):
            return money_objections(account, new)
        case ContractSigned():
            return [*_contract(account, catalog, new), *_renaming(account, new, details)]
        case DiscountChanged():
            tariff = _tariff_on(account, catalog, new.day)
            discount = tariff and tariff.discount(new.discount)
            return (
                _contradictions(account, tariff, discount.conditions, new, "discount")
                if tariff and discount
                else ()
            )
        case ContractCancelled():
            return _cancellation(account, catalog, new)
        case FactRecorded():
            return _fact(_tariff_on(account, catalog, new.day), new)
        case ChargeRecorded():
            return _charge(account, new)
        case PastBillRecorded():
            return _past_bill(account, new)
    raise TypeError(f"Nothing judges a {new.TYPE}.")


def _tariff_on(account: Account, catalog: Catalog, day: date) -> Tariff | None:
    contract = account.state.agreement.contract_on(day)
    return catalog.nearest(contract.tariff, day) if contract else None


def _contract(account: Account, catalog: Catalog, new: ContractSigned) -> Iterator[Objection]:
    if tariff := catalog.nearest(new.tariff, new.day):
        yield from _contradictions(account, tariff, tariff.conditions, new, "tariff")
        for ground in grounds_to_refuse(account, catalog, new):
            message = Message(
                "may_refuse", "Recorded, but you may refuse it: {ground}.", ground=ground
            )
            yield Objection(new, None, message, refuses=False)


def _renaming(account: Account, new: ContractSigned, details: Details) -> Iterator[Objection]:
    if HolderChange(new.day, succeeded=False) not in changes_of_holder(account, details):
        return
    earlier: list[PersonalInput] = [*account.state.successions, *account.state.agreement.contracts]
    names = [
        details.get(x.personal or "", {}).get("name")
        for x in sorted(earlier, key=lambda x: x.day)
        if x.day <= new.day
    ]
    *_, was, now = filter(None, names)
    message = Message(
        "contract_renames",
        "This makes {now} the holder of an account that is {was}'s, with its history and balance, "
        "and lapses its mandate. For a new customer, retract it and use a new account id.",
        was=was,
        now=now,
    )
    yield Objection(new, "name", message, refuses=False)


def _cancellation(
    account: Account, catalog: Catalog, new: ContractCancelled
) -> Iterator[Objection]:
    tariff = _tariff_on(account, catalog, new.day - DAY)
    if not any(each.accepted_on < new.day for each in account.state.agreement.contracts):
        message = Message(
            "cancellation_ends_nothing",
            "It ends nothing: no contract was accepted before this day.",
        )
        yield Objection(new, "notified_on", message, refuses=False)
    elif (tariff is None or tariff.general_id == tariff.id) and not account.closed:
        message = Message(
            "cancellation_keeps_supply",
            "The account is on a general tariff, so billing goes on. Only a closing reading ends "
            "supply.",
        )
        yield Objection(new, "notified_on", message, refuses=False)


def _fact(tariff: Tariff | None, new: FactRecorded) -> Iterator[Objection]:
    for name, fact in tariff.facts.items() if tariff else ():
        if fact.sum_of == new.fact and fact.derive(new.value) is None:
            message = Message(
                "size_not_listed",
                "The tariff does not list such a size. Record the agreed {fact} too.",
                fact=Name("fact", name),
            )
            yield Objection(new, "value", message, refuses=False)


def _contradictions(
    account: Account,
    tariff: Tariff,
    conditions: Iterable[Condition],
    new: AccountInput,
    column: str,
) -> Iterator[Objection]:
    known = known_on(tariff, account.state.agreement.facts, new.day)
    for loss in losses(conditions, lambda _: known):
        yield Objection(
            new,
            column,
            Message(
                "fact_contradicts",
                "A known fact contradicts it: {loss}. If that has changed, record the new fact "
                "with the application.",
                loss=loss.in_words(),
            ),
        )


def _charge(account: Account, new: ChargeRecorded) -> Iterator[Objection]:
    if new.until and new.until < new.day:
        yield Objection(
            new,
            "until",
            Message(
                "charge_ends_first", "It ends before it is first charged. Correct one of the dates."
            ),
        )
    elif new.until and account.closed and (ended := account.state.readings[-1].date) < new.day:
        message = Message(
            "monthly_charge_after_closing",
            "Supply ended on {day}, so no bill will bear this monthly charge. Leave until empty "
            "to charge it once.",
            day=ended,
        )
        yield Objection(new, "until", message, refuses=False)
    elif (
        account.closed
        and (ended := account.state.readings[-1].date) <= account.state.past_through
        and ended not in account.history.bills
    ):
        message = Message(
            "charge_after_past_closing",
            "Supply ended on {day}, with a past bill that is not confirmed, so no bill of ours "
            "will bear this charge. Record it as an opening balance instead.",
            day=ended,
        )
        yield Objection(new, "charged_on", message, refuses=False)


def _past_bill(account: Account, new: PastBillRecorded) -> Iterator[Objection]:
    if new.unpaid > new.total:
        yield Objection(
            new,
            "unpaid",
            Message(
                "unpaid_above_total",
                "More is unpaid than the bill's {total:,} yen. Give the rest as an opening "
                "balance.",
                total=new.total,
            ),
        )
    ours = [
        x
        for x in account.history.bills.values()
        if x.issued and (x.end == new.day or (x.price and x.start <= new.day))
    ]
    if ours:
        yield Objection(
            new,
            "period_end",
            Message(
                "past_bill_after_ours",
                "This ledger has issued the bill {bill}, and past bills come before its own. To "
                "compare the two systems' bills, use `reconcile`.",
                bill=ours[0].document,
            ),
        )
