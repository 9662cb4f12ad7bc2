"""The commands bill and settle."""

from datetime import date
from functools import partial
from typing import Annotated

import typer

from domain.messages import phrase, term
from ledger.cli import options
from ledger.cli.options import flag
from ledger.cli.parsing import Commands
from ledger.cli.screen import progress_bar, show, warn

commands = Commands()
ACCOUNTS_SHOWN = 10


@commands.add(
    "bill", phrase("Issue a bill for every unbilled period, and the late charges now due.")
)
def bill(
    through: Annotated[date, options.date_option(phrase("Bill the periods that end by this day."))],
    accounts: options.Accounts = None,
    on: options.On = None,
    hold_implausible: Annotated[
        bool, flag("--hold-implausible", phrase("Hold usage that is unlike the account's own."))
    ] = False,
    check_first_bills: Annotated[
        bool,
        flag("--check-first-bills", phrase("Doubt a first bill that is more than a home uses.")),
    ] = False,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs billing. The exit status is 1 if an account is held."""
    from ledger.cli.views.runs import show_billing, show_needs

    with options.opened(db, actor) as ledger, progress_bar() as progress:
        run = ledger.bill(
            through,
            on=on,
            accounts=accounts or None,
            hold_implausible=hold_implausible,
            check_first_bills=check_first_bills,
            dry_run=dry_run,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    warn(run.warnings)
    show(run, as_json, partial(show_billing, db=db))
    show_needs(run.held)
    raise typer.Exit(int(bool(run.held)))


@commands.add(
    "settle", phrase("Replay the accounts whose past has changed, and issue the differences.")
)
def settle(
    accounts: options.Accounts = None,
    all_accounts: Annotated[bool, flag("--all", phrase("Replay every account."))] = False,
    on: options.On = None,
    waive: Annotated[
        bool, flag("--waive-undercharges", phrase("Refund overcharges, and waive undercharges."))
    ] = False,
    reason: options.Reason = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs settlement. The exit status is 1 if an account is held."""
    from ledger.cli.views.runs import show_needs, show_settling

    options.need_reason(waive, reason, "--waive-undercharges")
    if accounts and all_accounts:
        raise options.either(term("usage", "accounts"), "--all")
    with options.opened(db, actor) as ledger, progress_bar() as progress:
        run = ledger.settle(
            accounts or None,
            all_accounts=all_accounts,
            on=on,
            waive_undercharges=waive,
            reason=reason,
            dry_run=dry_run,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    warn(run.warnings)
    show(run, as_json, partial(show_settling, shown=len(accounts or ()) or ACCOUNTS_SHOWN))
    show_needs(run.held)
    raise typer.Exit(int(bool(run.held)))
