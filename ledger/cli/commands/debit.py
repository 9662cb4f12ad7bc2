"""The commands under `debit`."""

from datetime import date
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from domain.messages import Message, phrase
from ledger.cli import options
from ledger.cli.options import argument, flag, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import command, complain, print_json, progress_bar, say, show, warn
from ledger.output.counts import counted

commands = Commands("debit", phrase("Collect by direct debit, through Zengin files."))

Request = Annotated[str, argument("REQUEST", phrase("Its id, from `debit list`."))]
_OUTPUT = option("FILE", phrase("A new file for the bank."), "--output", readable=False)
NoSeparators = Annotated[
    bool, flag("--no-separators", phrase("No CR+LF after each record, if the bank says so."))
]
Bank = Annotated[
    str | None,
    option(
        "DIGITS",
        phrase("The bank whose own collector is meant, if it takes only its own customers."),
    ),
]
Kana = Annotated[str | None, option("KANA", phrase("Optional."))]
_NEEDED_AT_FIRST = ("code", "name", "bank_code", "branch_code", "account_number")


@commands.add(
    "collector",
    phrase("Record your own bank details, or show them. Details left out stay as recorded."),
)
def collector(
    code: Annotated[str | None, option("DIGITS", phrase("委託者コード, from your bank."))] = None,
    name: Annotated[str | None, option("KANA", phrase("委託者名, as your bank has it."))] = None,
    bank_code: Annotated[
        str | None, option("DIGITS", phrase("The bank that receives the money."))
    ] = None,
    branch_code: Annotated[str | None, option("DIGITS", phrase("Its branch."))] = None,
    account_number: Annotated[str | None, option("DIGITS", phrase("Your account there."))] = None,
    account_type: Annotated[
        str | None, option("TYPE", phrase("ordinary (the default), current or other."))
    ] = None,
    bank_name: Kana = None,
    branch_name: Kana = None,
    own_customers_only: Annotated[
        bool,
        flag(
            "--own-customers-only",
            phrase("This bank debits only its own customers, and gets a file of its own."),
        ),
    ] = False,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Records the details given over those recorded before, and prints the result."""
    from ledger.cli.views.debits import show_collectors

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
    if own_customers_only and bank_code is None:
        raise typer.BadParameter(
            Message("bank_code_needed", "--own-customers-only needs --bank-code.")
        )
    with options.opened(db, actor) as ledger:
        found = ledger.collector(bank_code if own_customers_only else None)
        values: dict[str, Any] = (found.model_dump() if found else {}) | given
        missing = " ".join(
            f"--{key.replace('_', '-')}" for key in _NEEDED_AT_FIRST if key not in values
        )
        if given and missing:
            raise typer.BadParameter(
                Message(
                    "collector_options_missing",
                    "The first record also needs {options}.",
                    options=missing,
                )
            )
        if given:
            values["own_customers_only"] = own_customers_only
            found = ledger.set_collector(**values, dry_run=dry_run)
        shown = [found] if given and found else ledger.collectors()
    if as_json:
        print_json(found)
    elif shown:
        show_collectors(shown)
        if given and dry_run:
            say(phrase("Dry run: nothing was recorded."))
    else:
        say(phrase("No bank details are recorded. Give {options}.", options=missing))


@commands.add("collectors", phrase("List the collectors of all your banks."))
def collectors(as_json: options.AsJson = False, db: options.Db = None) -> None:
    """Prints `Ledger.collectors`."""
    from ledger.cli.views.debits import show_collectors

    with options.opened(db) as ledger:
        show(ledger.collectors(), as_json, show_collectors)


@commands.add("remove-collector", phrase("Stop debiting through a collector."))
def remove_collector(
    reason: options.NeededReason,
    bank: Bank = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.remove_collector`."""
    with options.opened(db, actor) as ledger:
        gone = ledger.remove_collector(bank, reason=reason, dry_run=dry_run)
    if as_json:
        print_json(gone)
    elif dry_run:
        say(phrase("Would remove the collector {code}.", code=gone.code))
    else:
        say(phrase("Removed the collector {code}.", code=gone.code))


@commands.add(
    "request",
    phrase("Record a request for what is owed under a mandate, and write the bank's file."),
)
def request_debits(
    on: Annotated[date, options.date_option(phrase("The debit date (引落日), a bank day."))],
    accounts: options.Accounts = None,
    output: Annotated[Path | None, _OUTPUT] = None,
    bank: Bank = None,
    no_separators: NoSeparators = False,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Requests the debits. The exit status is 1 if they do not all fit the file."""
    from ledger.application.base import today
    from ledger.cli.views.debits import show_debit_run

    if output is None and not dry_run:
        raise typer.BadParameter(
            Message("debit_output_needed", "Give --output FILE, or --dry-run.")
        )
    with options.opened(db, actor) as ledger, progress_bar() as progress:
        run = ledger.request_debits(
            on,
            output,
            accounts=accounts or None,
            bank=bank,
            separators=not no_separators,
            dry_run=dry_run,
            progress=progress,
        )
    show(run, as_json, partial(show_debit_run, output=output, db=db))
    for earlier in run.already_open:
        again = command("debit", "file", earlier, "--output", f"{earlier}.txt", db=db)
        complain(
            Message(
                "debit_day_already_open",
                "{request} is already open for that day. If its file is lost: {command}",
                request=earlier,
                command=again,
            )
        )
    if run.request and on <= today():
        warn(
            [
                Message(
                    "debit_day_not_ahead",
                    "{day} is not in the future, and a bank needs the file days ahead.",
                    day=on,
                )
            ]
        )
    if run.full:
        complain(
            Message(
                "debit_file_filled",
                "The file is full. Run this again, with another file, for the rest.",
            )
        )
        raise typer.Exit(1)


@commands.add("result", phrase("Record the bank's result file as payments and failures."))
def result(
    file: options.File,
    request: Annotated[
        str | None, option("ID", phrase("The request that it answers, if that is in doubt."))
    ] = None,
    debited_code: Annotated[
        list[str] | None, option("CODE", phrase("A further result code that means debited."))
    ] = None,
    failed_code: Annotated[
        list[str] | None, option("CODE", phrase("A further result code that means failed."))
    ] = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Records the file. The exit status is 1 if a debit is held."""
    from ledger.cli.views.debits import show_debit_result

    with options.opened(db, actor) as ledger, progress_bar() as progress:
        done = ledger.import_debit_result(
            file,
            request=request,
            debited_codes=debited_code or (),
            failed_codes=failed_code or (),
            dry_run=dry_run,
            progress=progress,
        )
    show(done, as_json, show_debit_result)
    if done.held:
        complain(
            phrase(
                "Ask the bank what the code means. Then read the file again with --failed-code "
                "{code} or --debited-code {code}.",
                code=done.held[0].result,
            )
        )
        raise typer.Exit(1)


@commands.add("list", phrase("List the requests, latest first, and what became of them."))
def list_requests(
    last: Annotated[
        int | None, option("N", phrase("Only the latest N."), min=1, max=100_000)
    ] = None,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Prints `Ledger.debit_requests`."""
    from ledger.cli.views.debits import show_requests

    with options.opened(db) as ledger:
        found = ledger.debit_requests(last=last)
    show(found, as_json, show_requests)


@commands.add("file", phrase("Write a recorded request's file again. Nothing is recorded."))
def write_file(
    request: Request,
    output: Annotated[Path, _OUTPUT],
    no_separators: NoSeparators = False,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Writes the file again, and warns against submitting it twice."""
    from ledger.application.collecting import STATUS_NAMES
    from ledger.cli.views.debits import debit_figures

    with options.opened(db) as ledger:
        found = ledger.write_debit_file(request, output, separators=not no_separators)
    if as_json:
        print_json(found)
    else:
        say(phrase("Wrote {file}, with {figures}.", file=output, figures=debit_figures(found)))
    if found.status == "open":
        complain(
            phrase(
                "Submit it only if the bank does not have it: a second copy debits everyone twice."
            )
        )
    else:
        warn(
            [
                Message(
                    "debit_file_not_open",
                    "{request} is {status}. Do not submit this file.",
                    request=request,
                    status=STATUS_NAMES[found.status],
                )
            ]
        )


@commands.add(
    "withdraw", phrase("Withdraw a request whose file never reached the bank, and free its bills.")
)
def withdraw(
    request: Request,
    reason: options.Reason = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.withdraw_debit_request`."""
    options.need_reason(True, reason, "withdraw")
    with options.opened(db, actor) as ledger:
        found = ledger.withdraw_debit_request(request, reason=reason or "", dry_run=dry_run)
    if as_json:
        print_json(found)
    elif dry_run:
        say(
            phrase(
                "Would withdraw {request}, with {debits}.",
                request=request,
                debits=counted(found.debits, "debit"),
            )
        )
    else:
        say(
            phrase(
                "{request} is withdrawn. Delete its file: its bills will go into the next request.",
                request=request,
            )
        )
