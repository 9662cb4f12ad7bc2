"""debit collector, request, file, result, withdraw and list"""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ledger.cli import options
from ledger.cli.commands.billing import Accounts
from ledger.cli.screen import (
    command,
    complain,
    counted,
    first_few,
    print_json,
    print_table,
    progress_bar,
    say,
)

if TYPE_CHECKING:
    from ledger.bank.requesting import DebitRun

Request = Annotated[str, typer.Argument(metavar="REQUEST", help="Its id, from `debit list`.")]
_OUTPUT = typer.Option("--output", metavar="FILE", help="A new file for the bank.", readable=False)
NoSeparators = Annotated[
    bool, typer.Option("--no-separators", help="No CR+LF after each record, if the bank says so.")
]


def register(app: typer.Typer) -> None:
    group = options.group("Collect by direct debit, through Zengin files.")
    group.command()(collector)
    group.command("request")(request_debits)
    group.command()(result)
    group.command("list")(list_requests)
    group.command("file")(write_file)
    group.command()(withdraw)
    app.add_typer(group, name="debit")


def _detail(metavar: str, help_text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar=metavar, help=help_text)
    return option


def collector(
    code: Annotated[str | None, _detail("DIGITS", "委託者コード, from your bank.")] = None,
    name: Annotated[str | None, _detail("KANA", "委託者名, as your bank has it.")] = None,
    bank_code: Annotated[str | None, _detail("DIGITS", "The bank that receives the money.")] = None,
    branch_code: Annotated[str | None, _detail("DIGITS", "Its branch.")] = None,
    account_number: Annotated[str | None, _detail("DIGITS", "Your account there.")] = None,
    account_type: Annotated[
        str | None, _detail("TYPE", "ordinary (the default), current or other.")
    ] = None,
    bank_name: Annotated[str | None, _detail("KANA", "Optional.")] = None,
    branch_name: Annotated[str | None, _detail("KANA", "Optional.")] = None,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Record your own bank details, or show them. Details left out stay as recorded."""
    named = {
        "code": code,
        "name": name,
        "bank_code": bank_code,
        "branch_code": branch_code,
        "account_number": account_number,
        "account_type": account_type,
        "bank_name": bank_name,
        "branch_name": branch_name,
    }
    given = {key: value for key, value in named.items() if value is not None}
    with options.opened(db, actor) as ledger:
        found = ledger.collector()
        values = (found.model_dump() if found else {}) | given
        missing = " ".join(f"--{k.replace('_', '-')}" for k in list(named)[:5] if k not in values)
        if given and missing:
            raise typer.BadParameter(f"The first record also needs {missing}.")
        if given:
            found = ledger.set_collector(**values)
    if as_json:
        print_json(found)
    elif found:
        print_table(["collector", ""], [[k.replace("_", " "), v] for k, v in found])
    else:
        say(f"No bank details are recorded. Give {missing}.")


def request_debits(
    on: Annotated[date, options.date_option("The debit date (引落日), a bank day.")],
    accounts: Accounts = None,
    output: Annotated[Path | None, _OUTPUT] = None,
    no_separators: NoSeparators = False,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Record a request for what is owed under a mandate, and write the bank's file."""
    from ledger.application.base import today

    if output is None and not dry_run:
        raise typer.BadParameter("Give --output FILE, or --dry-run.")
    with options.opened(db, actor) as ledger, progress_bar() as progress:
        run = ledger.request_debits(
            on,
            output,
            accounts=accounts or None,
            separators=not no_separators,
            dry_run=dry_run,
            progress=progress,
        )
    print_json(run) if as_json else _show_run(run, output)
    for earlier in run.already_open:
        again = command("debit", "file", earlier, "--output", f"{earlier}.txt", db=db)
        complain(f"{earlier} is already open for that day. If its file is lost: {again}")
    if run.request and on <= today():
        complain(f"Warning: {on} is not in the future, and a bank needs the file days ahead.")
    if run.full:
        complain("The file is full. Run this again, with another file, for the rest.")
        raise typer.Exit(1)


def _show_run(run: "DebitRun", output: Path | None) -> None:
    if run.lapsed:
        say("Owing, and not debited:")
        for each in first_few(run.lapsed):
            say(f"  {each.account}: {each.reason}")
    if not run.request:
        say(f"Nothing to request for {run.debit_on}. No file was written.")
        return
    figures = f"{counted(run.debits, 'debit')} on {run.debit_on}: {run.total:,} yen"
    say(f"Would request {figures}." if run.dry_run else f"Requested {figures}.")
    if run.delayed:
        say(f"First asked for after the day to pay, so with no late charge: {run.delayed:,}.")
    if not run.dry_run:
        say(f"The request is {run.request}. Submit {output} to the bank, once.")


def result(
    file: Annotated[Path, typer.Argument(metavar="FILE", readable=False)],
    request: Annotated[
        str | None, _detail("ID", "The request that it answers, if that is in doubt.")
    ] = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Record the bank's result file as payments and failures, all or none."""
    with options.opened(db, actor) as ledger, progress_bar() as progress:
        done = ledger.import_debit_result(file, request=request, dry_run=dry_run, progress=progress)
    if as_json:
        print_json(done)
        return
    if done.failed:
        say("Failed, and free for a later request:")
        for each in first_few(done.failed):
            say(f"  {each.account}: {each.amount:,} yen, {each.reason}")
    say(
        f"{', '.join(done.requests)}: {'would record' if dry_run else 'recorded'} "
        f"{counted(done.paid, 'payment')} ({done.paid_total:,} yen) and "
        f"{counted(len(done.failed), 'failure')} ({done.failed_total:,} yen)."
    )
    if done.skipped:
        say(f"Already recorded, and skipped: {done.skipped:,}.")


def list_requests(
    last: Annotated[
        int | None, typer.Option(min=1, max=100_000, metavar="N", help="Only the latest N.")
    ] = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """List the requests, latest first, and what became of them."""
    with options.opened(db) as ledger:
        found = ledger.debit_requests(last=last)
    if as_json:
        print_json(found)
    elif found:
        print_table(
            ["request", "debit on", "status", "debits", "yen", "paid", "yen paid"],
            [
                [r.request, r.debit_on, r.status, r.debits, r.total, r.paid, r.paid_total]
                for r in found
            ],
        )
    else:
        say("No debit has been requested.")


def write_file(
    request: Request,
    output: Annotated[Path, _OUTPUT],
    no_separators: NoSeparators = False,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Write a recorded request's file again. Nothing is recorded."""
    with options.opened(db) as ledger:
        found = ledger.write_debit_file(request, output, separators=not no_separators)
    figures = f"{counted(found.debits, 'debit')} on {found.debit_on}: {found.total:,} yen"
    print_json(found) if as_json else say(f"Wrote {output}, with {figures}.")
    complain(
        "Submit it only if the bank does not have it: a second copy debits everyone twice."
        if found.status == "open"
        else f"Warning: {request} is {found.status}. Do not submit this file."
    )


def withdraw(
    request: Request,
    reason: options.Reason = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Withdraw a request whose file never reached the bank, and free its bills."""
    options.need_reason(True, reason, "withdraw")
    with options.opened(db, actor) as ledger:
        found = ledger.withdraw_debit_request(request, reason=reason or "", dry_run=dry_run)
    if as_json:
        print_json(found)
    elif dry_run:
        say(f"Would withdraw {request}, with {counted(found.debits, 'debit')}.")
    else:
        say(f"{request} is withdrawn. Delete its file: its bills will go into the next request.")
