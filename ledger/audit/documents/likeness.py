"""Whether a document is the one that was derived."""

from collections.abc import Collection
from datetime import date

from domain.amounts import Frozen

# A deadline moves past holidays, and the holiday law can change after a document is issued.
HOLIDAY_DAYS = 5
_DEADLINES = ("due_on", "early_until", "pay_by")


def alike(issued: Frozen, derived: Frozen | None, but: Collection[str] = ()) -> bool:
    """Are all their fields equal, but for those named and a few days on each deadline?"""
    if derived is None or type(issued) is not type(derived):
        return False
    right = derived.__dict__
    return issued.__dict__ == right or all(
        name in but or value == right[name] or (name in _DEADLINES and near(value, right[name]))
        for name, value in issued.__dict__.items()
    )


def near(issued: date | None, derived: date | None) -> bool:
    """Could another holiday law have given this deadline?"""
    return bool(issued and derived and abs((issued - derived).days) <= HOLIDAY_DAYS)
