"""Reading the form's fields, and noting each that is at fault."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import TypeVar
from unicodedata import normalize

from domain.errors import Problem
from domain.messages import Message, message_of
from ledger.application.inputs import parse_decimal
from ledger.web.tariff_form.fields import count_of
from ledger.web.tariff_form.labels import label_with_place

T = TypeVar("T")
EMPTY = Message("tariff_field_empty", "Fill this in.")


def _figure(text: str) -> Decimal:
    """A number with the decimal places that were typed, since a bill prints 210.00 as it is."""
    value, places = parse_decimal(text), re.search(r"\.(\d{1,8})", normalize("NFKC", text))
    spelt = Decimal(f"{value:.{len(places[1])}f}") if places else value
    return spelt if spelt == value else value


class Entries:
    """What was typed. A field that cannot be read gives None, and adds to `problems`."""

    def __init__(self, fields: Mapping[str, str]) -> None:
        self._fields = fields
        self.problems: list[Problem] = []

    def refuse(self, name: str, message: Message) -> None:
        """Notes a fault, unless the field has one already."""
        if all(each.field != name for each in self.problems):
            self.problems.append(Problem(message, column=label_with_place(name), field=name))

    def text(self, name: str, needed: bool = False) -> str | None:
        """A field's text, without the spaces around it."""
        text = self._fields.get(name, "").strip()
        if needed and not text:
            self.refuse(name, EMPTY)
        return text or None

    def ticked(self, name: str) -> bool:
        """Is the box ticked?"""
        return self.text(name) is not None

    def changed(self, prefix: str, usual: Mapping[str, str]) -> bool:
        """Does any field whose name starts so hold other text than the `usual`?"""
        names = (name for name in self._fields if name.startswith(prefix))
        return any(self.text(name) not in (None, usual.get(name)) for name in names)

    def parsed(self, name: str, parse: Callable[[str], T], needed: bool = False) -> T | None:
        """A field's value, as a parser reads it."""
        if (text := self.text(name, needed)) is None:
            return None
        try:
            return parse(text)
        except ValueError as error:
            self.refuse(name, message_of(error))
            return None

    def number(self, name: str, needed: bool = False) -> Decimal | None:
        """A field's figure."""
        return self.parsed(name, _figure, needed)

    def listed(self, prefix: str, *keys: str) -> list[str]:
        """A list's entries that have any of these keys filled in, and are not taken out."""
        names = (f"{prefix}.{number}" for number in range(count_of(self._fields, prefix)))
        return [
            name
            for name in names
            if any(self.text(f"{name}.{key}") for key in keys) and not self.ticked(f"{name}.remove")
        ]
