"""Debit requests, their failures, and reminders."""

from domain.account.aggregate import Account
from domain.account.debits import debit_for, holder_since, to_collect
from domain.account.reminders import reminder_for
from domain.catalog.aggregate import Catalog
from domain.events.base import Details
from domain.events.documents import DebitFailed, DebitRequested, ReminderIssued
from domain.events.inputs import PersonalInput
from domain.money.mandates import latest_mandate
from ledger.audit.documents.likeness import alike


def debit_follows(
    account: Account, catalog: Catalog, details: Details, debit: DebitRequested
) -> bool:
    """Does it ask for what was open, under the mandate that held?

    Where details have since been erased, who held the account is taken from the request.
    """
    state = account.state
    if _not_erased(details, *state.agreement.contracts, *state.successions, *state.mandates):
        bank = details.get(debit.mandate_digest, {}).get("bank_code")
        collector = bank if bank in catalog.collectors else None
        return alike(debit, debit_for(account, details, debit.request, debit.debit_on, collector))
    debts = to_collect(account, debit.debit_on, debit.holder_since)
    return (
        has_its_mandate(account, debit)
        and 0 < debit.amount == sum(amount for _, amount in debts)
        and debit.documents == tuple(dict.fromkeys(debt.document for debt, _ in debts))
    )


def has_its_mandate(account: Account, debit: DebitRequested) -> bool:
    """Does it name the last mandate that was given by its day, and was that not ended?"""
    mandate = latest_mandate(account.state.mandates, debit.debit_on)
    return (
        mandate is not None
        and (mandate.accepted_on, mandate.personal) == (debit.mandate, debit.mandate_digest)
        and not (mandate.ended_on and mandate.ended_on <= debit.debit_on)
    )


def failure_follows(account: Account, failed: DebitFailed) -> bool:
    """Was there such a request?"""
    return account.debit_under(failed.request) is not None


def reminder_follows(
    account: Account, catalog: Catalog, details: Details, reminder: ReminderIssued
) -> bool:
    """Is it the one that was due, for what its holder had overdue?

    Where details have since been erased, who held the account is taken from the reminder.
    """
    state, on, since = account.state, reminder.issued_on, reminder.holder_since
    if _not_erased(details, *state.agreement.contracts, *state.successions):
        since = holder_since(account, details, on)
    return alike(reminder, reminder_for(account, catalog.settings, on, since))


def _not_erased(details: Details, *given: PersonalInput) -> bool:
    return all(each.personal in details for each in given if each.personal)
