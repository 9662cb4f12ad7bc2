"""The differences from another system's bills in words, for the command and the console alike."""

from collections import Counter
from collections.abc import Iterable

from domain.messages import Message, phrase
from ledger.comparing.reconciling import Reconciliation
from ledger.output.counts import counted
from projections.comparison.reconciliation import Difference

_UNEXPLAINED = {
    "amount": phrase("unexplained"),
    "missing": phrase("not in their file"),
    "extra": phrase("not in ours"),
}


def causes_of(difference: Difference) -> Message:
    """Every cause that would give their figure."""
    causes = difference.likely_cause or _UNEXPLAINED[difference.kind]
    for other in difference.other_causes:
        causes = phrase("{one}; or {other}", one=causes, other=other)
    return causes


def counted_causes(found: Iterable[Difference]) -> list[Message]:
    """How often each kind of cause came, the commonest first."""
    kinds = Counter(each.kind_of_cause or _UNEXPLAINED[each.kind] for each in found)
    return [phrase("{count:,} {cause}", count=n, cause=kind) for kind, n in kinds.most_common()]


def outcome(result: Reconciliation) -> Message:
    """How many of their bills agree with ours."""
    kinds = Counter(each.kind for each in result.differences)
    return phrase(
        "Their {bills}, ending from {first} to {last}: {same:,} the same, {different:,} "
        "different, {extra:,} extra. Missing from their file: {missing:,}.",
        bills=counted(result.bills, "bill"),
        first=result.first_period_end,
        last=result.last_period_end,
        same=result.agreed,
        different=kinds["amount"],
        extra=kinds["extra"],
        missing=kinds["missing"],
    )
