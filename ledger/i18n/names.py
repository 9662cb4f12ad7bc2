"""The names that people know ids by."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from domain.events.names import KIND_NAMES, VALUE_NAMES
from domain.messages import term

if TYPE_CHECKING:
    from domain.tariff.schema import Tariff

# By the kind, the id and what it lies within, as a `Name` gives them.
Names = Mapping[tuple[str, str, str | None], str]

_USUAL = {
    "series": {
        "lng": term("series", "LNG"),
        "lpg": term("series", "LPG"),
        "propane": term("series", "propane"),
        "butane": term("series", "butane"),
        "cp": term("series", "Saudi contract price"),
        "mb": term("series", "Mont Belvieu price"),
        "tts": term("series", "exchange rate"),
        "mb_cost": term("series", "cost of US supply"),
        "expenses": term("series", "import expenses"),
        "adjustment": term("series", "announced adjustment"),
        "lp_adjustment": term("series", "announced LP gas adjustment"),
        "subsidy": term("series", "subsidy"),
    },
    "discount": {"none": term("discount", "no discount")},
    "fact": {
        "meters": term("fact", "number of meters"),
        "subsidy_excluded": term("fact", "excluded from the subsidy"),
    },
    "value": VALUE_NAMES,
    "kind": KIND_NAMES,
}
USUAL_NAMES: Names = {
    (kind, identifier, None): name
    for kind, names in _USUAL.items()
    for identifier, name in names.items()
}


def names_in(tariffs: "Iterable[Tariff]") -> Names:
    """Every name that these tariffs give. Where two differ, the later tariff wins."""
    found: dict[tuple[str, str, str | None], str | None] = {}
    for tariff in tariffs:
        found["tariff", tariff.id, None] = tariff.name
        for discount in filter(lambda each: each.name, tariff.discounts):
            for within in (tariff.id, None):
                found["discount", discount.id, within] = discount.name
        for key, fact in tariff.facts.items():
            found["fact", key, None] = fact.name or found.get(("fact", key, None))
            found |= {("value", word, key): name for word, name in fact.words.items()}
    return {key: name for key, name in found.items() if name}
