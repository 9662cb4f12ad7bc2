"""verify, rebuild, export, restore, backup and forget"""

from pathlib import Path
from typing import Annotated

import typer

from ledger.cli import options
from ledger.cli.screen import complain, counted, print_json, progress_bar, say

File = Annotated[Path, typer.Argument(readable=False)]


def register(app: typer.Typer) -> None:
    for command in (verify, rebuild, export, restore, backup, forget):
        app.command()(command)


def verify(
    head: Annotated[
        str | None, typer.Option(metavar="HASH", help="An earlier head, which must still be there.")
    ] = None,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    db: options.Db = None,
) -> None:
    """Check the hash chain, every bill, and the read models against the events."""
    with options.opened(db) as ledger, progress_bar() as progress:
        found = ledger.verify(head=head, workers=workers, scheduler=scheduler, progress=progress)
    for finding in found.findings:
        complain((f"Position {finding.position}: " if finding.position else "") + finding.message)
    if as_json:
        print_json(found)
    elif found.ok:
        say(f"Verified {counted(found.position, 'event')}. Keep this head elsewhere:\n{found.head}")
    else:
        first = found.first_bad_position
        say(
            "The ledger does not verify."
            + (f" The first bad position is {first}." if first else "")
        )
    raise typer.Exit(int(not found.ok))


def rebuild(db: options.Db = None) -> None:
    """Make the read models and snapshots anew from the events."""
    with options.opened(db) as ledger, progress_bar() as progress:
        accounts = ledger.rebuild(progress=progress)
    say(f"Rebuilt {counted(accounts, 'account')}.")


def export(file: File, db: options.Db = None) -> None:
    """Write the whole log as JSON Lines."""
    with options.opened(db) as ledger, progress_bar() as progress:
        events = ledger.export(file, progress=progress)
    say(f"Exported {counted(events, 'event')} to {file}.")


def restore(file: File, db: options.Db = None) -> None:
    """Read an export into an empty ledger."""
    with options.opened(db, create=True) as ledger, progress_bar() as progress:
        events = ledger.restore(file, progress=progress)
    say(f"Restored {counted(events, 'event')}.")


def backup(file: File, db: options.Db = None) -> None:
    """Copy a SQLite ledger, also while it is in use."""
    with options.opened(db) as ledger:
        say(f"Copied {counted(ledger.backup(file), 'event')} to {file}.")


def forget(
    account: options.Account,
    reason: options.Reason = None,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Erase a closed account's name, address and bank details."""
    with options.opened(db, actor) as ledger:
        erased = ledger.forget(account, reason=reason)
    say(f"Erased {counted(erased, 'record')} of personal details of account {account}.")
    complain("Earlier backups and exports still hold what they held.")
