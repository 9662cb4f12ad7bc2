"""The faults that a tariff's model finds, put at the form's fields and in the form's words."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from domain.amounts import figure
from domain.messages import JOINED, Message, joined, message_of
from ledger.web.tariff_form.entries import Entries
from ledger.web.tariff_form.labels import is_field

# Where a key stands in a tariff file, as pydantic gives it.
Place = tuple[str | int, ...]

_LIMITS = Message(
    "limits_must_rise", "Let the limits rise from row to row, and leave only the last one empty."
)
# By the code of a broken rule: its field, within the section that has the rule, and the words.
_RULES: dict[str, tuple[str, Message]] = {
    "tariff_class_missing": (
        "table.0.class",
        Message("class_for_all", "Give every table a class, or none of them."),
    ),
    "tariff_general_missing": (
        "general",
        Message("general_needed", "This tariff leans on a general tariff. Choose it."),
    ),
    "tariff_percent_band": (
        "table.0.row.0.name",
        Message(
            "band_names_needed", "A discount goes by the names of the bands. Keep those names."
        ),
    ),
    "tariff_tier_classes": (
        "table.0.class",
        Message("class_names_needed", "A discount goes by the classes. Keep those classes."),
    ),
    "tariff_two_automatic": (
        "discount.0.automatic",
        Message("automatic_must_stack", "Several discounts are for everyone. Let them stack."),
    ),
    "tariff_weights_or_terms": (
        "kind",
        Message("weight_needed", "Give the weight of at least one fuel."),
    ),
    "tariff_early_pair": (
        "early_days",
        Message(
            "early_pair_needed", "Give both the day of the early price and the percentage after it."
        ),
    ),
    "tariff_two_late_regimes": (
        "daily_interest",
        Message("interest_or_late_price", "Give interest or a late price, not both."),
    ),
    "tariff_early_after_due": (
        "early_days",
        Message("early_before_due", "The early price cannot end after the due date."),
    ),
    "tariff_grace_without_interest": (
        "grace_days",
        Message(
            "grace_needs_interest",
            "These days belong to interest. Give that too, or leave them empty.",
        ),
    ),
    "tariff_fee_amount": (
        "yen",
        Message("own_fee_has_no_yen", "Leave this empty where each account has its own amount."),
    ),
    "tariff_discount_form": (
        "percent",
        Message("percent_or_yen", "Give either a percentage or yen."),
    ),
    "tariff_cap_without_percent": (
        "cap",
        Message("cap_needs_percent", "Only a percentage has a limit. Leave this empty."),
    ),
}
_UNUSABLE = Message("tariff_field_unusable", "This value cannot be used. Check it.")


def note_faults(form: Entries, error: ValidationError, places: Mapping[Place, str]) -> None:
    """Notes each fault at its field. `places` gives the fields of the entries of lists."""
    faults = error.errors()
    for fault in faults:
        place = fault["loc"]
        # A list is also too short once its only entry is refused.
        if fault["type"] == "too_short" and len(faults) > 1:
            continue
        if fault["type"] == "value_error":
            for rule in _rules(message_of(fault["ctx"]["error"])):
                name, said = _broken(rule, place, places)
                form.refuse(name if is_field(name) else "name", said)
        else:
            name = _field(place, places)
            form.refuse(name if is_field(name) else "name", _wanted(name, fault))


def _field(place: Place, places: Mapping[Place, str]) -> str:
    known = next((place[:n] for n in range(len(place), 0, -1) if place[:n] in places), ())
    # Pydantic marks the arms of a union, such as dict[str, Decimal], within a place.
    rest = (str(part) for part in place[len(known) :] if "[" not in str(part))
    return ".".join(filter(None, [places.get(known), *rest]))


def _rules(said: Message) -> Iterator[Message]:
    yield from said.values["parts"] if said.template == JOINED else [said]


def _broken(rule: Message, place: Place, places: Mapping[Place, str]) -> tuple[str, Message]:
    values = rule.values
    match rule.code:
        case "tariff_limit_missing" | "tariff_limit_order" | "tariff_limit_last":
            return _field((*place, values["key"], values["place"] - 1, "up_to"), places), _LIMITS
        case "tariff_months_missing":
            said = Message(
                "months_without_table",
                "No table has the months {months}. Add them to one.",
                months=joined(values["months"]),
            )
            return _field(("table", 0, "months"), places), said
        case "tariff_months_twice":
            said = Message(
                "months_in_two_tables",
                "Two tables have the months {months}. Keep each month in one.",
                months=joined(values["months"]),
            )
            return _field(("table", 0, "months"), places), said
    key, said = _RULES.get(rule.code, ("", rule))
    return _field((*place, key), places), said


def _wanted(name: str, fault: ErrorDetails) -> Message:
    kind, bounds = fault["type"], fault.get("ctx", {})
    if kind.startswith("less_than"):
        # Pydantic may give a bound as its repr. The form takes interest as a percentage.
        bound = re.sub(r"[^\d.]", "", str(next(iter(bounds.values()))))
        most = Decimal(bound) * (100 if name.endswith("interest") else 1)
        return Message(
            "tariff_field_too_large", "This is too large. The limit is {most}.", most=figure(most)
        )
    if kind.startswith("greater_than"):
        return Message("tariff_field_too_small", "This must be more than 0.")
    if kind.startswith("int_") or bounds.get("decimal_places") == 0:
        return Message("tariff_field_not_whole", "Give a whole number.")
    if kind == "string_pattern_mismatch" and name in ("id", "fuel.announced"):
        return Message(
            "tariff_field_no_id", "Use ASCII letters, digits and hyphens, and start with a letter."
        )
    if kind == "string_too_long":
        return Message(
            "tariff_field_too_long", "Shorten it to {most} characters.", most=bounds["max_length"]
        )
    return _UNUSABLE
