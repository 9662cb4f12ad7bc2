"""Bank account numbers, for those who answer enquiries and may not see them whole."""

from dataclasses import replace

from ledger.application.front_desk import Profile
from ledger.application.results import LoggedEvent

_DIGITS_SHOWN = 3


def masked_number(number: str) -> str:
    """All but the last digits hidden, which is enough to tell a caller which account it is."""
    return "****" + number[-_DIGITS_SHOWN:]


def masked(event: LoggedEvent) -> LoggedEvent:
    """The event with any bank account number in it masked."""
    if number := event.data.get("account_number"):
        return replace(event, data=event.data | {"account_number": masked_number(number)})
    return event


def masked_profile(profile: Profile) -> Profile:
    """The profile with its bank account's number masked."""
    if (bank := profile.bank_account) is None:
        return profile
    return replace(
        profile, bank_account=replace(bank, account_number=masked_number(bank.account_number))
    )
