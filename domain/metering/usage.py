"""Usage per period, with estimates (推定) and their true-up."""

from collections.abc import Sequence
from decimal import Decimal

from domain.amounts import ZERO, up
from domain.metering.periods import Period


def usages(periods: Sequence[Period], steps: Sequence[Decimal], before: Decimal) -> list[Decimal]:
    """Each period's usage. `steps` are their usage steps, and `before` is the usage before them."""
    found: list[Decimal] = []
    estimates = 0
    for period, step in zip(periods, steps, strict=True):
        if period.estimated:
            found.append(ZERO if period.opening else found[-1] if found else before)
            estimates += 1
            continue
        left = ZERO
        for run in period.runs:
            left += run.usage(step)
        if estimates:
            left -= sum(found[-estimates:])
            shared = 1
            while left < 0 and shared <= estimates:
                left += found.pop()
                shared += 1
            found += _evenly(left, shared, step)
            estimates = 0
        else:
            found.append(left)
    return found


def _evenly(usage: Decimal, periods: int, step: Decimal) -> list[Decimal]:
    """Equal shares, the later ones rounded up."""
    shares: list[Decimal] = []
    for left in range(periods, 1, -1):
        shares.insert(0, min(usage, up(usage / left, step)))
        usage -= shares[0]
    return [usage, *shares]
