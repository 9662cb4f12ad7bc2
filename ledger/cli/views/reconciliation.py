"""The differences from another system's bills."""

from collections.abc import Sequence

from domain.messages import term
from ledger.application.results import Difference, Reconciliation
from ledger.cli.screen import and_more, print_table, say
from ledger.output.differences import causes_of, counted_causes, outcome

DIFFERENCES_SHOWN = 50


def show_reconciliation(result: Reconciliation) -> None:
    """The bills that differ with their likely causes, and how often each kind of cause came."""
    show_differences(result.differences)
    say(outcome(result))
    show_causes(result.differences)


def show_differences(found: Sequence[Difference]) -> None:
    """The first of the bills that differ, if any does."""
    if not found:
        return
    print_table(
        [
            term("heading", "account"),
            term("heading", "period_end"),
            term("heading", "theirs"),
            term("heading", "ours"),
            term("heading", "likely cause"),
        ],
        [
            [x.account, x.period_end, x.theirs, x.ours, causes_of(x)]
            for x in found[:DIFFERENCES_SHOWN]
        ],
    )
    if len(found) > DIFFERENCES_SHOWN:
        say(and_more(len(found) - DIFFERENCES_SHOWN))
    say()


def show_causes(found: Sequence[Difference]) -> None:
    """How often each kind of cause came."""
    for each in counted_causes(found):
        say(each, 2)
