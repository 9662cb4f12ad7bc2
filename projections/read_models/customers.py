"""Who holds an account, and where to reach them. These details can be erased."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from domain.account.aggregate import Account
from domain.events.base import Details
from domain.events.inputs import PersonalInput
from domain.money.mandates import holder_changes, search_form
from domain.receipt.payer_names import payer_key
from projections.read_models.rows import Row

# Hiragana reads as katakana, and the dashes in a phone number or an address make no difference.
_FOLDS: dict[int, int | None] = {
    **{code: code + ord("ァ") - ord("ぁ") for code in range(ord("ぁ"), ord("ゖ") + 1)},
    **dict.fromkeys(map(ord, "-\u2010\u2012\u2013\u2014\u2015\u2212()〒")),
}


@dataclass(frozen=True, slots=True)
class Customer:
    """The holder of an account, and the premises."""

    name: str | None = None
    address: str | None = None
    supply_point: str | None = None


@dataclass(frozen=True, slots=True)
class Contact:
    """Where the holder is written to and called."""

    postcode: str | None = None
    mailing_address: str | None = None
    addressee: str | None = None
    kana: str | None = None
    phone: str | None = None


def customer_on(account: Account, details: Details, day: date = date.max) -> Customer:
    """The customer of that day. A later contract or succession replaces only what it gives."""
    contracts = account.state.agreement.contracts
    given: list[PersonalInput] = [*contracts, *account.state.successions]
    found: dict[str, str] = {}
    for each in sorted(given, key=lambda each: each.day):
        if each.day <= day or (each in contracts and "name" not in found):
            found |= details.get(each.personal or "", {})
    return Customer(**found)


def contact_on(account: Account, details: Details, day: date = date.max) -> Contact:
    """The contact of that day. A later one replaces only what it gives.

    A postcode goes with its address, and nothing of a former holder's passes to the next.
    """
    state = account.state
    if not state.contacts:
        return Contact()
    holder_since = _holder_since(account, details, day)
    found: dict[str, str] = {}
    for each in state.contacts:
        if holder_since <= each.day <= day:
            given = details.get(each.personal or "", {})
            if given.get("mailing_address") not in (None, found.get("mailing_address")):
                found.pop("postcode", None)
            found |= given
    return Contact(**found)


def _holder_since(account: Account, details: Details, day: date = date.max) -> date:
    changes = holder_changes(account.state.agreement.contracts, account.state.successions, details)
    return max((each.day for each in changes if each.day <= day), default=date.min)


def folded(text: str) -> str:
    """Text as the search for an account compares it."""
    return search_form(text).translate(_FOLDS)


def detail_rows(account: Account, details: Details) -> list[tuple[str, Row]]:
    """Pairs of table name and row: all the account's rows in the tables of BY_ACCOUNT."""
    state, account_id = account.state, account.account_id
    points = _values(details, [*state.agreement.contracts], "supply_point")
    likely = [
        *_values(details, [*state.contacts], "kana"),
        *_values(details, [*state.mandates], "holder"),
    ]
    payers = dict.fromkeys(map(payer_key, likely), 0)
    holder_since = _holder_since(account, details) if state.payers else date.min
    for each in state.payers:  # a former holder's transfers are no longer surely this account's
        payers |= dict.fromkeys(
            map(payer_key, _values(details, [each], "payer")), int(each.day >= holder_since)
        )
    return [
        *(("customers", row) for row in _customer_rows(account, details)),
        *(("supplies", (account_id, "meter", meter)) for meter in sorted(state.meters)),
        *(("supplies", (account_id, "supply_point", point)) for point in points),
        *(("payers", (payer, account_id, payers[payer])) for payer in sorted(payers) if payer),
    ]


def _values(details: Details, given: list[PersonalInput], name: str) -> list[str]:
    found = (details.get(each.personal or "", {}).get(name) for each in given)
    return sorted(set(filter(None, found)))


def _customer_rows(account: Account, details: Details) -> Iterator[Row]:
    who, state = customer_on(account, details), account.state
    words = [who.name, who.supply_point, who.address, *sorted(state.meters)]
    for each in state.contacts:
        words += [text for _, text in sorted(details.get(each.personal or "", {}).items())]
    if any(words):
        search = " ".join(dict.fromkeys(map(folded, filter(None, words))))
        yield account.account_id, search, who.name, who.address, who.supply_point
