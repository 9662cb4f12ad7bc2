"""The commands takeover check and takeover confirm."""

from functools import partial
from typing import Annotated

import typer

from domain.messages import phrase
from ledger.cli import options
from ledger.cli.options import flag
from ledger.cli.parsing import Commands
from ledger.cli.screen import progress_bar, show

commands = Commands("takeover", phrase("Take over the bills and balances of another system."))


@commands.add(
    "check", phrase("Price the past bills, and give the control totals. Nothing is recorded.")
)
def check(
    accounts: options.Accounts = None,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    db: options.Db = None,
) -> None:
    """Prints `Ledger.check_takeover`. The exit status is 1 if a past bill differs."""
    from ledger.cli.views.takeover import show_check

    with options.opened(db) as ledger, progress_bar() as progress:
        found = ledger.check_takeover(
            accounts or None, workers=workers, scheduler=scheduler, progress=progress
        )
    show(found, as_json, partial(show_check, db=db))
    raise typer.Exit(int(bool(found.differences)))


@commands.add("confirm", phrase("Record our price for each past bill, so that it can be settled."))
def confirm(
    reason: options.NeededReason,
    accounts: options.Accounts = None,
    settle_differences: Annotated[
        bool,
        flag(
            "--settle-differences",
            phrase("Leave the differences for `settle`, and do not accept them."),
        ),
    ] = False,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.confirm_takeover`."""
    from ledger.cli.views.takeover import show_confirmed

    with options.opened(db, actor) as ledger, progress_bar() as progress:
        run = ledger.confirm_takeover(
            accounts or None,
            reason=reason,
            settle_differences=settle_differences,
            dry_run=dry_run,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    show(run, as_json, partial(show_confirmed, db=db))
