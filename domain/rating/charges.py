"""Which periods bear an account's other charges."""

from collections.abc import Sequence
from datetime import date

from domain.dates import DAY
from domain.events.inputs import ChargeRecorded
from domain.metering.periods import Period
from domain.pricing.lines import PriceLine, line


def charge_lines(
    charges: Sequence[ChargeRecorded], period: Period, after: date, reopened_on: date
) -> list[PriceLine]:
    """The lines of one period.

    `after` is the end of the period before, or date.min for the account's first, which also takes
    what was charged before it. A closing period takes what is charged until supply is reopened.
    """
    first = after + DAY if after == date.min else max(after + DAY, period.start)
    last = max(period.end, reopened_on - DAY) if period.closing else period.end
    return [
        line(
            "charge",
            each.amount,
            each.item,
            id=each.reference,
            untaxed=None if each.tax == "standard" else each.tax,
        )
        for each in charges
        if (
            each.charged_on <= period.end <= each.until
            if each.until
            else first <= each.charged_on <= last
        )
    ]
