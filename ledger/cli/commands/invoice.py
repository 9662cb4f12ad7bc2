"""The commands invoice, receipt and remind."""

from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from domain.errors import NotFound
from domain.messages import Message, joined, phrase, term
from ledger.cli import options
from ledger.cli.options import argument, flag, option
from ledger.cli.parsing import Commands
from ledger.cli.screen import (
    LIST_LIMIT,
    and_more,
    command,
    first_few,
    print_json,
    print_table,
    progress_bar,
    say,
    warn,
)
from ledger.output.counts import counted, yen

if TYPE_CHECKING:
    from ledger.application.invoicing import Printed
    from ledger.application.reminding import ReminderRun

commands = Commands()
Output = Annotated[Path, option("FILE.pdf", phrase("The PDF."), "--output", "-o")]
Corrected = Annotated[
    bool,
    flag("--corrected", phrase("A corrected copy, with today's issuer, addressee and way to pay.")),
]


@commands.add("invoice", phrase("Write customers' documents in Japanese, as PDF."))
def invoice(
    output: Output,
    documents: Annotated[
        list[str] | None,
        argument("BILL", phrase("Ids of bills, settlements, late charges or reminders.")),
    ] = None,
    month: Annotated[
        str | None, options.month_option(phrase("This reading month's bills."))
    ] = None,
    issued_on: Annotated[
        date | None, options.date_option(phrase("All that was issued that day."))
    ] = None,
    part: Annotated[
        int | None, option("N", phrase("One part of a run too big for a file."), min=1)
    ] = None,
    corrected: Corrected = False,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.write_invoices`."""
    if bool(documents) == bool(month or issued_on):
        raise typer.BadParameter(
            Message("ids_or_run", "Give either ids, or --month or --issued-on.")
        )
    with options.opened(db) as ledger, progress_bar() as progress:
        printed = ledger.write_invoices(
            output,
            documents,
            month=month,
            issued_on=issued_on,
            part=part,
            corrected=corrected,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    _tell(printed, as_json)


@commands.add("receipt", phrase("Write the receipt (領収書) for a payment, as PDF."))
def receipt(
    account: options.Account,
    output: Output,
    reference: Annotated[
        str | None,
        argument("REFERENCE", phrase("The payment's reference. Default: the latest payment.")),
    ] = None,
    corrected: Corrected = False,
    as_json: options.AsJson = False,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.write_receipt`."""
    with options.opened(db) as ledger:
        printed = ledger.write_receipt(output, account, reference, corrected=corrected)
    _tell(printed, as_json)


@commands.add(
    "remind", phrase("Issue the reminders and the notices of a supply stop that are due.")
)
def remind(
    accounts: options.Accounts = None,
    on: options.On = None,
    output: Annotated[
        Path | None,
        option(
            "FILE.pdf", phrase("Also write that day's reminders to this PDF."), "--output", "-o"
        ),
    ] = None,
    dry_run: options.DryRun = False,
    as_json: options.AsJson = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    actor: options.Actor = None,
    db: options.Db = None,
) -> None:
    """Runs `Ledger.remind`. The exit status is 1 if an account is left out."""
    if output and dry_run:
        raise options.either("--output", "--dry-run")
    with options.opened(db, actor) as ledger:
        with progress_bar() as progress:
            run = ledger.remind(
                accounts or None,
                on=on,
                dry_run=dry_run,
                workers=workers,
                scheduler=scheduler,
                progress=progress,
            )
        warn(run.warnings)
        if as_json:
            print_json(run)
        else:
            _show_reminders(run)
        if output:
            with suppress(NotFound):  # nobody was reminded that day, as has just been said
                printed = ledger.write_reminders(output, run.issued_on)
                warn(printed.warnings)
                if not as_json:
                    _say_written(printed)
        elif run.reminders and not (dry_run or as_json):
            words = ("remind", "--on", str(run.issued_on), "--output", "reminders.pdf")
            say(phrase("Print them with: {command}", command=command(*words, db=db)))
    raise typer.Exit(int(bool(run.left_out)))


def _show_reminders(run: "ReminderRun") -> None:
    from ledger.application.reminding import STAGE_NAMES

    count, total = counted(len(run.reminders), "document"), yen(run.total)
    if not run.reminders:
        say(phrase("No further reminder is due on {day}.", day=run.issued_on))
    elif run.dry_run:
        say(phrase("Would issue {count}, for {total} that is overdue.", count=count, total=total))
    else:
        say(phrase("Issued {count}, for {total} that is overdue.", count=count, total=total))
    if run.reminders:
        print_table(
            [
                term("reminders", "Document"),
                term("reminders", "Kind"),
                term("reminders", "Amount"),
                term("reminders", "Pay by"),
                term("reminders", "Supply stops"),
            ],
            [
                (x.reminder, STAGE_NAMES[x.stage], x.amount, x.pay_by, x.stop_on)
                for x in run.reminders[:LIST_LIMIT]
            ],
        )
    if len(run.reminders) > LIST_LIMIT:
        say(and_more(len(run.reminders) - LIST_LIMIT))
    for each in first_few(run.left_out):
        say(
            phrase(
                "Account {account} is not reminded: {reason}",
                account=each.account,
                reason=each.reason,
            )
        )


def _tell(printed: "Printed", as_json: bool) -> None:
    warn(printed.warnings)
    if as_json:
        print_json(printed)
    else:
        _say_written(printed)


def _say_written(printed: "Printed") -> None:
    if Path(printed.files[0]).is_file():  # down a pipe, this line would end up inside the PDF
        say(
            phrase(
                "Wrote {documents} on {pages} to {file}.",
                documents=counted(printed.documents, "document"),
                pages=counted(printed.pages, "page"),
                file=joined(printed.files),
            )
        )
