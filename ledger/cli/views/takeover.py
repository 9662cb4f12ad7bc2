"""The check of a takeover, and its confirmation."""

from domain.messages import joined, phrase
from ledger.application.results import TakeoverCheck, TakeoverRun
from ledger.cli.screen import command, print_table, say
from ledger.cli.views.reconciliation import show_causes, show_differences
from ledger.output.takeover import confirmed, control_totals, findings


def show_check(check: TakeoverCheck, db: str | None) -> None:
    """The differences, the control totals, and the next step."""
    show_differences(check.differences)
    print_table([phrase("Control totals"), ""], control_totals(check))
    say()
    first, *rest = findings(check)
    say(first)
    show_causes(check.differences)
    for each in rest:
        say(each)
    if check.unconfirmed:
        waiting = phrase("Not confirmed yet: {count:,}", count=check.unconfirmed)
        say(joined([waiting, command("takeover", "confirm", "--reason", "TEXT", db=db)], ": "))


def show_confirmed(run: TakeoverRun, db: str | None) -> None:
    """What was confirmed, and whether a settlement follows."""
    for each in confirmed(run):
        say(each)
    if run.awaiting_settlement and not run.dry_run:
        waiting = phrase("Awaiting settlement: {count:,}", count=run.awaiting_settlement)
        say(joined([waiting, command("settle", "--dry-run", db=db)], ": "))
