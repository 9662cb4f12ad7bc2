"""What the form calls its fields. A field's name is its place, such as table.0.row.1.unit."""

from itertools import pairwise

from domain.messages import Message, Name, joined, phrase, term
from ledger.output.tariff_terms import ROUNDED

_LABELS = {
    "id": term("tariff_form", "Id"),
    "name": term("tariff_form", "Name"),
    "retailer": term("tariff_form", "Retailer"),
    "effective_from": term("tariff_form", "In force from"),
    "general": term("tariff_form", "General tariff"),
    "tax.included": term("tariff_form", "Prices are"),
    "tax.rate": term("tariff_form", "Tax rate"),
    "usage_step": term("tariff_form", "Usage counts in"),
    "subsidy": term("tariff_form", "The government's subsidy reaches it"),
    "split_by_days": term(
        "tariff_form", "Share a period that spans this day with the version before, by days"
    ),
    "table.shape": term("tariff_form", "Form"),
    "table.months": term("tariff_form", "Reading months"),
    "table.class": term("tariff_form", "Class"),
    "table.flow_basic": term("tariff_form", "Flow charge"),
    "table.row.name": term("tariff_form", "Band"),
    "table.row.up_to": term("tariff_form", "Up to, in m³"),
    "table.row.basic": term("tariff_form", "Basic charge, yen"),
    "table.row.unit": term("tariff_form", "Unit price, yen a m³"),
    "table.quantity.name": term("tariff_form", "Contracted quantity"),
    "table.quantity.yen": term("tariff_form", "Yen a month for each unit"),
    "fuel.kind": term("tariff_form", "Fuel adjustment"),
    "fuel.announced": term("tariff_form", "Id of the announced series"),
    "fuel.base_price": term("tariff_form", "Base price, yen a tonne"),
    "fuel.coefficient": term("tariff_form", "Yen a m³ for each 100 yen, before tax"),
    "fuel.cap": term("tariff_form", "Highest average price"),
    "payment.kind": term("tariff_form", "Terms of payment"),
    "payment.due_days": term("tariff_form", "Due on day"),
    "payment.count_reading_day": term("tariff_form", "The reading day is day 1"),
    "payment.least_days_after_issue": term("tariff_form", "Least days after the issue"),
    "payment.daily_interest": term("tariff_form", "Interest, % a day"),
    "payment.grace_days": term("tariff_form", "Days of grace"),
    "payment.early_days": term("tariff_form", "Early price until day"),
    "payment.late_percent": term("tariff_form", "Late price, % more"),
    "fee.name": term("tariff_form", "Name on the bill"),
    "fee.yen": term("tariff_form", "Yen a month"),
    "fee.own": term("tariff_form", "Each account has its own amount"),
    "discount.name": term("tariff_form", "Name of the discount"),
    "discount.percent": term("tariff_form", "Percent off"),
    "discount.yen": term("tariff_form", "Or yen off"),
    "discount.rounding": term("tariff_form", "Rounding of a percentage"),
    "discount.cap": term("tariff_form", "At most, yen"),
    "discount.for_months": term("tariff_form", "Ends after this many bills"),
    "discount.needs": term("tariff_form", "Appliance that it needs"),
    "discount.retroactive": term(
        "tariff_form", "If the appliance is gone, take the discount back from that day"
    ),
    "discount.stacks": term("tariff_form", "Stacks on other discounts"),
    "discount.automatic": term("tariff_form", "Everyone has it, with no application"),
    **{f"rounding.{key}": title for key, title in ROUNDED.items()},
}
_REMOVE = term("tariff_form", "Take it out")


def _key(name: str) -> str:
    return ".".join(part for part in name.split(".") if not part.isdecimal())


def is_field(name: str) -> bool:
    """Does the form have a field for a value at this place?"""
    return _key(name) in _LABELS or name.startswith("fuel.weights.")


def label(name: str) -> Message:
    """What stands above a field."""
    key = _key(name)
    if name.startswith("fuel.weights."):
        return phrase("Weight of {series}", series=Name("series", name.rpartition(".")[2]))
    return _REMOVE if key.endswith(".remove") else _LABELS[key]


def label_with_place(name: str) -> Message:
    """The same, after the table, row, fee or discount that holds the field."""
    parts, places = name.split("."), []
    for section, number in pairwise(parts):
        if number.isdecimal():
            places.append(_place(section, int(number) + 1))
    return joined([*places, label(name)])


def _place(section: str, number: int) -> Message:
    match section:
        case "table":
            return phrase("Table {number}", number=number)
        case "row" | "quantity":
            return phrase("row {number}", number=number)
        case "fee":
            return phrase("Fee {number}", number=number)
        case "discount":
            return phrase("Discount {number}", number=number)
    raise ValueError(f"The form has no list of {section}.")
