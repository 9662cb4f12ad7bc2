"""The figures of a takeover in words, for the command and the console alike."""

from domain.messages import Message, phrase, term
from ledger.runs.takeover import TakeoverCheck, TakeoverRun

NEEDS_SHOWN = 10


def control_totals(check: TakeoverCheck) -> list[tuple[Message, int]]:
    """The figures to hold against the old system's own."""
    return [
        (term("takeover", "Accounts"), check.accounts),
        (term("takeover", "Past bills"), check.past_bills),
        (term("takeover", "Billed, in yen"), check.billed),
        (term("takeover", "Unpaid of them, in yen"), check.unpaid),
        (term("takeover", "Opening balances, in yen"), check.opening_balances),
        (term("takeover", "Taken over, in yen"), check.taken_over),
    ]


def findings(check: TakeoverCheck) -> list[Message]:
    """How many past bills could be priced, and what the others wait for."""
    said = [
        phrase(
            "Priced: {priced:,}, of which {agreed:,} agree and {differ:,} differ. The other "
            "{rest:,} stand as they are.",
            priced=check.priced,
            agreed=check.agreed,
            differ=len(check.differences),
            rest=check.past_bills - check.priced,
        )
    ]
    for need, count in check.needs.most_common(NEEDS_SHOWN):
        said.append(phrase("To price {count:,} more: {need}", count=count, need=need))
    if check.without_reading:
        said.append(
            phrase(
                "Accounts with no reading on the day of their last past bill: {count:,}. Import "
                "it for each that is still in supply, or its next period cannot be billed.",
                count=check.without_reading,
            )
        )
    return said


def confirmed(run: TakeoverRun) -> list[Message]:
    """What confirming did, or would do."""
    if not run.past_bills:
        return [phrase("No past bill waits to be confirmed.")]
    counts = {"bills": run.past_bills, "accounts": run.accounts}
    said = [
        phrase("Would confirm {bills:,} past bills of {accounts:,} accounts.", **counts)
        if run.dry_run
        else phrase("Confirmed {bills:,} past bills of {accounts:,} accounts.", **counts)
    ]
    if run.differences and run.settle_differences:
        said.append(
            phrase(
                "Differences left to settle: {count:,}, {yen:+,} yen in all.",
                count=run.differences,
                yen=run.difference_total,
            )
        )
    elif run.differences:
        said.append(
            phrase(
                "Differences accepted as they stand: {count:,}, {yen:+,} yen in all.",
                count=run.differences,
                yen=run.difference_total,
            )
        )
    return said
