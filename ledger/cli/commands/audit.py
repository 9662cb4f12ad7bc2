"""The commands verify, rebuild, export, restore, backup and forget."""

from typing import Annotated

import typer

from domain.messages import joined, phrase, sentences
from ledger.cli import options
from ledger.cli.options import option
from ledger.cli.parsing import Commands
from ledger.cli.screen import complain, print_json, progress_bar, say, warn
from ledger.output.counts import counted

commands = Commands()


@commands.add(
    "verify",
    phrase("Check the hash chain, every document, and the read models against the events."),
)
def verify(
    head: Annotated[
        str | None, option("HASH", phrase("An earlier head, which must still be there."))
    ] = None,
    since: Annotated[
        str | None,
        option("HASH", phrase("An earlier head. Check only what was recorded after it.")),
    ] = None,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    db: options.Db = None,
) -> None:
    """Verifies the ledger. Findings go to standard error, and make the exit status 1."""
    with options.opened(db) as ledger, progress_bar() as progress:
        found = ledger.verify(
            head=head, since=since, workers=workers, scheduler=scheduler, progress=progress
        )
    for finding in found.findings:
        place = phrase("Position {position}", position=finding.position)
        complain(joined([place, finding.message], ": ") if finding.position else finding.message)
    if as_json:
        print_json(found)
    elif found.ok:
        if found.taken_on_trust:
            say(found.taken_on_trust)
        say(
            phrase(
                "Verified {events}. Keep this head elsewhere:",
                events=counted(found.position - (found.since or 0), "event"),
            )
        )
        say(found.head)
    else:
        first = found.first_bad_position
        where = phrase("The first bad position is {position}.", position=first)
        say(sentences(phrase("The ledger does not verify."), where if first else None))
    raise typer.Exit(int(not found.ok))


@commands.add("rebuild", phrase("Make the read models and snapshots anew from the events."))
def rebuild(actor: options.Actor = None, db: options.Db = None) -> None:
    """Runs `Ledger.rebuild`."""
    with options.opened(db, actor) as ledger, progress_bar() as progress:
        accounts = ledger.rebuild(progress=progress)
    say(phrase("Rebuilt {accounts}.", accounts=counted(accounts, "account")))


@commands.add("export", phrase("Write the whole log as JSON Lines."))
def export(file: options.File, db: options.Db = None) -> None:
    """Runs `Ledger.export`."""
    with options.opened(db) as ledger, progress_bar() as progress:
        events = ledger.export(file, progress=progress)
    say(phrase("Exported {events} to {file}.", events=counted(events, "event"), file=file))


@commands.add("restore", phrase("Read an export into an empty ledger."))
def restore(file: options.File, db: options.Db = None) -> None:
    """Runs `Ledger.restore`, creating the ledger if need be."""
    with options.opened(db, create=True) as ledger, progress_bar() as progress:
        events = ledger.restore(file, progress=progress)
    say(phrase("Restored {events}.", events=counted(events, "event")))


@commands.add("backup", phrase("Copy a SQLite ledger, also while it is in use."))
def backup(file: options.File, db: options.Db = None) -> None:
    """Runs `Ledger.backup`."""
    with options.opened(db) as ledger:
        events = ledger.backup(file)
    say(phrase("Copied {events} to {file}.", events=counted(events, "event"), file=file))


@commands.add("forget", phrase("Erase a closed account's name, address and bank details."))
def forget(
    account_id: options.Account,
    reason: options.Reason = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.forget`, and reminds the user of older copies."""
    with options.opened(db, actor) as ledger:
        erased = ledger.forget(account_id, reason=reason, dry_run=dry_run)
    warn(erased.warnings)
    values = {"records": counted(erased, "record"), "account": account_id}
    if as_json:
        codes = [each.code for each in erased.warnings]
        done = {"account": account_id, "records": int(erased), "dry_run": dry_run}
        print_json({**done, "warnings": erased.warnings, "warnings_codes": codes})
    elif dry_run:
        say(phrase("Would erase {records} of personal details of account {account}.", **values))
    else:
        say(phrase("Erased {records} of personal details of account {account}.", **values))
    if not dry_run:
        complain(phrase("Earlier backups and exports still hold what they held."))
