"""The readings that a bill prints."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class DialTurn:
    """How far one dial turned. `digits` is given only if it rolled over."""

    meter: str | None = None
    start: Decimal
    end: Decimal
    digits: int | None = None

    def usage(self, step: Decimal) -> Decimal:
        """Each reading is cut to the step before they are subtracted."""
        usage = (self.end // step - self.start // step) * step
        return usage + 10**self.digits if self.digits else usage
