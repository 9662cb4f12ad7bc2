"""What a clerk needs at hand when a customer calls: how things stand today."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from domain.account.aggregate import Account
from domain.account.debits import mandate_lapse, mandate_on
from domain.catalog.aggregate import Catalog
from domain.dates import DAY, months_later
from domain.errors import Held
from domain.events.debit_results import result_in_words
from domain.events.inputs import MeterRead
from domain.events.standing import Loss
from domain.messages import Message
from domain.metering.periods import Period
from domain.rating.eligibility import AppliedPlan, plan_for
from projections.read_models.customers import Contact, Customer, contact_on, customer_on
from projections.read_models.source import Source


@dataclass(frozen=True, slots=True)
class BankAccount:
    """The bank account of a mandate that holds."""

    bank_code: str
    branch_code: str
    account_type: str
    account_number: str
    holder: str
    bank_name: str | None = None
    branch_name: str | None = None


@dataclass(frozen=True, slots=True)
class Debit:
    """A debit that the bank was asked for. It has a `failure` once the bank has refused it."""

    debit_on: date
    amount: int
    failure: Message | None = None


@dataclass(frozen=True, slots=True)
class Profile:
    """One account on one day.

    `tariff` and `discounts` are those that its running period gets, and `contract_tariff` is the
    one agreed. `losses` say why anything that was applied for does not apply. `debits` are those
    not yet answered, and those that failed since the last bill.
    """

    account: str
    customer: Customer
    contact: Contact
    closed: bool
    balance: int
    contract_tariff: str | None
    tariff_class: str | None
    tariff: str | None
    discounts: list[str]
    losses: list[Message]
    facts: dict[str, str]
    meter: str | None
    last_reading: MeterRead | None
    bank_account: BankAccount | None
    mandate_lapse: Message | None
    debits: list[Debit]


def profile(source: Source, account_id: str, on: date) -> Profile:
    """How an account stands on a day. Raises NotFound."""
    account, details = source.account(account_id), source.details([account_id])
    state, agreement = account.state, account.state.agreement
    contract = agreement.contract_on(on) or next(iter(agreement.contracts), None)
    plan, mandate = _running_plan(account, source.catalog, on), mandate_on(account, details, on)
    failed = (Debit(x.debit_on, x.amount, result_in_words(x.result)) for x in state.failed_debits)
    return Profile(
        account=account_id,
        customer=customer_on(account, details),
        contact=contact_on(account, details),
        closed=account.closed,
        balance=account.balance,
        contract_tariff=contract.tariff if contract else None,
        tariff_class=contract.tariff_class if contract else None,
        tariff=plan.tariff if plan else None,
        discounts=list(filter(None, (plan.discount, *plan.stacked))) if plan else [],
        losses=[each.in_words() for each in _losses(plan)],
        facts={each.fact: each.value for each in agreement.facts if each.since <= on},
        meter=next((each.meter for each in reversed(state.readings) if each.meter), None),
        last_reading=state.readings[-1] if state.readings else None,
        bank_account=BankAccount(**details[mandate.personal or ""]) if mandate else None,
        mandate_lapse=mandate_lapse(account, details, on),
        debits=[*failed, *(Debit(each.debit_on, each.amount) for each in state.open_debits)],
    )


def _running_plan(account: Account, catalog: Catalog, on: date) -> AppliedPlan | None:
    """The plan of the period that the next reading will end. After closing, that of the last."""
    rated, readings = account.rate_all(catalog), account.state.readings
    last = rated[-1].plan if rated else None
    if account.closed:
        return last
    since = readings[-1].date if readings else on
    end = max(on, months_later(since, 1))
    period = Period(since, since + DAY, end, opening=not rated)
    with suppress(Held):
        standing = last.standing if last else None
        return plan_for(account.state.agreement, catalog, period, end, standing, not rated)
    return None


def _losses(plan: AppliedPlan | None) -> list[Loss]:
    if not (plan and plan.standing):
        return []
    lost = [loss for group in plan.standing.discounts() for loss in group.losses]
    return [*filter(None, [plan.standing.contract_loss]), *lost]
