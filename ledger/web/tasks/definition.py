"""What a task is: the fields of its form, and the rows that it records."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from domain.messages import Message, Name
from domain.tariff.conditions import COMMON_FACTS, Fact
from domain.tariff.schema import Tariff
from ledger.application import Ledger
from ledger.application.base import today
from ledger.application.front_desk import Profile
from ledger.application.inputs import KINDS
from ledger.application.results import Statement

Values = Mapping[str, str]
Rows = list[tuple[str, dict[str, str]]]


@dataclass(frozen=True, slots=True)
class FormField:
    """One field of a form. It must be one of its `choices`, but only may be a suggestion."""

    name: str
    label: str
    type: str = "text"
    value: object = ""
    required: bool = False
    choices: Mapping[str, str] | None = None
    suggestions: Mapping[str, str] | None = None
    hint: Message | None = None
    parse: Callable[[str], Any] = str

    @property
    def understood(self) -> Any:
        """What the ledger took a sound value for, as a preview shows it."""
        if self.choices:
            return self.choices[str(self.value)]
        return self.parse(str(self.value)) if self.type in ("date", "yen") else self.value


class Subject:
    """The account that a form is about, if it is known yet, and what the form may offer for it."""

    def __init__(self, ledger: Ledger, account_id: str = "") -> None:
        self.ledger, self.account_id = ledger, account_id
        self.profile: Profile | None = ledger.profile(account_id) if account_id else None

    @cached_property
    def statement(self) -> Statement | None:
        """The account's documents and money."""
        return self.ledger.statement(self.account_id) if self.account_id else None

    @cached_property
    def published(self) -> dict[str, Tariff]:
        """The latest version of each of the ledger's tariffs."""
        return {each.id: each for each in self.ledger.tariffs()}

    @cached_property
    def tariffs(self) -> list[Tariff]:
        """The account's tariff and its general one. Without an account, all of them."""
        if not (self.profile and (own := self.published.get(self.profile.contract_tariff or ""))):
            return list(self.published.values())
        return [each for each in self.published.values() if each.id in (own.id, own.general_id)]

    @cached_property
    def facts(self) -> dict[str, Fact]:
        """The facts that those tariffs ask about."""
        return {
            key: fact for each in self.tariffs for key, fact in each.facts.items()
        } | COMMON_FACTS

    def tariff_choices(self) -> dict[str, str]:
        """The ledger's tariffs by name."""
        return {each: Name("tariff", each) for each in self.published}

    def class_choices(self) -> dict[str, str]:
        """The classes of all the ledger's tariffs."""
        return {name: name for each in self.published.values() for name in each.classes}


@dataclass(frozen=True, slots=True)
class Task:
    """One job in the clerk's words. `kinds` are those that it can record, and decide who may.

    `rows` turns the form's values into rows of inputs. It raises a refusal if they do not suit.
    """

    name: str
    title: str
    kinds: tuple[str, ...]
    fields: Callable[[Subject], list[FormField]]
    rows: Callable[[Subject, Values], Rows]
    lead: Message | None = None
    suits: Callable[[Profile], bool] = field(default=lambda _: True)
    """Whether an account's page offers it."""
    opens_account: bool = False


def column_field(kind: str, name: str, **changes: Any) -> FormField:
    """The field for one column of a kind of input."""
    column = next(each for each in KINDS[kind].columns if each.name == name)
    usual: dict[str, Any] = {
        "label": column.title,
        "type": column.type if column.type in ("date", "month", "yen") else "text",
        "required": column.required,
        "parse": column.parse,
        "choices": {each: Name("value", each) for each in column.choices} or None,
    }
    return FormField(name, **usual | changes)


def row_of(kind: str, values: Values, /, **more: str) -> tuple[str, dict[str, str]]:
    """A row of one kind, from the values that are named like its columns."""
    names = (each.name for each in KINDS[kind].columns if each.name != "replaces")
    return kind, {name: values.get(name, "") for name in names} | more


def new_reference() -> str:
    """A reference for money that came without one. A form that is sent twice records once."""
    return f"{today():%Y%m%d}-{secrets.randbelow(10**6):06}"
