"""Payment terms: the due date, and which of the two late regimes applies."""

from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from domain.amounts import Figure, Frozen, Whole
from domain.dates import DAY, next_bank_day
from domain.messages import Message

Days = Annotated[Whole, Field(ge=1, le=366)]


class PaymentTerms(Frozen):
    """When a bill falls due, and what paying it late costs."""

    due_days: Days = 30
    count_reading_day: bool = False
    daily_interest: Annotated[Figure, Field(lt=Decimal("0.01"))] | None = None
    grace_days: Annotated[Whole, Field(ge=0, le=366)] = 0
    early_days: Days | None = None
    late_percent: Annotated[Figure, Field(le=100)] | None = None
    least_days_after_issue: Annotated[Whole, Field(ge=0, le=366)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _day_fifty(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("early_days"):
            return {"due_days": 50, **given}
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.early_days is None) != (self.late_percent is None):
            raise ValueError(
                Message(
                    "tariff_early_pair", "early_days: give early_days and late_percent together"
                )
            )
        if self.early_days and self.daily_interest is not None:
            raise ValueError(
                Message(
                    "tariff_two_late_regimes",
                    "daily_interest: give either interest or a late price, not both",
                )
            )
        if self.early_days and self.early_days > self.due_days:
            raise ValueError(
                Message(
                    "tariff_early_after_due",
                    "early_days: the early price cannot end after due_days",
                )
            )
        if self.grace_days and self.daily_interest is None:
            raise ValueError(
                Message(
                    "tariff_grace_without_interest",
                    "grace_days: they belong to daily_interest; give that too",
                )
            )
        return self

    def due_on(self, read_on: date, issued_on: date | None = None) -> date:
        """The due date (支払期限) of a bill that was read on that day."""
        return self._day(self.due_days, read_on, issued_on)

    def early_until(self, read_on: date, issued_on: date | None = None) -> date | None:
        """The last day of the early price (早収期限), if there is one."""
        return self._day(self.early_days, read_on, issued_on) if self.early_days else None

    def _day(self, days: int, read_on: date, issued_on: date | None) -> date:
        day = _deadline(read_on, days - self.count_reading_day)
        if issued_on is None or self.least_days_after_issue is None:
            return day
        return max(day, _deadline(issued_on, self.least_days_after_issue))


@lru_cache(maxsize=8192)
def _deadline(read_on: date, days_after: int) -> date:
    return next_bank_day(read_on + DAY * days_after)
