"""Who holds an account, and the one rule for whether a direct-debit mandate holds."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple
from unicodedata import normalize

from domain.events.base import Details
from domain.events.inputs import ContractSigned, ContractSucceeded, MandateGiven, PersonalInput
from domain.messages import Message


class HolderChange(NamedTuple):
    """Another holder from that day. One who `succeeded` took the balance over too."""

    day: date
    succeeded: bool


def same_name(one: str, other: str) -> bool:
    """Is it one name, whatever its width, case and spaces?"""
    return search_form(one) == search_form(other)


def search_form(text: str) -> str:
    """Text without what makes no difference to a search: width, case and spaces."""
    return "".join(normalize("NFKC", text).casefold().split())


def holder_changes(
    contracts: Sequence[ContractSigned], successions: Sequence[ContractSucceeded], details: Details
) -> list[HolderChange]:
    """Every succession, and every contract that names another holder than the one before."""
    if len(contracts) < 2 and not successions:
        return []
    found, name = [], None
    given: list[PersonalInput] = [*successions, *contracts]
    for each in sorted(given, key=lambda each: each.day):
        named = details.get(each.personal or "", {}).get("name")
        if isinstance(each, ContractSucceeded):
            found.append(HolderChange(each.day, succeeded=True))
        elif name and named and not same_name(name, named):
            found.append(HolderChange(each.day, succeeded=False))
        name = named or name
    return found


def latest_mandate(mandates: Sequence[MandateGiven], day: date) -> MandateGiven | None:
    """The last one given by that day, whether or not it still holds."""
    return next((each for each in reversed(mandates) if each.accepted_on <= day), None)


def lapse(
    mandate: MandateGiven, changes: Sequence[HolderChange], details: Details, day: date
) -> Message | None:
    """Why a mandate no longer holds on that day, if it does not."""
    if mandate.ended_on and mandate.ended_on <= day:
        return Message("mandate_ended", "the mandate ended on {day}", day=mandate.ended_on)
    for change in changes:
        if mandate.accepted_on < change.day <= day:
            return Message(
                "mandate_of_former_holder",
                "the mandate is that of the holder before {day}",
                day=change.day,
            )
    if mandate.personal not in details:
        return Message("mandate_erased", "the bank details were erased")
    return None
