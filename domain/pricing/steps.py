"""One step of a working, as people read it."""

from dataclasses import dataclass

from domain.amounts import Rounding
from domain.messages import Message, phrase, term

STEP_NAMES = {
    "period": term("step", "Period"),
    "contract_lost": term("step", "Contract lost"),
    "start": term("step", "Tariff"),
    "fallback": term("step", "Discount lost"),
    "tax_change": term("step", "Change of tax"),
    "estimate": term("step", "Estimate"),
    "usage": term("step", "Usage"),
    "import_price": term("step", "Import price"),
    "average_price": term("step", "Average price"),
    "cap": term("step", "Cap"),
    "price_change": term("step", "Price change"),
    "band": term("step", "Band"),
    "capacity": term("step", "Contracted capacity"),
    "ratio": term("step", "Share of capacity"),
    "unit_discount": term("step", "Off the unit price"),
    "unit_price": term("step", "Unit price"),
    "subsidy_without_tax": term("step", "Subsidy without tax"),
    "subsidy": term("step", "After the subsidy"),
    "basic": term("step", "Basic charge"),
    "proration": term("step", "Proration"),
    "split": term("step", "Earlier version's share"),
    "charge": term("step", "Charge"),
    "discount": term("step", "Discount"),
    "total": term("step", "Total"),
    "tax": term("step", "Consumption tax"),
    "early_until": term("step", "Early price until"),
    "due_on": term("step", "Due"),
    "adjustment": term("step", "Fuel adjustment"),
    "block": term("step", "Block"),
    "fee": term("step", "Fee"),
    "other_charge": term("step", "Other charge"),
}


@dataclass(frozen=True, slots=True)
class Step:
    """One step of a working. Its `result` was rounded by `rounding` to a multiple of `to`."""

    name: str
    working: Message
    result: str
    rounding: Rounding | None = None
    to: str | None = None
    clause: Message | None = None
    ruling: Message | None = None

    @property
    def title(self) -> Message:
        """What people call the step."""
        return STEP_NAMES[self.name]

    @property
    def rounded(self) -> Message | None:
        """The rounding in words."""
        return rounding_words(self.rounding, self.to) if self.rounding else None


def arithmetic(text: str) -> Message:
    """A working that is figures and signs alone, and so the same in every language."""
    return Message("arithmetic", "{text}", text=text)


def rounding_words(rounding: Rounding, to: str | None) -> Message:
    """How a figure was rounded, and to what."""
    match rounding:
        case "cut":
            return phrase("cut to {to}", to=to)
        case "half_up":
            return phrase("half up to {to}", to=to)
        case "up":
            return phrase("up to {to}", to=to)
