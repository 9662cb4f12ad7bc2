"""From the words that an input uses to the ids that a tariff has."""

from collections.abc import Iterable, Sequence
from unicodedata import normalize

from domain.errors import BadValue, choose_from
from domain.tariff.prices import NO_DISCOUNT
from domain.tariff.schema import Tariff


def called(given: str, *names: str | None) -> bool:
    return any(name and normalize("NFKC", name).lower() == given for name in names)


def resolve_fact(tariffs: Iterable[Tariff], name: str, value: str) -> tuple[str, str]:
    """A fact's recorded name and value, from either language."""
    facts = [pair for tariff in tariffs for pair in tariff.facts.items()]
    found = [(key, fact) for key, fact in facts if key == name or called(name, fact.name)]
    if not found:
        remedy = choose_from(name, (key for key, _ in facts))
        raise BadValue("fact", f"No tariff here uses the fact {name}. {remedy}")
    for key, fact in found:
        if (canonical := fact.canonical(value)) is not None:
            return key, canonical
    raise BadValue("value", f"The fact {found[0][0]} takes {found[0][1].expected()}.")


def resolve_discount(versions: Sequence[Tariff], name: str) -> str:
    offered = [discount for tariff in versions for discount in tariff.discounts]
    for discount in offered:
        if called(name, discount.id, discount.name, *discount.aliases):
            return discount.id
    if name == NO_DISCOUNT:
        return name
    choices = ", ".join(dict.fromkeys([*(each.id for each in offered), NO_DISCOUNT]))
    raise BadValue("discount", f"The tariff has no discount {name}. Use one of: {choices}.")


def check_class(tariff: Tariff, tariff_class: str | None) -> None:
    if tariff.classes and tariff_class not in tariff.classes:
        raise BadValue("class", f"Tariff {tariff.id} needs a class: {', '.join(tariff.classes)}.")
    if tariff_class and not tariff.classes:
        raise BadValue("class", f"Tariff {tariff.id} has no classes. Leave the class empty.")
