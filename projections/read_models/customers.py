"""Who holds an account. The details lie beside the events, and can be erased."""

from dataclasses import dataclass
from datetime import date
from unicodedata import normalize

from domain.account.aggregate import Account
from domain.events.inputs import PersonalInput
from projections.read_models.rows import Row
from projections.read_models.source import Details


@dataclass(frozen=True, slots=True)
class Customer:
    name: str | None = None
    address: str | None = None
    supply_point: str | None = None


def customer_on(account: Account, details: Details, day: date = date.max) -> Customer:
    """A later contract or succession replaces only the details that it gives."""
    contracts = account.state.agreement.contracts
    given: list[PersonalInput] = [*contracts, *account.state.successions]
    found: dict[str, str] = {}
    for each in sorted(given, key=lambda each: each.day):
        if each.day <= day or (each in contracts and "name" not in found):
            found |= details.get(each.personal or "", {})
    return Customer(**found)


def search_form(text: str) -> str:
    """Width, case and spaces make no difference to a search."""
    return "".join(normalize("NFKC", text).casefold().split())


def customer_row(account: Account, details: Details) -> Row | None:
    who = customer_on(account, details)
    if who == Customer():
        return None
    search = f"{search_form(who.name or '')} {search_form(who.supply_point or '')}"
    return (account.account_id, search, who.name, who.address, who.supply_point)
