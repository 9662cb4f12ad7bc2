"""From the words that an input uses to the ids that a tariff has."""

from collections.abc import Iterable, Sequence
from unicodedata import normalize

from domain.errors import BadValue, choose_from
from domain.messages import Message, Name, joined
from domain.tariff.conditions import COMMON_FACTS
from domain.tariff.discounts import NO_DISCOUNT, Discount
from domain.tariff.schema import Tariff


def called(given: str, *names: str | None) -> bool:
    """Is the input's word one of these names, whatever its width and case?"""
    return any(name and normalize("NFKC", name).lower() == given for name in names)


def resolve_fact(tariffs: Iterable[Tariff], name: str, value: str) -> tuple[str, str]:
    """A fact's recorded name and value, from either language."""
    facts = [*(pair for tariff in tariffs for pair in tariff.facts.items()), *COMMON_FACTS.items()]
    found = [(key, fact) for key, fact in facts if key == name or called(name, fact.name)]
    if not found:
        remedy = choose_from(name, (key for key, _ in facts), "fact")
        raise BadValue(
            "fact",
            Message(
                "unknown_fact",
                "No tariff here uses the fact {name}. {remedy}",
                name=name,
                remedy=remedy,
            ),
        )
    for key, fact in found:
        if (canonical := fact.canonical(value)) is not None:
            return key, canonical
    key, fact = found[0]
    raise BadValue(
        "value",
        Message(
            "bad_fact_value",
            "The fact {fact} takes {expected}.",
            fact=Name("fact", key),
            expected=fact.expected(key),
        ),
    )


def resolve_discount(versions: Sequence[Tariff], name: str) -> Discount | None:
    """The discount that a word names. None for the word that ends one."""
    offered = [discount for tariff in versions for discount in tariff.discounts]
    for discount in offered:
        if called(name, discount.id, discount.name, *discount.aliases):
            return discount
    if name == NO_DISCOUNT:
        return None
    ids = dict.fromkeys([*(each.id for each in offered), NO_DISCOUNT])
    raise BadValue(
        "discount",
        Message(
            "unknown_discount",
            "The tariff has no discount {name}. Use one of: {choices}.",
            name=name,
            choices=joined(Name("discount", each) for each in ids),
        ),
    )


def class_needed(tariff: Tariff) -> Message:
    """What to say of a contract that names none of its tariff's classes."""
    return Message(
        "class_needed",
        "Tariff {tariff} needs a class: {classes}.",
        tariff=Name("tariff", tariff.id),
        classes=joined(tariff.classes),
    )


def check_class(tariff: Tariff, tariff_class: str | None) -> None:
    """Raises BadValue unless the class is one of the tariff's, or neither has any."""
    if tariff.classes and tariff_class not in tariff.classes:
        raise BadValue("class", class_needed(tariff))
    if tariff_class and not tariff.classes:
        raise BadValue(
            "class",
            Message(
                "class_not_taken",
                "Tariff {tariff} has no classes. Leave the class empty.",
                tariff=Name("tariff", tariff.id),
            ),
        )
