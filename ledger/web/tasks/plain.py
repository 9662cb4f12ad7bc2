"""The plain form of one kind of input, with a field for each of its columns."""

from functools import partial
from typing import Any

from domain.catalog.index_rules import USUAL_SPANS
from domain.messages import Name, phrase
from domain.tariff.discounts import NO_DISCOUNT
from domain.tariff.fuel import SUBSIDY
from ledger.application.inputs import Kind
from ledger.web.tasks.definition import (
    FormField,
    Subject,
    Task,
    column_field,
    new_reference,
    row_of,
)
from ledger.web.tasks.money import METHOD_CHOICES, open_documents

_LEADS = {
    "contracts": phrase(
        "For someone new, use New customer. A contract on a number in use changes that "
        "customer's contract."
    ),
    "cancellations": phrase(
        "This ends an optional tariff. Supply and billing go on, at the general tariff. For a "
        "customer who leaves, use Move out."
    ),
    "write_offs": phrase(
        "For a debt that will not be collected. For goodwill, use Charge or credit."
    ),
    "charges": phrase("An amount with a minus is a credit."),
}


def plain_task(kind: Kind) -> Task:
    """The form that records one row of a kind."""
    name = kind.name
    return Task(
        name,
        Name("kind", name),
        (name,),
        partial(_fields, kind),
        lambda _, values: [row_of(name, values)],
        _LEADS.get(name),
    )


def _fields(kind: Kind, subject: Subject) -> list[FormField]:
    left_out = ("replaces", "account") if subject.account_id else ("replaces",)
    return [
        column_field(kind.name, each.name, **_offer(kind.name, each.name, subject))
        for each in kind.columns
        if each.name not in left_out
    ]


def _offer(kind: str, column: str, subject: Subject) -> dict[str, Any]:
    """What a field offers beyond its column's own choices, so that nobody types an id."""
    discounts = [each for tariff in subject.tariffs for each in tariff.discounts]
    match kind, column:
        case "contracts", "tariff":
            return {"choices": subject.tariff_choices()}
        case "contracts", "class":
            return {"choices": subject.class_choices()}
        case "discounts", "discount":
            ids = [*(each.id for each in discounts), NO_DISCOUNT]
            return {"choices": {each: Name("discount", each) for each in ids}}
        case "discounts", "group":
            groups = {each.group: Name("discount", each.id) for each in discounts if each.group}
            return {
                "choices": groups,
                "hint": phrase("Only to end a discount that stacks on others."),
            }
        case "facts", "fact":
            return {"choices": {each: Name("fact", each) for each in subject.facts}}
        case "facts", "value":
            return {"hint": phrase("Yes, no, a number, or the tariff's word for it.")}
        case "indices", "series":
            own = [name for each in subject.tariffs if each.fuel for name in each.fuel.names()]
            return {
                "choices": {each: Name("series", each) for each in (*own, *USUAL_SPANS, SUBSIDY)}
            }
        case "readings", "kind":
            return {"value": "regular", "required": True}
        case "payments", "method":
            return {"choices": METHOD_CHOICES}
        case ("payments", "pays") | ("extensions", "bill"):
            return {"suggestions": open_documents(subject)}
        case "mandates", "in_use":
            return {"choices": {each: Name("value", each) for each in ("yes", "no")}}
        case _, "reference" if kind != "returns":
            return {"value": new_reference()}
    return {}
