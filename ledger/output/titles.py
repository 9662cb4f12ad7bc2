"""What people call the fields of inputs, events and forms, and the values in them."""

from collections.abc import Iterable, Mapping
from typing import Any

from domain.messages import Message, Name, NameKind, term
from ledger.files import KINDS, Kind

# The fields that are no column of an input file.
_TITLES = {
    "by": term("field", "Month by"),
    "code": term("field", "Collector's code"),
    "days": term("field", "Days"),
    "debit_on": term("field", "Debit on"),
    "effective_from": term("field", "In force from"),
    "files": term("field", "Files"),
    "id": term("field", "Id"),
    "index": term("field", "Index"),
    "month": term("field", "Month"),
    "month_from": term("field", "From month"),
    "month_to": term("field", "To month"),
    "on": term("field", "Date"),
    "own_customers_only": term("field", "Own customers only"),
    "phone": term("field", "Phone"),
    "position": term("field", "Position"),
    "reason": term("field", "Reason"),
    "registration_number": term("field", "Registration number"),
    "request": term("field", "Request"),
    "result": term("field", "Result"),
    "through": term("field", "Readings through"),
    "usage": term("field", "Usage"),
    # Each kind of file has a title of its own for these.
    "amount": term("field", "Amount"),
    "name": term("field", "Name"),
    "reference": term("field", "Reference"),
}
_IDS: dict[str, NameKind] = {
    "tariff": "tariff",
    "discount": "discount",
    "fact": "fact",
    "series": "series",
    "value": "value",
    "kind": "value",
    "method": "value",
    "account_type": "value",
    "tax": "value",
}

TARIFF_STATUSES = {
    "published": term("tariff status", "Published"),
    "bundled": term("tariff status", "Bundled"),
    "example": term("tariff status", "Example"),
}
CONTRACT_ENDS = {
    "replaced": term("contract", "Replaced"),
    "cancelled": term("contract", "Cancelled"),
    "condition_lost": term("contract", "Condition lost"),
    "closed": term("contract", "Closed"),
}
LOSSES = {
    "prospective": term("loss", "lost from the next period"),
    "retroactive": term("loss", "lost retroactively"),
}


def column_title(name: str, kind: str | None = None) -> str:
    """The title of a field, as this kind of input has it. One without a title keeps its name."""
    if kind in KINDS and (own := _titles_in([KINDS[kind]]).get(name)):
        return own
    return _TITLES.get(name) or _titles_in(KINDS.values()).get(name, name)


def _titles_in(kinds: Iterable[Kind]) -> dict[str, Message]:
    """By the column's name. Where kinds differ, the first one's title stands."""
    return {column.name: column.title for kind in [*kinds][::-1] for column in kind.columns}


def value_in_words(name: str, value: str | int, row: Mapping[str, Any]) -> str | int:
    """One value of a row, marked as an id if its field holds ids that have names."""
    if isinstance(value, bool):
        return Name("value", "yes" if value else "no")
    if name not in _IDS or isinstance(value, int):
        return value
    return Name(_IDS[name], value, row.get("fact") if name == "value" else None)
