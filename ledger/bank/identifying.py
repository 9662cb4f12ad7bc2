"""Whose a transfer is: what it says for certain, and whom it only suggests."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from sqlalchemy import Column, Select, func, select

from domain.account.aggregate import Account
from domain.account.money_admission import payable
from domain.events.documents import account_of
from domain.messages import Message, term
from domain.receipt.aggregate import Receipt
from domain.receipt.payer_names import payer_key, plain_name
from ledger.bank.receipts import is_receipt_id
from ledger.store.bulk import chunks
from ledger.store.view import View
from projections.read_models.tables import accounts, customers, payers, postings

Ground = Literal[
    "document", "customer_number", "confirmed_name", "similar_number", "name", "amount"
]
# Strongest first.
GROUND_NAMES: dict[Ground, Message] = {
    "document": term("ground", "document's id"),
    "customer_number": term("ground", "customer number"),
    "confirmed_name": term("ground", "confirmed name"),
    "name": term("ground", "name"),
    "similar_number": term("ground", "similar number"),
    "amount": term("ground", "amount"),
}
MOST_SUGGESTIONS = 5
_LONGEST_NUMBER = 20
_TO_HYPHEN = str.maketrans(dict.fromkeys("ー‐‑‒–—―−", "-"))
_WORD = re.compile(r"[0-9A-Z]+(?:[-/.][0-9A-Z]+)*")
# A number before one of these is a month, a year or a room, and nobody's customer number.
_COUNTER = re.compile(r"\s?(ガ[ツッ]|ネン|ゴウシツ|[月年号])")
_TOO_COMMON = re.compile(r".{1,3}|20\d\d(0[1-9]|1[0-2])?")
_DOCUMENT = re.compile(r"(.+?)-?(20\d{6}|[SL]\d+)")
_REMINDER = re.compile(r"(.+)-R\d+")


@dataclass(frozen=True, slots=True)
class Suggestion:
    """An account that a transfer may be for, with the grounds for that."""

    account: str
    name: str | None
    balance: int
    grounds: tuple[Ground, ...]


class Finding(NamedTuple):
    """What is known of a transfer's owner. There is an `account` only if that is certain."""

    account: str | None
    ground: Ground | None
    pays: str | None
    suggestions: list[Suggestion]
    doubt: Message | None


class _Standing(NamedTuple):
    name: str | None
    balance: int
    closed: bool


@dataclass(slots=True)
class _Case:
    """One transfer, the ids that its text could hold, and the `grounds` found for each account."""

    receipt: Receipt
    names: tuple[str, str]
    numbers: dict[str, Ground]
    documents: list[str]
    grounds: dict[str, set[Ground]] = field(default_factory=lambda: defaultdict(set))

    def with_ground(self, *wanted: Ground) -> set[str]:
        return {account for account, found in self.grounds.items() if found.intersection(wanted)}


def identify(view: View, transfers: Sequence[tuple[Receipt, Mapping[str, str]]]) -> list[Finding]:
    """A finding for each receipt, which comes with its payer's details."""
    cases = [_case(receipt, payer) for receipt, payer in transfers]
    _find_documents(view, cases)
    _find_numbers(view, cases)
    _find_names(view, cases)
    standing = _standing(view, (account for case in cases for account in case.grounds))
    _find_amounts(view, [case for case in cases if not _certain(case, standing)], standing)
    keyed = _keyed_payments(view, cases)
    return [_finding(case, standing, keyed) for case in cases]


def _case(receipt: Receipt, payer: Mapping[str, str]) -> _Case:
    name, code = payer.get("payer", ""), payer.get("payer_code", "")
    numbers: dict[str, Ground] = {}
    documents = []
    for word in (*_words(name), *_words(payer.get("note", ""))):
        if found := _DOCUMENT.fullmatch(word):
            documents += [f"{each}-{found[2]}" for each in (found[1], found[1].lower())]
        if "-" in word and (found := found or _REMINDER.fullmatch(word)):
            numbers.setdefault(found[1], "similar_number")
        for other in _with_other_zeros(word):
            numbers.setdefault(other, "similar_number")
        ground: Ground = "similar_number" if _TOO_COMMON.fullmatch(word) else "customer_number"
        numbers |= dict.fromkeys((word, word.lower()), ground)
    # The bank fills this field with zeros, so those of the id itself cannot be told.
    numbers |= dict.fromkeys((code, *_with_other_zeros(code)) if code else (), "customer_number")
    key = payer_key(name)
    return _Case(receipt, (key, re.sub("[0-9]", "", key)), numbers, documents)


def _words(text: str) -> list[str]:
    """The runs of digits and letters that could be an id."""
    text = plain_name(text).translate(_TO_HYPHEN)
    return [
        found[0]
        for found in _WORD.finditer(text)
        if any(map(str.isdigit, found[0])) and not _COUNTER.match(text, found.end())
    ]


def _with_other_zeros(number: str) -> list[str]:
    bare = number.lstrip("0")
    return [bare.zfill(n) for n in range(len(bare), _LONGEST_NUMBER + 1)] if bare.isdigit() else []


def _rows(
    view: View, query: Select[Any], column: Column[Any], values: Iterable[object]
) -> list[Any]:
    found: list[Any] = []
    for some in chunks(set(values), 5000):
        found += view.connection.execute(query.where(column.in_(some)))
    return found


def _find_documents(view: View, cases: Sequence[_Case]) -> None:
    named: dict[str, set[str]] = defaultdict(set)
    for document in (each for case in cases for each in case.documents):
        named[account_of(document)].add(document)

    def issued(account: Account) -> list[str]:
        return [each for each in named[account.account_id] if payable(account, each)]

    existing = [
        row[0] for row in _rows(view, select(accounts.c.account), accounts.c.account, named)
    ]
    real = {
        each
        for some in chunks(existing, 1000)
        for _, found in view.work_on(some, issued)
        for each in found
    }
    for case in cases:
        case.documents = sorted(real.intersection(case.documents))
        for document in case.documents:
            case.grounds[account_of(document)].add("document")


def _find_numbers(view: View, cases: Sequence[_Case]) -> None:
    numbers = (each for case in cases for each in case.numbers)
    existing = {
        row[0] for row in _rows(view, select(accounts.c.account), accounts.c.account, numbers)
    }
    for case in cases:
        for number in existing.intersection(case.numbers):
            if "document" not in case.grounds[number]:
                case.grounds[number].add(case.numbers[number])


def _find_names(view: View, cases: Sequence[_Case]) -> None:
    holders: dict[str, list[tuple[str, bool]]] = defaultdict(list)
    query = select(payers.c.payer, payers.c.account, payers.c.confirmed)
    names = (each for case in cases for each in case.names)
    for name, account, confirmed in _rows(view, query, payers.c.payer, names):
        holders[name].append((account, confirmed))
    for case in cases:
        whole, without_digits = case.names
        for account, confirmed in holders[whole]:
            case.grounds[account].add("confirmed_name" if confirmed else "name")
        for account, _ in holders[without_digits] if without_digits != whole else ():
            case.grounds[account].add("name")


def _standing(view: View, account_ids: Iterable[str]) -> dict[str, _Standing]:
    query = select(accounts.c.account, customers.c.name, accounts.c.balance, accounts.c.closed)
    query = query.outerjoin(customers, customers.c.account == accounts.c.account)
    return {
        row[0]: _Standing(*row[1:]) for row in _rows(view, query, accounts.c.account, account_ids)
    }


def _find_amounts(view: View, cases: Sequence[_Case], standing: dict[str, _Standing]) -> None:
    """Adds the accounts that owe just what waits, where there are few enough to mean anything."""
    balance, amounts = accounts.c.balance, (case.receipt.waiting for case in cases)
    rare = select(balance).group_by(balance).having(func.count() <= MOST_SUGGESTIONS)
    rare_amounts = [row[0] for row in _rows(view, rare, balance, amounts)]
    owing: dict[int, list[str]] = defaultdict(list)
    for amount, account in _rows(view, select(balance, accounts.c.account), balance, rare_amounts):
        owing[amount].append(account)
    for case in cases:
        for account in owing[case.receipt.waiting]:
            case.grounds[account].add("amount")
    standing |= _standing(view, (each for some in owing.values() for each in some))


def _certain(case: _Case, standing: Mapping[str, _Standing]) -> tuple[str, Ground] | None:
    """The one account that the transfer names, unless anything in it points to another."""
    confirmed = case.with_ground("confirmed_name")
    by_name = confirmed | case.with_ground("name")
    named = case.with_ground("document", "customer_number") or (
        # A short number, or one without its zeros, counts only under its holder's name.
        case.with_ground("similar_number") & by_name
    )
    if len(named) == 1:
        [account] = named
        by_document = "document" in case.grounds[account]
        # Under another customer's name and not this one's, the number may be a slip.
        if by_document or account in by_name or not by_name:
            return account, "document" if by_document else "customer_number"
    elif not named and len(confirmed) == 1:
        [account] = confirmed
        # Whoever has left and owes nothing is paying for something else.
        if not standing[account].closed or standing[account].balance > 0:
            return account, "confirmed_name"
    return None


def _keyed_payments(view: View, cases: Sequence[_Case]) -> dict[tuple[str, str, int], str]:
    """The references of the payments that came by no statement, by account, day and amount."""
    row = postings.c
    days = {str(case.receipt.recorded.received_on) for case in cases}
    query = select(row.account, row.day, -func.sum(row.amount), row.document)
    # With a plain `kind = ...`, SQLite may walk through every payment by that index.
    query = query.where(row.kind.concat("") == "payment", row.day.in_(days))
    query = query.group_by(row.account, row.day, row.document)
    rows = _rows(view, query, row.account, (each for case in cases for each in case.grounds))
    return {
        (account, day, int(yen)): reference
        for account, day, yen, reference in rows
        if not is_receipt_id(reference)
    }


def _finding(
    case: _Case, standing: Mapping[str, _Standing], keyed: Mapping[tuple[str, str, int], str]
) -> Finding:
    certain = _certain(case, standing)
    suggestions = _suggestions(case, standing)
    likely = [certain[0]] if certain else [each.account for each in suggestions]
    if (doubt := _doubt(case.receipt, likely, keyed)) or not certain:
        return Finding(None, None, None, suggestions, doubt)
    return Finding(
        *certain, case.documents[0] if len(case.documents) == 1 else None, suggestions, None
    )


def _suggestions(case: _Case, standing: Mapping[str, _Standing]) -> list[Suggestion]:
    found = []
    for account, grounds in sorted(case.grounds.items()):
        name, balance, _ = standing[account]
        if balance == case.receipt.waiting:
            grounds.add("amount")
        found.append(
            Suggestion(account, name, balance, tuple(x for x in GROUND_NAMES if x in grounds))
        )
    found.sort(key=lambda each: [ground not in each.grounds for ground in GROUND_NAMES])
    return found[:MOST_SUGGESTIONS]


def _doubt(
    receipt: Receipt, likely: Iterable[str], keyed: Mapping[tuple[str, str, int], str]
) -> Message | None:
    """Why this money may be in the ledger already."""
    recorded = receipt.recorded
    if recorded.may_repeat:
        return Message(
            "transfer_may_repeat",
            "Another file gave {other} for the same day and amount. Assign this one if the bank "
            "has both, and otherwise set it aside as void.",
            other=recorded.may_repeat,
        )
    for account in likely:
        if reference := keyed.get((account, str(recorded.received_on), recorded.amount)):
            return Message(
                "transfer_may_be_keyed",
                "Account {account} already has the payment {reference} of the same day and "
                "amount. Assign this one if it is other money, and otherwise set it aside as "
                "void.",
                account=account,
                reference=reference,
            )
    return None
